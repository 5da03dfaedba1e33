"""The methods of the Explore page."""

from copasym_app.wording.methods import Method
from copasym_app.wording.methods.direction import COSKEWNESS, HEATMAP
from copasym_app.wording.methods.tails import ALPHA, JOINT_TEST, TAIL_SKEWNESS

METHODS = (
    Method(
        "Pseudo-observations",
        "Each residual is replaced by its rank among the n rows, which removes the shape of each "
        "series and leaves their copula. Tied values share their average rank. A normal score is "
        "the same rank on a bell curve.",
        r"U_i = \frac{\operatorname{rank}(X_i)}{n + 1}",
        "Genest, Ghoudi and Rivest (1995), Biometrika",
    ),
    Method(
        "Kendall's τ",
        "The chance that two rows are ordered alike in both series, less the chance that they are "
        "not.",
        r"\tau = P(\text{concordant}) - P(\text{discordant})",
        "Kendall (1938), Biometrika",
        "It is τ-b, which allows for ties.",
    ),
    ALPHA,
    TAIL_SKEWNESS,
    JOINT_TEST,
    HEATMAP,
    COSKEWNESS,
)

"""The methods of the Lab."""

from copasym_app.wording.methods import Method
from copasym_app.wording.methods.direction import COSKEWNESS, HEATMAP
from copasym_app.wording.methods.tails import ALPHA, JOINT_TEST, TAIL_SKEWNESS

TRUTH = Method(
    "The truth of a simulation",
    "A copula's true α and heatmap D come from its distribution function C, and its true tail "
    "skewness and coskewness from integrals of C. The three processes have no formula, so a very "
    "large sample stands in. Where the sample's second series is reversed, it is reversed "
    "in the truth as it is in the tests.",
    r"\alpha(u) = \log \frac{2u - 1 + C(1-u,\ 1-u)}{C(u, u)}, \qquad D(u, v) = C(u, v) - C(v, u)",
    "Manner (2010), Studies in Nonlinear Dynamics & Econometrics, for the processes",
)
METHODS = TRUTH, TAIL_SKEWNESS, ALPHA, JOINT_TEST, COSKEWNESS, HEATMAP

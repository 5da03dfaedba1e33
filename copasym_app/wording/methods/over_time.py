"""The methods of the Over time page."""

from copasym_app.wording.methods import Method
from copasym_app.wording.methods.direction import COSKEWNESS
from copasym_app.wording.methods.tails import ALPHA, TAIL_SKEWNESS

CHANGE = Method(
    "Test of a change",
    "Each period is ranked on its own, with the filter and the orientation of the whole sample. "
    "The changes in tail skewness and in α are tested jointly, as on the Tails page. Choose the "
    "periods before you look: a split that was picked for its contrast overstates the evidence.",
    r"z = \frac{\hat\theta_2 - \hat\theta_1}{\sqrt{s_1^2 + s_2^2}}",
    "The two-sample z test, on the standard errors of each measure",
)
CHANCE = Method(
    "Chance in rolling windows",
    "Windows overlap, so a symmetric pair can look unequal in far more than 5% of them. Each "
    "window's statistic behaves as the step of a random walk W across it, and simulated walks "
    "give the share that chance seldom exceeds.",
    r"z_t = \frac{W_t - W_{t-w}}{\sqrt{w}}",
    "Chu, Hornik and Kuan (1995), Biometrika, for moving sums",
)
METHODS = CHANGE, CHANCE, TAIL_SKEWNESS, ALPHA, COSKEWNESS

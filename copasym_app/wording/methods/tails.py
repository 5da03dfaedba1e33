"""The methods of the Tails page."""

from copasym_app.wording.methods import Method

TAIL_SKEWNESS = Method(
    "Tail skewness",
    "Adds up how far every row lies towards the joint crash or the joint rally, with most weight "
    "on the extremes. U and V are the two ranks. Below zero, crashes outweigh rallies.",
    r"\frac{256}{27}\,\operatorname{mean}\,(U + V - 1)^3",
    "Rosco and Joe (2013), Statistical Papers",
    "It is scaled to run from −1 to 1, and its standard error allows for the ranking.",
)
ALPHA = Method(
    "Kato's α",
    "Counts the rows with both series in their best share u, against those with both in their "
    "worst. Joint crashes are exp(−α) times as common as joint rallies.",
    r"\alpha(u) = \log\frac{P(U > 1-u,\ V > 1-u)}{P(U \le u,\ V \le u)}",
    "Kato, Yoshiba and Eguchi (2022), Statistical Papers",
    "It runs on ranks, with a band that holds for every u at once. The paper's own intervals are "
    "on Tails, under “As published”.",
)
JOINT_TEST = Method(
    "Joint test",
    "The verdict. Tail skewness is quicker to find a small gap at every size, and α a few "
    "joint extremes. They share one allowance for false alarms, nine parts to one.",
    r"p = \min(p_{\text{skewness}} / 0.9,\ p_\alpha / 0.1,\ 1)",
    "Bonferroni's inequality, with weights",
)
MIXTURES = Method(
    "Manner's mixture tests",
    "Fit a mixture of a Gumbel or Clayton copula and its mirror image, and ask whether unequal "
    "halves fit better than equal ones.",
    "",
    "Manner (2010), Studies in Nonlinear Dynamics and Econometrics",
    "The p-value comes from reflecting rows at random, since the paper's rejects many symmetric "
    "samples with heavy tails.",
)
RATIO = Method(
    "Quoted ratio",
    "Joint crashes over joint rallies, always in the 10% tails, so that pairs can be compared. It "
    "illustrates the verdict and does not decide it. The second series is reversed only where "
    "Kendall's τ is three standard errors below zero, since that swaps the two questions.",
    r"\text{ratio} = e^{-\alpha(0.1)}, \qquad \text{reversed if } \tau < -2 / \sqrt{n}",
    "Kato, Yoshiba and Eguchi (2022), Statistical Papers",
    "Tied values on the edge of a tail are shared out, so that both tails hold as many rows.",
)
METHODS = TAIL_SKEWNESS, ALPHA, JOINT_TEST, RATIO, MIXTURES

"""The methods of the Models page."""

from copasym_app.wording.methods import Method

FIT = Method(
    "Maximum pseudo-likelihood",
    "Each copula is fitted to the pseudo-observations, which are the ranks over n + 1. AIC charges "
    "a model for its k parameters, and models within 2 of each other fit about equally well.",
    r"\mathrm{AIC} = 2k - 2\max_\theta \sum_{i=1}^n \log c_\theta(U_i, V_i)",
    "Genest, Ghoudi and Rivest (1995), Biometrika; the skew-t families follow Huang and Shemyakin "
    "(2020), Model Assisted Statistics and Applications",
)
CHOICE = Method(
    "When asymmetry improves the fit",
    "The lowest of many AICs often falls to an asymmetric family by chance. So an asymmetric model "
    "is preferred only where the pair's tail or direction test finds an asymmetry, and the model "
    "leads both the symmetric families and its own symmetric twin by 2 in AIC.",
    "",
    "Burnham and Anderson (2004), Sociological Methods & Research, for the lead of 2",
)
SHORTFALL = Method(
    "Scenarios from a copula",
    "A fixed lattice of scenarios is weighted by the copula's density, so nothing is random. Each "
    "series has its own residuals, with generalised Pareto tails in the outer tenths. The losses L "
    "and their probabilities p then give the figures at level q, just as a portfolio's do.",
    r"\mathrm{ES}_q = \mathrm{VaR}_q + \frac{1}{1-q} \sum_i p_i\,(L_i - \mathrm{VaR}_q)_+",
    "Acerbi and Tasche (2002), Journal of Banking & Finance; McNeil and Frey (2000), Journal of "
    "Empirical Finance",
)
GAPS = Method(
    "Symmetric twin and one-step bootstrap",
    "The twin has every scenario together with its mirror image, and the effect is the model's "
    "expected shortfall over the twin's, less 1. Intervals come from moving all the fits together "
    "by one Newton step for each resample of their scores, allowing for ranks and limits. A gap is "
    "claimed where it is over 0.5%, its interval excludes zero, and the models within 2 AIC agree "
    "on its sign.",
    r"c_{\mathrm{twin}}(u, v) = \tfrac12 \big[ c(u, v) + c(1-u,\ 1-v) \big]",
    "Kline and Santos (2012), Journal of Econometric Methods, for the score bootstrap",
    "The scores are drawn from their joint normal law, and the margins are held fixed.",
)
COVAR = Method(
    "CoVaR",
    "One series' value at risk, given that the other is at or beyond its own. F is the first "
    "series' distribution.",
    r"\mathrm{CoVaR}_q = -F^{-1}(u), \quad C(u,\ 1-q) = (1-q)^2",
    "Girardi and Ergün (2013), Journal of Banking & Finance",
)
CUMULATION = Method(
    "Tail cumulation",
    "The share of rows in a joint tail, less the share q that independence would put there. The "
    "upper tail is that of the reflected copula.",
    r"C(\sqrt{q}, \sqrt{q}) - q",
    "Huang and Shemyakin (2020), Model Assisted Statistics and Applications, equation 14",
)
BAYES = Method(
    "Metropolis-Hastings and DIC",
    "Four random-walk chains draw from the posterior. D is minus twice the log-likelihood, and a "
    "bar is a posterior mean.",
    r"\mathrm{DIC} = 2\,\overline{D(\theta)} - D(\bar\theta)",
    "Huang and Shemyakin (2020), Model Assisted Statistics and Applications, section 3",
    "Proposals are scaled from the likelihood's curvature, and split R̂ checks the mixing. "
    "Intervals are widened by as much as the ranking widens the estimate's standard error.",
)
BY_VIEW = {
    "risk": (CHOICE, SHORTFALL, GAPS, COVAR),
    "ranking": (FIT, CHOICE),
    "fit": (FIT, CUMULATION),
    "bayes": (BAYES,),
}

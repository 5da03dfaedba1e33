"""The papers that the methods come from."""

REFERENCES = (
    "Bücher, Irresberger and Weiß (2017). Testing asymmetry in dependence with "
    "copula-coskewness. North American Actuarial Journal 21(2).",
    "Genest and Nešlehová (2014). On tests of radial symmetry for bivariate copulas. Statistical "
    "Papers 55.",
    "Genest, Nešlehová and Quessy (2012). Tests of symmetry for bivariate copulas. Annals of the "
    "Institute of Statistical Mathematics 64.",
    "Huang and Shemyakin (2020). Empirical comparison of skewed t-copula models for insurance "
    "and financial data. Model Assisted Statistics and Applications.",
    "Kato, Yoshiba and Eguchi (2022). Copula-based measures of asymmetry between the lower and "
    "upper tail probabilities. Statistical Papers.",
    "Manner (2010). Testing for asymmetric dependence. Studies in Nonlinear Dynamics & "
    "Econometrics 14(2).",
    "Patton, Ziegel and Chen (2019). Dynamic semiparametric models for expected shortfall (and "
    "value-at-risk). Journal of Econometrics.",
    "Rosco and Joe (2013). Measures of tail asymmetry for bivariate copulas. Statistical Papers.",
    "Siburg, Stehling, Stoimenov and Woerner (2013). An order for asymmetry in copulas, and "
    "implications for risk management. Preprint 2013-14, TU Dortmund.",
)

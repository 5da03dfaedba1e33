"""The papers that the methods come from."""

# The main sources, which the report lists.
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
# Every other source that the code or the manual cites.
FURTHER_SOURCES = (
    "Acerbi and Szekely (2014). Risk.",
    "Acerbi and Tasche (2002). Journal of Banking & Finance.",
    "Ang and Chen (2002). Journal of Financial Economics.",
    "Azzalini and Capitanio (2003). Journal of the Royal Statistical Society B.",
    "Banachewicz and van der Vaart (2008). Statistics & Probability Letters.",
    "Barone-Adesi, Giannopoulos and Vosper (1999). Journal of Futures Markets.",
    "Basel Committee on Banking Supervision (1996). The supervisory framework for backtesting.",
    "Benjamini and Hochberg (1995). Journal of the Royal Statistical Society B.",
    "Burnham and Anderson (2004). Sociological Methods & Research.",
    "Chen and Fan (2006). Journal of Econometrics.",
    "Christoffersen (1998). International Economic Review.",
    "Chu, Hornik and Kuan (1995). Biometrika.",
    "Demarta and McNeil (2005). International Statistical Review.",
    "Diebold and Mariano (1995). Journal of Business & Economic Statistics.",
    "Engle (1982). Econometrica.",
    "Genest, Ghoudi and Rivest (1995). Biometrika.",
    "Genz (2004). Statistics and Computing.",
    "Girardi and Ergün (2013). Journal of Banking & Finance.",
    "Glosten, Jagannathan and Runkle (1993). Journal of Finance.",
    "Hong, Tu and Zhou (2007). Review of Financial Studies.",
    "Hull and White (1998). Journal of Risk.",
    "Joe and Hu (1996). Journal of Multivariate Analysis.",
    "Kendall (1938). Biometrika.",
    "Kline and Santos (2012). Journal of Econometric Methods.",
    "Krupskii (2017). Statistical Papers.",
    "Kupiec (1995). Journal of Derivatives.",
    "Ljung and Box (1978). Biometrika.",
    "McNeil and Frey (2000). Journal of Empirical Finance.",
    "Nelsen (2006). An Introduction to Copulas. Springer.",
    "Newey and West (1994). Review of Economic Studies.",
    "Owen, Maximov and Chertkov (2019). Electronic Journal of Statistics.",
    "Shao and Wu (1989). Annals of Statistics.",
    "Smith, Gan and Kohn (2012). Journal of Applied Econometrics.",
    "Sokal and Michener (1958). University of Kansas Science Bulletin.",
    "Spearman (1904). American Journal of Psychology.",
    "Tasche (2002). Journal of Banking & Finance.",
)

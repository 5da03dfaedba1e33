"""The methods of the Margins page."""

from copasym_app.wording.methods import Method

METHODS = (
    Method(
        "AR-GJR-GARCH filter",
        "Predicts each move's mean from earlier moves and its volatility from earlier surprises. "
        "The residual z is the surprise over the volatility. Plain GARCH has γ = 0.",
        r"r_t = \mu + \sum_k \phi_k r_{t-k} + \varepsilon_t,\quad \varepsilon_t = \sigma_t z_t,"
        r"\quad \sigma_t^2 = \omega + (\alpha + \gamma\,1_{\varepsilon_{t-1} < 0})\,"
        r"\varepsilon_{t-1}^2 + \beta\,\sigma_{t-1}^2",
        "Glosten, Jagannathan and Runkle (1993), Journal of Finance",
        "The skewed t is Hansen's, where Huang and Shemyakin use that of Fernández and Steel.",
    ),
    Method(
        "Ljung-Box and ARCH-LM tests",
        "Ask whether a residual, or its square, can still be predicted from the ten before it. "
        "Here ρ is the autocorrelation at lag k.",
        r"Q = n(n + 2) \sum_k \frac{\rho_k^2}{n - k}",
        "Ljung and Box (1978), Biometrika; Engle (1982), Econometrica",
        "In a long sample they notice leftovers that harm nothing, so a warning also needs the "
        "leftover to be large.",
    ),
)

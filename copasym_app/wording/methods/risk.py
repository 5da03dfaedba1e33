"""The methods of the Risk page."""

from copasym_app.wording.methods import Method

EFFECT = Method(
    "Filtered historical simulation against a symmetric twin",
    "Each past row of residuals becomes a scenario for the next period, at today's volatility. Its "
    "mirror image has, in each series, the value whose rank is n + 1 minus its own. The twin is "
    "the rows and their mirror images together. The standard error comes from random halves of "
    "the rows, each ranked again.",
    r"\tilde z_{ij} = z_{(n+1-R_{ij}),\,j} \qquad \text{effect} = "
    r"\frac{\mathrm{ES}(z)}{\mathrm{ES}(z \cup \tilde z)} - 1",
    "Barone-Adesi, Giannopoulos and Vosper (1999), Journal of Futures Markets; Acerbi and Tasche "
    "(2002), Journal of Banking & Finance; Shao and Wu (1989), Annals of Statistics",
    "The twin is Copasym's own. The interval takes the filters and today's volatility as given.",
)
ADAPTIVE = Method(
    "The second filter, and a leading market",
    "Filtering each series removes changing volatility, but not changing correlation. So the "
    "adaptive model also rescales each scenario's loss, from the portfolio's own volatility at the "
    "time to that of today. Where one market clearly leads the others by a row, its last move "
    "enters their means. The plain model does neither.",
    r"h_{i+1} = 0.99\,h_i + 0.01\,(L_i - m)^2 \qquad "
    r"L_i \to m + (L_i - m)\sqrt{h_{n+1} / h_i}",
    "Hull and White (1998), Journal of Risk",
)
PATHS = Method(
    "Simulated paths",
    "Beyond one period, each step of a path draws one whole row of residuals, and runs every "
    "series' mean and volatility forward. Positions are bought and held, and past drift is left "
    "out. In the twin's paths, each step is a mirror image with a chance of one half.",
    "",
    "Barone-Adesi, Giannopoulos and Vosper (1999), Journal of Futures Markets",
)
ELLIPTICAL = Method(
    "Gaussian and t copulas",
    "Both are fitted to the residuals' ranks and drawn on the same margins. A gap to them also "
    "holds heavy joint tails and changing correlation, so it is not the effect of asymmetry alone.",
    "",
    "Demarta and McNeil (2005), International Statistical Review",
)
SHARES = Method(
    "Euler contributions",
    "A holding's part is its own mean loss in the scenarios that make up the portfolio's tail. "
    "The parts add up to the whole.",
    r"\mathrm{ES}_j = \mathbb{E}\,[\,-w_j r_j \mid L \ge \mathrm{VaR}\,]",
    "Tasche (2002), Journal of Banking & Finance",
)
COVERAGE = Method(
    "Kupiec, Christoffersen and the Basel zones",
    "Kupiec's test asks whether x breaches in T periods fit the rate a. Christoffersen's also asks "
    "whether they come in runs. The forecast fails where either rejects it, unless only for "
    "breaches that are too evenly spread. Beyond one period, "
    "both count forecasts a horizon apart. "
    "In 250 days at 99%, up to 4 breaches are green and 10 or more red.",
    r"\mathrm{LR} = 2x \log\frac{x}{aT} + 2(T-x) \log\frac{T-x}{(1-a)T}",
    "Kupiec (1995), Journal of Derivatives; Christoffersen (1998), International Economic Review; "
    "Basel Committee on Banking Supervision (1996)",
)
SCORES = Method(
    "Z2, FZ0 and Diebold-Mariano",
    "Z2 is zero for a right model, and negative where expected shortfall is understated. FZ0 "
    "scores VaR and expected shortfall together, and lower is better. The Diebold-Mariano test "
    "asks whether two models' mean scores differ.",
    r"Z_2 = 1 - \frac{1}{aT}\sum_t \frac{L_t\,1\{L_t > \mathrm{VaR}_t\}}{\mathrm{ES}_t} \qquad "
    r"\mathrm{FZ0}_t = \frac{(L_t - \mathrm{VaR}_t)^+ / a + \mathrm{VaR}_t}{\mathrm{ES}_t} "
    r"+ \log \mathrm{ES}_t - 1",
    "Acerbi and Szekely (2014), Risk; Patton, Ziegel and Chen (2019), Journal of Econometrics; "
    "Diebold and Mariano (1995), Journal of Business & Economic Statistics",
    "Three copulas and two yardsticks are set against our forecast, so their p-values are "
    "tripled and doubled. Beyond one period, the yardsticks grow with the horizon's square root.",
)

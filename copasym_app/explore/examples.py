"""Each paper's market example, as near as Yahoo's prices come to it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

from copasym_app.wording import formatting as fmt
from copasym_core.workflow.pair import prepare_pair
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.settings import Settings
from copasym_data.series import Dataset


@dataclass(frozen=True)
class Example:
    label: str
    # Its pair is the tickers. Prices are downloaded from `first` to `last`.
    settings: Settings
    first: date
    last: date
    published: str
    ours: Callable[[Dataset, Analysis], str]

    def comparison(self, data: Dataset, analysis: Analysis) -> str:
        return f"Published: {self.published} Here: {self.ours(data, analysis)}"


def _kato(_: Dataset, analysis: Analysis) -> str:
    if not (test := analysis.paper_tail):
        return "too few joint extremes for that test."
    figures = f"T = {fmt.number(test.statistic, 2)}, {fmt.p_is(test.pvalue)}"
    return f"{figures}, on {analysis.pair.n:,} days. The verdict above uses a stricter test."


def _bucher(_: Dataset, analysis: Analysis) -> str:
    result = analysis.coskewness
    return f"{fmt.number(result.estimate, 4)}, {fmt.p_is(result.pvalue)}."


def _siburg(data: Dataset, analysis: Analysis) -> str:
    earlier = replace(analysis.pair.settings, start=date(2006, 1, 1), end=date(2006, 12, 31))
    before, after = Analysis(prepare_pair(data, earlier)).pointwise, analysis.pointwise
    sizes = [f"{fmt.percent(m.measures.mu_inf, 1)} ({fmt.p_is(m.pvalue)})" for m in (before, after)]
    return f"the largest gap is {sizes[0]} in 2006, and {sizes[1]} in 2009, which is drawn."


def _manner(_: Dataset, analysis: Analysis) -> str:
    from copasym_core.tails.exceedance import exceedance_tau

    tau = exceedance_tau(*analysis.pair.ranks)
    return f"{fmt.number(tau.lower)} and {fmt.number(tau.upper)}, for this one pair."


def _huang(_: Dataset, analysis: Analysis) -> str:
    from copasym_core.copulas.fitting import fit_copula

    return f"ρ = {fmt.number(fit_copula(*analysis.pair.ranks, 'gaussian').params['rho'])}."


# By the name that a link has for each.
EXAMPLES = {
    "kato": Example(
        "Kato et al.: S&P 500 and Nikkei, 2008–13",
        Settings(("^GSPC", "^N225"), lags={"^GSPC": 1}, filter="garch"),
        date(2008, 4, 1),
        date(2013, 3, 31),
        "Kato et al.'s χ² test gives T = 13.52, p = 0.019, on 1,180 days.",
        _kato,
    ),
    "bucher": Example(
        "Bücher et al.: S&P 500 and Russell 2000, 1990–2015",
        Settings(("^GSPC", "^RUT"), ar=3),
        date(1990, 1, 4),
        date(2015, 12, 31),
        "Bücher et al. find a coskewness of 0.0078, significant at 5%, on Datastream's prices.",
        _bucher,
    ),
    "siburg": Example(
        "Siburg et al.: S&P 500 and VIX, 2006 and 2009",
        Settings(("^GSPC", "^VIX"), start="2009", filter="none", flip="no"),
        date(2006, 1, 1),
        date(2009, 12, 31),
        "Siburg et al. give maps and no figure. They find asymmetry in 2006, and more in 2009.",
        _siburg,
    ),
    "manner": Example(
        "Manner: S&P 500 and FTSE 100, monthly to 2006",
        Settings(
            ("^GSPC", "^FTSE"), frequency="monthly", filter="garch", ar=0, innovations="normal"
        ),
        date(1974, 1, 1),
        date(2006, 12, 31),
        "Manner finds τ of 0.250 in the lower halves and 0.119 in the upper, as the mean of 136 "
        "pairs of Datastream's country indices, which Yahoo does not have.",
        _manner,
    ),
    "huang": Example(
        "Huang and Shemyakin: Hang Seng and S&P 500, 2011–15",
        Settings(
            ("^HSI", "^GSPC"), filter="garch", ar=3, ar_orders={"^HSI": 0}, innovations="skewt"
        ),
        date(2011, 1, 1),
        date(2015, 12, 31),
        "Huang and Shemyakin's Gaussian copula has ρ = 0.258.",
        _huang,
    ),
}

"""The dashboard's main charts as Plotly figures, for notebooks and scripts.

Each function takes what `copasym_core` gives. None of them imports Streamlit.

Examples
--------
>>> import copasym_core as cs
>>> from copasym_app import figures
>>> analysis = cs.Analysis(cs.prepare_pair(cs.load_sample(), cs.Settings(filter="none")))
>>> figure = figures.alpha(analysis)
>>> figure.show()  # doctest: +SKIP
"""

from typing import Literal, TypeVar

import plotly.graph_objects as go

from copasym_app.charts import direction, models, periods, portfolio, screen, style, tails
from copasym_app.charts.holdings import contributions_chart
from copasym_app.charts.scatter import scatter_chart
from copasym_app.wording.terms import tail_names
from copasym_core.errors import CopasymError
from copasym_core.ranks.corners import check_threshold
from copasym_core.tails.alpha import tail_asymmetry
from copasym_core.workflow.models.modelling import Modelling
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.pair.over_time import ROLLING_U, rolling_asymmetry
from copasym_core.workflow.portfolio.record import Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.screening import VERDICTS, ScreenResult
from copasym_core.workflow.settings import RiskSettings

__all__ = [
    "alpha",
    "backtest",
    "contours",
    "exceedance",
    "heatmap",
    "holdings",
    "losses",
    "risk_gaps",
    "rolling",
    "scatter",
    "screen_matrix",
]

_Wanted = TypeVar("_Wanted")
# Pixels. On a page the title stands outside the figure, and a legend makes its own room.
_TITLE_HEIGHT, _LEGEND_HEIGHT = 44, 40


def scatter(analysis: Analysis | Pair, *, normal: bool = False, box: float = 0.1) -> go.Figure:
    """The pair's ranks, or with `normal` their normal scores, and both tails of size `box`."""
    pair = _analysis(analysis).pair
    chart = scatter_chart(
        pair.ranks,
        pair.names,
        dates=pair.dates,
        normal=normal,
        box=check_threshold(box),
        flipped=pair.flipped,
    )
    return _standalone(chart)


def alpha(analysis: Analysis | Pair) -> go.Figure:
    """Kato's α(u) with its band. Below zero, joint crashes outnumber joint rallies."""
    analysis = _analysis(analysis)
    # Where the tails are too thin, the test itself says why.
    tail = analysis.tail or tail_asymmetry(*analysis.pair.tail_ranks)
    return _standalone(tails.alpha_chart(tail, tail_names(analysis.pair)))


def heatmap(analysis: Analysis | Pair) -> go.Figure:
    """Siburg's heatmap, in the orientation of the direction verdict."""
    return _standalone(direction.direction_chart(_analysis(analysis)))


def exceedance(analysis: Analysis | Pair) -> go.Figure:
    """Kendall's τ among joint falls and joint rises, beside that of a Gaussian copula."""
    return _standalone(models.gaussian_exceedance_chart(_analysis(analysis)))


def rolling(
    analysis: Analysis | Pair, *, window: int | None = None, u: float = ROLLING_U
) -> go.Figure:
    """The measures of `rolling_asymmetry` over time, with their intervals."""
    table = rolling_asymmetry(_analysis(analysis).pair, window=window, u=u)
    return _standalone(periods.rolling_chart(table, u))


def contours(modelling: Modelling, settings: RiskSettings | None = None) -> go.Figure:
    """The pair's normal scores, under the contours of the models that `settings` compares."""
    risk = _checked(modelling, Modelling, "Modelling(pair)").risk(settings or RiskSettings())
    return _standalone(models.contour_chart(modelling.pair, [row for row, _ in risk.models]))


def risk_gaps(modelling: Modelling, settings: RiskSettings | None = None) -> go.Figure:
    """The gaps in risk between the asymmetric model and the symmetric ones, with intervals."""
    risk = _checked(modelling, Modelling, "Modelling(pair)").risk(settings or RiskSettings())
    return _standalone(models.gap_chart(modelling.pair, risk))


def screen_matrix(
    result: ScreenResult, verdict: Literal["tails", "direction"] = "tails"
) -> go.Figure:
    """One verdict for every pair of a screen, with like series side by side."""
    _checked(result, ScreenResult, "screen(data, settings)")
    if verdict not in VERDICTS:
        raise CopasymError(f"The verdict is “{verdict}”. Use one of: {', '.join(VERDICTS)}.")
    if result.table.empty:
        raise CopasymError("The screen could test no pair. Its `failed` table says why.")
    names = [*result.failed["x"], *result.failed["y"]]
    return _standalone(screen.screen_matrix(result, names, verdict))


def losses(risk: PortfolioRisk) -> go.Figure:
    """The chance of each large loss of a portfolio, as observed and under the symmetric models."""
    return _standalone(
        portfolio.loss_tail_chart(_checked(risk, PortfolioRisk, "portfolio_risk(data, holdings)"))
    )


def holdings(risk: PortfolioRisk) -> go.Figure:
    """Each holding's part in expected shortfall, and in the effect of asymmetry on it."""
    return _standalone(
        contributions_chart(_checked(risk, PortfolioRisk, "portfolio_risk(data, holdings)"))
    )


def backtest(result: Backtest) -> go.Figure:
    """A portfolio's returns against its forecast value at risk, with the breaches."""
    return _standalone(
        portfolio.backtest_chart(_checked(result, Backtest, "backtest_portfolio(risk)"))
    )


def _analysis(given: Analysis | Pair) -> Analysis:
    if isinstance(given, Pair):
        return Analysis(given)
    return _checked(given, Analysis, "Analysis(prepare_pair(data, settings))")


def _checked(given: object, wanted: type[_Wanted], call: str) -> _Wanted:
    if not isinstance(given, wanted):
        raise CopasymError(f"This chart is not drawn from {type(given).__name__}. Pass {call}.")
    return given


def _standalone(chart: style.Chart) -> go.Figure:
    layout = chart.figure.layout
    top = _TITLE_HEIGHT + max(layout.margin.t, _LEGEND_HEIGHT)
    return chart.figure.update_layout(
        template="plotly_white",
        title={"text": style.text(chart.title, 120), "y": 1, "yanchor": "top", "pad": {"t": 16}},
        title_font_size=16,
        height=layout.height + top - layout.margin.t,
        margin_t=top,
    )

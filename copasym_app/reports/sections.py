"""What follows the paper's first page, from the pages' own sentences, charts and tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from copasym_app.charts import models as model_charts
from copasym_app.charts.direction import direction_chart
from copasym_app.charts.periods import period_alpha_chart
from copasym_app.charts.portfolio import backtest_chart, loss_tail_chart
from copasym_app.charts.scatter import scatter_chart
from copasym_app.charts.screen import screen_matrix
from copasym_app.charts.style import Chart
from copasym_app.charts.tails import alpha_chart
from copasym_app.reports.contents import Contents
from copasym_app.tables import Table
from copasym_app.tables import models as model_tables
from copasym_app.tables import portfolio as portfolio_tables
from copasym_app.tables.backtest import backtest_table
from copasym_app.tables.periods import periods_table
from copasym_app.tables.screen import tally_table
from copasym_app.wording.models.fits import IN_SAMPLE, risk_basis, risk_cautions, risk_findings
from copasym_app.wording.periods import change_finding
from copasym_app.wording.portfolio.backtest import HOW
from copasym_app.wording.portfolio.risk import describe_portfolio, shares_finding, stress_finding
from copasym_app.wording.screen import describe_settings, screen_finding, strongest_findings
from copasym_app.wording.terms import describe_pair, tail_names
from copasym_app.wording.verdicts import strength_finding
from copasym_core.workflow.portfolio.risk import PortfolioRisk

_BEST_MODELS = 6
_MOST_HOLDINGS = 25
_OWN_WEIGHTS = "The weights and the level here need not be those of the first page."


@dataclass(frozen=True)
class Section:
    heading: str
    # Without any, the section is left out.
    parts: Sequence[Chart | Table] = ()
    # The first is its finding.
    sentences: Sequence[str] = ()
    context: str = ""
    cautions: Sequence[str] = ()


def leading_portfolio(contents: Contents) -> PortfolioRisk | None:
    """A paper is about its pair, unless it has a portfolio of other series."""
    risk = contents.risk
    return risk if risk and {*risk.holdings.names} != {*contents.analysis.pair.names} else None


def layout(contents: Contents) -> tuple[Chart, list[Section]]:
    """The first page's chart, and the sections without it."""
    pair, portfolio = [_pair(contents)], [_portfolio(contents), _backtest(contents)]
    first, *rest = portfolio + pair if leading_portfolio(contents) else pair + portfolio
    further = _models(contents), _periods(contents), _screen(contents)
    chart, *others = first.parts
    assert isinstance(chart, Chart)
    return chart, [replace(first, parts=others), *rest, *further]


def _pair(contents: Contents) -> Section:
    analysis = contents.analysis
    pair = analysis.pair
    parts: list[Chart | Table] = [
        *([alpha_chart(analysis.tail, tail_names(pair), pointwise=False)] if analysis.tail else []),
        scatter_chart(pair.ranks, pair.names, dates=pair.dates, box=0.1, flipped=pair.flipped),
        direction_chart(analysis),
        *contents.evidence(),
    ]
    heading = f"The pair: {' and '.join(pair.names)}"
    return Section(heading, parts, [strength_finding(pair)], describe_pair(pair))


def _portfolio(contents: Contents) -> Section:
    if not (risk := contents.risk):
        return Section("The portfolio")
    parts: list[Chart | Table] = [
        loss_tail_chart(risk),
        portfolio_tables.figures_table(risk),
        _largest_holdings(portfolio_tables.shares_table(risk)),
        portfolio_tables.worst_days_table(risk),
    ]
    largest = risk.shares["es"].idxmax()
    sentences = shares_finding(risk), stress_finding(risk, largest, risk.stress(largest))
    return Section("The portfolio", parts, sentences, describe_portfolio(risk))


def _largest_holdings(shares: Table) -> Table:
    """The last row is the total."""
    left_out = len(shares.frame) - 1 - _MOST_HOLDINGS
    if left_out <= 0:
        return shares
    frame = pd.concat([shares.frame.head(_MOST_HOLDINGS), shares.frame.tail(1)])
    note = f"{shares.note} The total includes {left_out:,} more, which the workbook lists."
    return replace(shares, frame=frame, note=note)


def _backtest(contents: Contents) -> Section:
    if not (backtest := contents.backtest):
        return Section("Backtest")
    parts: list[Chart | Table] = [
        backtest_chart(backtest),
        backtest_table(backtest),
    ]
    return Section("Backtest", parts, contents.backtest_findings(), HOW)


def _models(contents: Contents) -> Section:
    analysis, models, risk = contents.analysis, contents.models, contents.model_risk
    pair, compared = analysis.pair, [row for row, _ in risk.models]
    shown = [row for k, row in enumerate(models.rows()) if k < _BEST_MODELS or row in compared]
    ranking = model_tables.ranking_table(shown, models.posteriors)
    parts: list[Chart | Table] = [
        model_tables.risk_table(pair, risk),
        *model_charts.main_fit_charts(analysis, compared),
        model_charts.gaussian_exceedance_chart(analysis),
        replace(ranking, title="The best models, and those compared"),
        model_tables.parameters_table(compared),
    ]
    told = contents.warnings()
    cautions = [text for text in risk_cautions(pair, risk) if text not in told]
    context = f"{risk_basis(pair, risk)} {_OWN_WEIGHTS} {IN_SAMPLE}"
    heading = f"Copulas fitted to {' and '.join(pair.names)}"
    return Section(heading, parts, risk_findings(pair, risk), context, cautions)


def _periods(contents: Contents) -> Section:
    if not (comparison := contents.periods):
        return Section("Two periods")
    analysis = contents.analysis
    parts: list[Chart | Table] = [
        periods_table(comparison),
        period_alpha_chart(analysis.pair, comparison),
    ]
    return Section("Two periods", parts, [change_finding(comparison, analysis.confidence)])


def _screen(contents: Contents) -> Section:
    screen, study = contents.screen, contents.study
    if not screen or screen.table.empty:
        return Section("Every pair")
    found = [verdict for verdict in ("tails", "direction") if screen.tally(verdict).discoveries]
    parts: list[Chart | Table] = [
        tally_table(screen),
        *(screen_matrix(screen, study.data.names, verdict) for verdict in found),
    ]
    sentences = [screen_finding(screen), *strongest_findings(screen)]
    return Section("Every pair", parts, sentences, describe_settings(study.settings))

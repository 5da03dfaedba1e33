"""The committee's paper: one HTML file that needs no network, and prints to A4."""

from collections.abc import Callable
from datetime import date
from importlib import resources
from itertools import count

from copasym_app.charts.style import CONFIG, Chart
from copasym_app.reports import sections
from copasym_app.reports.contents import Contents
from copasym_app.tables.inputs import settings_table
from copasym_app.wording import formatting as fmt
from copasym_app.wording.portfolio.risk import describe_holdings, describe_portfolio, forecast_basis
from copasym_app.wording.references import REFERENCES
from copasym_app.wording.terms import describe_pair, reversal_note
from copasym_core import __version__
from copasym_data.holdings import Holdings

# The width of A4 inside its margins, in CSS pixels. A chart of fixed size cannot be cut in print.
_WIDTH = 680
_TALLEST, _TALLEST_SQUARE, _TALLEST_MATRIX = 270, 340, 560
_FRONT_WARNINGS = 3
_FRONT_HOLDINGS = 20
_MOST_NOTES = 10
_PVALUES = (
    "p is the chance of so lopsided a result if the dependence were symmetric. “No evidence” does "
    "not show that it is."
)
_NOT_BACKTESTED = "The risk figures are in-sample, and were not backtested."


def paper(contents: Contents) -> bytes:
    from jinja2 import Environment, StrictUndefined
    from plotly.offline import get_plotlyjs

    study, pair, risk = contents.study, contents.analysis.pair, contents.risk
    cover = {name: text.strip() for name, text in study.cover.items()}
    front_chart, body = sections.layout(contents)
    tails, direction, effect = contents.verdicts()
    files = tuple(series.source.split(", sheet ")[0] for series in pair.series)
    notes = [note for note in study.data.notes if note.startswith(files)] or study.data.notes
    byline = cover.get("author"), date.today(), _subject(contents)
    template = resources.files(__package__).joinpath("paper.html").read_text("utf-8")
    page = Environment(autoescape=True, undefined=StrictUndefined).from_string(template)
    return page.render(
        title=cover.get("title") or default_title(contents),
        byline=" · ".join(str(part) for part in byline if part),
        comment=cover.get("comment"),
        verdicts=[effect, tails, direction]
        if sections.leading_portfolio(contents)
        else [tails, direction, effect],
        effect=effect,
        backtest=" ".join(contents.backtest_findings()),
        holdings=_holdings_line(risk.holdings) if risk else "",
        chart=front_chart,
        warnings=contents.warnings(),
        front_warnings=_FRONT_WARNINGS,
        caveats=_caveats(contents),
        sections=body,
        settings=settings_table(study.data, pair),
        notes=notes[:_MOST_NOTES],
        references=REFERENCES,
        version=__version__,
        plotly=get_plotlyjs(),
        drawn=_drawer(),
        p_is=fmt.p_is,
    ).encode(errors="replace")


def default_title(contents: Contents) -> str:
    if risk := sections.leading_portfolio(contents):
        return f"Asymmetry in a portfolio of {describe_holdings(risk.holdings)}"
    return f"Asymmetry between {' and '.join(contents.analysis.pair.names)}"


def _subject(contents: Contents) -> str:
    pair = contents.analysis.pair
    if risk := sections.leading_portfolio(contents):
        return describe_portfolio(risk)
    return f"{' and '.join(pair.names)} · {describe_pair(pair)}"


def _holdings_line(holdings: Holdings) -> str:
    """The largest first. Two need no list, since the question names them."""
    if len(holdings.names) == 2:
        return ""
    show = fmt.level if holdings.unit == "share" else fmt.significant
    largest = sorted(holdings.positions, key=lambda position: -abs(position[1]))
    listed = [
        f"{name} {'short ' * (amount < 0)}{show(abs(amount))}"
        for name, amount in largest[:_FRONT_HOLDINGS]
    ]
    more = len(largest) - len(listed)
    return f"Holdings: {', '.join(listed)}{f', and {more:,} more' if more else ''}."


def _caveats(contents: Contents) -> list[str]:
    pair, found = contents.analysis.pair, [_PVALUES]
    if pair.flipped:
        found.append(reversal_note(pair))
    if contents.risk:
        found += forecast_basis(contents.risk) + ([] if contents.backtest else [_NOT_BACKTESTED])
    return found


def _height(chart: Chart) -> int:
    layout = chart.figure.layout
    if len(layout.yaxis.ticktext or ()) > 12:
        return min(layout.height, _TALLEST_MATRIX)
    return min(layout.height, _TALLEST_SQUARE if layout.yaxis.scaleanchor else _TALLEST)


def _drawer() -> Callable[[Chart], str]:
    """Numbered, so that the same paper is the same file."""
    numbers = count()
    config = {**CONFIG, "displayModeBar": False, "responsive": False}

    def drawn(chart: Chart) -> str:
        figure = chart.figure
        figure.update_layout(template="plotly_white", width=_WIDTH, height=_height(chart))
        # On paper, no click can bring up a curve that is only in the legend.
        figure.update_traces(visible=False, selector={"visible": "legendonly"})
        name = f"chart-{next(numbers)}"
        return figure.to_html(config, include_plotlyjs=False, full_html=False, div_id=name)

    return drawn

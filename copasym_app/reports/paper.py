"""The committee's paper: one HTML file that needs no network, and prints to A4."""

import re
from collections.abc import Callable, Iterable
from datetime import date
from importlib import resources
from itertools import count

from copasym_app.charts.style import CONFIG, Chart
from copasym_app.reports import appendix, caveats, sections
from copasym_app.reports.contents import Contents
from copasym_app.reports.front import front_page
from copasym_app.wording.formatting import MISSING
from copasym_app.wording.references import REFERENCES
from copasym_core import __version__

# The width of A4 inside its margins, in CSS pixels. A chart of fixed size cannot be cut in print.
_WIDTH = 680
_TALLEST, _TALLEST_SQUARE, _TALLEST_MATRIX = 270, 400, 560
_FRONT_WARNINGS = 3
_NUMBER = r"(?:[<≤] )?[+−]?(?:\d[\d,.]*|∞)[%×]?(?: [A-Z]{3})?"
_FIGURE = re.compile(rf"{_NUMBER}(?: (?:to|in) {_NUMBER})?|once in .*")


def paper(contents: Contents) -> bytes:
    from jinja2 import Environment, StrictUndefined
    from plotly.offline import get_plotlyjs

    cover = {name: text.strip() for name, text in contents.study.cover.items()}
    front = front_page(contents)
    template = resources.files(__package__).joinpath("paper.html").read_text("utf-8")
    environment = Environment(autoescape=True, undefined=StrictUndefined)
    environment.filters.update(without_cure=caveats.without_cure, sentences=caveats.sentences)
    environment.tests["numeric"] = is_numeric
    page = environment.from_string(template).render(
        title=cover.get("title") or front.title,
        subject=front.title if cover.get("title") else "",
        author=cover.get("author"),
        today=date.today(),
        comment=cover.get("comment"),
        front=front,
        warnings=caveats.warnings(contents),
        front_warnings=_FRONT_WARNINGS,
        body=sections.body(contents),
        appendix=appendix.appendix(contents),
        notes=appendix.data_notes(contents),
        methods=appendix.risk_methods(contents),
        references=REFERENCES,
        version=__version__,
        plotly=get_plotlyjs(),
        drawn=_drawer(),
    )
    return page.encode(errors="replace")


def is_numeric(cells: Iterable[str]) -> bool:
    """Whether a column, as shown, holds mostly numbers, and so is aligned right."""
    filled = [cell for cell in cells if cell not in ("", MISSING)]
    return 2 * sum(bool(_FIGURE.fullmatch(cell)) for cell in filled) > len(filled)


def _height(chart: Chart) -> int:
    layout = chart.figure.layout
    if layout.yaxis.ticktext:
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

"""The view as one HTML file that needs no server, which a notebook can show too."""

import base64
import html
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from copasym_app.explore import extras
from copasym_app.explore.files import PLOTLY, files
from copasym_app.explore.payload import Record, payload
from copasym_app.wording import explore as words
from copasym_app.wording.cautions import period_caution
from copasym_core.errors import CopasymError
from copasym_core.workflow.pair import prepare_pair
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.settings import Settings
from copasym_core.workflow.study import Study
from copasym_data.series import Dataset, as_dataset
from copasym_data.writing import write

_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
<script type="importmap">{modules}</script>
<script type="application/json" id="content">{content}</script>
<script>{plotly}</script>
</head>
<body class="cx-page">
<noscript>This view needs JavaScript.</noscript>
<script type="module">import "copasym/offline.js";</script>
</body>
</html>"""


@dataclass(frozen=True, eq=False)
class View:
    """The Explore view of one pair. A notebook shows it, and `save` writes it to a file.

    Attributes
    ----------
    analysis : Analysis
        The numbers behind it.
    """

    analysis: Analysis
    source: str = field(repr=False)
    # As `web/types.js` describes them.
    extras: Record = field(repr=False)
    cost: Record = field(repr=False)
    choices: Record = field(default_factory=dict, repr=False)

    def to_html(self) -> str:
        """One whole page, which loads nothing from the network."""
        # Without its cures, which need the server.
        notes = [note | {"cure": ""} for note in self.extras["notes"]]
        content = {
            "cost": self.cost,
            "choices": self.choices,
            "data": json.loads(payload(self.analysis, self.source)),
            "extras": self.extras | {"notes": notes, "brushNote": words.NO_SERVER},
        }
        return _PAGE.format(
            title=html.escape(f"{' and '.join(self.analysis.pair.names)} · Copasym"),
            style=_text("view.css"),
            modules=json.dumps({"imports": _modules()}),
            content=json.dumps(content, separators=(",", ":")).replace("<", "\\u003c"),
            plotly=_text(PLOTLY),
        )

    def save(self, path: str | PathLike[str]) -> None:
        """Write the page to an HTML file."""
        write(Path(path), self.to_html().encode())

    def _repr_html_(self) -> str:
        # A frame keeps each view's scripts and styles apart from the notebook's, and each other's.
        return (
            f'<iframe srcdoc="{html.escape(self.to_html())}" title="Copasym" allow="fullscreen" '
            'style="width: 100%; height: 680px; border: 0"></iframe>'
        )


def _text(name: str) -> str:
    return files()[name].read_text("utf-8")


def _modules() -> dict[str, str]:
    """A module in a data address has no folder, so its neighbours are found by name."""
    found = {}
    for name in sorted(files().keys() - {PLOTLY, "view.css"}):
        code = re.sub(r'from "\./', 'from "copasym/', _text(name)).encode()
        found[f"copasym/{name}"] = f"data:text/javascript;base64,{base64.b64encode(code).decode()}"
    return found


def explore(
    data: Dataset | pd.DataFrame,
    settings: Settings | None = None,
    *,
    pin: Sequence[Sequence[str]] = (),
    **choices: Any,
) -> View:
    """Show a pair's scatter, α(u), heatmap and coskewness, linked, in a notebook.

    Parameters
    ----------
    data : DataFrame or Dataset
        One column for each series. A frame's kinds (prices, returns...) are guessed.
    settings : Settings, optional
        The pair, dates, lags and filter. By default, the first two series on all their dates.
    pin : pairs of names
        Up to four other pairs, whose α(u) is drawn for comparison.
    **choices
        Any field of `Settings`, such as `pair=("A", "B")` or `start="2010"`.

    Returns
    -------
    View
        Leave it as the last line of a cell to see it, or call its `save`.

    Examples
    --------
    >>> import copasym, copasym_core as cs
    >>> view = copasym.explore(cs.load_sample(), pair=("S&P 500", "WTI"))
    >>> view.analysis.tail_side
    'crashes'
    """
    if unknown := sorted(choices.keys() - vars(Settings()).keys()):
        known = ", ".join(vars(Settings()))
        raise CopasymError(f"There is no setting “{unknown[0]}”. Use one of: {known}.")
    if not isinstance(settings, Settings | None):
        raise CopasymError(f"{settings!r:.60} is no Settings. Name a pair as pair=(first, second).")
    study = Study(as_dataset(data), replace(settings or Settings(), **choices))
    return view_of(study, Analysis(prepare_pair(study.data, study.settings)), pin)


def view_of(study: Study, analysis: Analysis, pin: Sequence[Sequence[str]] = ()) -> View:
    """With the cost to the study's holdings, or to the pair itself."""
    data, pairs = study.data, []
    for names in pin:
        if isinstance(names, str) or len(names) != 2:
            raise CopasymError('Each pin is a pair of names, as in pin=[("A", "B")].')
        # A forced reversal was meant for one pair.
        pairs.append(replace(study.settings, pair=tuple(map(data.find, names)), flip="auto"))
    around = {
        "pins": extras.pins(pairs, lambda settings: Analysis(prepare_pair(data, settings))),
        "notes": extras.notes(data, analysis),
        "periodNote": " ".join(period_caution(study)),
    }
    return View(analysis, data.label, around, extras.cost(study, study.portfolio_risk))

"""What stands round a pair in the view: pinned curves, notes, and the cost to the portfolio."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from copasym_app.explore.payload import Record, curve
from copasym_app.wording import explore as words
from copasym_app.wording import formatting as fmt
from copasym_app.wording.cautions import cautions, headline_cautions, lag_hint
from copasym_core.errors import CopasymError
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.settings import Settings
from copasym_data.series import Dataset

if TYPE_CHECKING:
    from copasym_core.workflow.portfolio.risk import PortfolioRisk

Names = tuple[str, str]

# Each has a dash of its own, for those who cannot tell the colours apart.
_PIN_LINES = (("#E69F00", "dash"), ("#CC5F9E", "dot"), ("#009E9E", "dashdot"), ("#8A9A2B", "solid"))
MOST_PINS = len(_PIN_LINES)


def pins(
    pairs: Sequence[Names], settings: Settings, analyse: Callable[[Settings], Analysis]
) -> list[Record]:
    """Each pair's α(u) with the period and filter of `settings`, or else why it has none."""
    if len(pairs) > MOST_PINS:
        raise CopasymError(f"{len(pairs)} pairs are pinned. Pin {MOST_PINS} at most.")
    found = []
    for names, (colour, dash) in zip(pairs, _PIN_LINES, strict=False):
        pin: Record = {"label": " and ".join(names), "colour": colour, "dash": dash, "curve": None}
        try:
            # A forced reversal was meant for one pair.
            own = replace(settings, pair=names, flip="auto")
            analysis = analyse(settings if settings.pair == names else own)
        except CopasymError as problem:
            pin["problem"] = str(problem)
        else:
            pin["label"], tail = words.pin_name(analysis.pair), analysis.tail
            pin |= {"curve": curve(tail)} if tail else {"problem": words.NO_CURVE}
        found.append(pin)
    return found


def note(text: str, kind: Literal["warning", "info", "folded"], **actions: str) -> Record:
    """Each of `actions` is an event for the server, and the label of its button."""
    return {"text": text, "kind": kind, "actions": actions}


def notes(data: Dataset, analysis: Analysis) -> list[Record]:
    """A caution that may void a verdict stands in the open, and the rest are folded."""
    pair, voiding = analysis.pair, headline_cautions(analysis, direction=True)
    found = [note(text, "warning") for text in voiding]
    if hint := pair.lag_hint:
        label = f"Lag {hint.name}" if hint.lag else "Remove the lag"
        found.append(note(lag_hint(pair), "info", lag=label))
    told = {*voiding, lag_hint(pair)}
    return found + [note(text, "folded") for text in cautions(data, analysis) if text not in told]


def cost(data: Dataset, risk: "PortfolioRisk") -> Record:
    # Imported late, since the first chart does not wait for the portfolio.
    from copasym_app.reports.caveats import portfolio_warnings
    from copasym_app.wording.portfolio.headline import effect_figure, subject

    figure, doubts = effect_figure(risk), portfolio_warnings(data, risk)
    return {
        "label": figure.label,
        "value": figure.value,
        "line": figure.line,
        "subject": subject(risk),
        "detail": " ".join([f"{subject(risk)}.", figure.help, *doubts]),
        "doubts": fmt.counted(len(doubts), "warning") if doubts else "",
    }


def no_cost(problem: CopasymError) -> Record:
    text = str(problem)
    return {
        "label": "",
        "value": "Not known",
        "line": "",
        "subject": text,
        "detail": text,
        "doubts": "",
    }

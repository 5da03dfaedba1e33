"""What stands round a pair in the view: pinned curves, notes, and the cost to the portfolio."""

from collections.abc import Callable, Sequence
from typing import Literal

from copasym_app.explore.payload import Record, curve
from copasym_app.wording import explore as words
from copasym_app.wording import formatting as fmt
from copasym_app.wording.cautions import cautions, curing_page, headline_cautions, lag_hint
from copasym_core.errors import CopasymError
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.settings import Settings
from copasym_core.workflow.study import Study
from copasym_data.series import Dataset

# The first two go into a chart's export.
Kind = Literal["warning", "info", "refusal", "folded"]

# Each has a dash of its own, for those who cannot tell the colours apart.
_PIN_LINES = (("#E69F00", "dash"), ("#CC5F9E", "dot"), ("#009E9E", "dashdot"), ("#8A9A2B", "solid"))
MOST_PINS = len(_PIN_LINES)


def pins(pairs: Sequence[Settings], analyse: Callable[[Settings], Analysis]) -> list[Record]:
    """Each pair's α(u), or else why it has none."""
    if len(pairs) > MOST_PINS:
        raise CopasymError(f"{len(pairs)} pairs are pinned. Pin {MOST_PINS} at most.")
    found = []
    for settings, (colour, dash) in zip(pairs, _PIN_LINES, strict=False):
        pin: Record = {"label": " and ".join(settings.pair), "colour": colour, "dash": dash}
        try:
            analysis = analyse(settings)
        except CopasymError as problem:
            pin["problem"] = str(problem)
        else:
            pin["label"], tail = words.pin_name(analysis.pair), analysis.tail
            pin |= {"curve": curve(tail)} if tail else {"problem": words.NO_CURVE}
        found.append(pin)
    return found


def note(text: str, kind: Kind, cure: str = "", **event: str | int) -> Record:
    """`cure` is the label of a button, which sends `event` to the server."""
    return {"text": text, "kind": kind, "cure": cure, "event": event}


def notes(data: Dataset, analysis: Analysis) -> list[Record]:
    """A caution that may void a verdict stands in the open, and the rest are folded."""
    pair, voiding = analysis.pair, headline_cautions(analysis, direction=True)
    found = []
    for text in voiding:
        page = curing_page(pair, text)
        cure = page and f"Open {page.replace('_', ' ').capitalize()}"
        found.append(note(text, "warning", cure, ask="open", page=page))
    if hint := pair.lag_hint:
        cure = f"Lag {hint.name}" if hint.lag else "Remove the lag"
        found.append(note(lag_hint(pair), "info", cure, ask="lag", name=hint.name, rows=hint.lag))
    told = {*voiding, lag_hint(pair)}
    return found + [note(text, "folded") for text in cautions(data, analysis) if text not in told]


def cost(study: Study, assess: Callable[[], PortfolioRisk]) -> Record:
    """What asymmetry costs the study's holdings, or else why that is not known."""
    # Imported late, since the first chart does not wait for the portfolio.
    from copasym_app.reports.caveats import portfolio_warnings
    from copasym_app.wording.portfolio.headline import effect_figure, subject

    try:
        risk = assess()
        figure, doubts = effect_figure(risk), portfolio_warnings(study.data, risk)
    except CopasymError as problem:
        return {"value": "Not known", "subject": str(problem), "detail": str(problem)}
    return {
        "label": figure.label,
        "value": figure.value,
        "line": figure.line,
        "subject": subject(risk),
        "detail": " ".join([f"{subject(risk)}.", figure.help, words.OWN_TEST, *doubts]),
        "doubts": fmt.counted(len(doubts), "warning") if doubts else "",
    }

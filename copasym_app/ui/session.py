"""One visitor's data and settings."""

import json
from collections.abc import Callable, MutableMapping
from datetime import date
from typing import Any, get_args

import streamlit as st

from copasym_app.server import cache
from copasym_app.ui import choices, undo, visitor
from copasym_app.ui.choices import Choice, one_of, within
from copasym_app.wording.links import BY_EYE_KEY
from copasym_core.inference.resampling import DEFAULT_SEED
from copasym_core.margins.calendars import Calendar
from copasym_core.margins.filters import MAX_AR, Innovations, Volatility
from copasym_core.margins.returns import Frequency
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.settings import MAX_LAG, Flip, RiskSettings, Settings
from copasym_data.corrections import drop_nonpositive, shift_stale_closes
from copasym_data.sample import load_sample
from copasym_data.series import Dataset, Kind

# Which data a link was made with: "" for the sample, else "file:", "yahoo:" or "lab:" and details.
ORIGIN = Choice("data", "", str)
# On the sample, the portfolio of a visitor who has given none. Without "oil" it is the pair.
EXAMPLE = one_of("example", ("", "oil", "pair"))
# How the pair came to be, where its names cannot tell.
PAIR_SOURCE = one_of("pair", ("", "chosen", "featured"))
START = Choice[date | None]("start", None, date.fromisoformat)
END = Choice[date | None]("end", None, date.fromisoformat)
_BY_EYE = choices.flag(BY_EYE_KEY)
CONFIDENCE = within("confidence", 0.95, 0.5, 0.99)
CALENDAR = one_of("calendar", get_args(Calendar))
FREQUENCY = one_of("frequency", get_args(Frequency))
FILTER = one_of("filter", get_args(Volatility), None)
AR = within("ar", 1, 0, MAX_AR)
INNOVATIONS = one_of("innovations", get_args(Innovations), "t")
FLIP = one_of("flip", get_args(Flip))
SEED = within("seed", DEFAULT_SEED, 0, 2**32 - 1)
# No control sets these weights or this level, but a link or a study may carry them.
WEIGHTS = within("weight1", 0.5, -100, 100), within("weight2", 0.5, -100, 100)
RISK_LEVEL = within("level", 0.99, 0.5, 0.9999)
CRASH = within("crash", 0.05, 0.001, 0.5)
MODEL = Choice("model", "", str)
DROP_NONPOSITIVE = within("drop_nonpositive", 0, 0, 1)
SHIFT_CLOSES = within("shift_closes", 0, 0, 1)

# Choices that name a series or a date, and so end with the data that they were made for.
_DATA_CHOICES = (
    "x",
    "y",
    "pair",
    "example",
    "leader",
    "start",
    "end",
    BY_EYE_KEY,
    "pins",
    "paper",
    "lags",
    "orders",
    "kinds",
    "against",
    "group",
    "model",
    "periods",
    "window",
    "flip",
    "drop_nonpositive",
    "shift_closes",
)
_MADE_FROM_DATA = ("screen_job", "study", "uploads", "unread_uploads")
SIMPLE = {
    "start": START,
    "end": END,
    "calendar": CALENDAR,
    "frequency": FREQUENCY,
    "filter": FILTER,
    "ar": AR,
    "innovations": INNOVATIONS,
    "flip": FLIP,
    "confidence": CONFIDENCE,
    "seed": SEED,
}


class BySeries:
    """A choice with a value for some of the series, as JSON in a link."""

    def __init__(self, key: str, valid: Callable[[Any], bool]) -> None:
        def parse(text: str) -> str:
            found, names = json.loads(text), loaded().names
            if not (
                isinstance(found, dict) and all(k in names and valid(v) for k, v in found.items())
            ):
                raise ValueError(text)
            return text

        self.choice = Choice(key, "{}", parse)

    def get(self) -> dict[str, Any]:
        return json.loads(self.choice.get())

    def set(self, values: dict[str, Any]) -> None:
        self.choice.set(json.dumps(values, separators=(",", ":"), ensure_ascii=False))


LAGS = BySeries("lags", lambda rows: type(rows) is int and 0 <= rows <= MAX_LAG)
AR_ORDERS = BySeries("orders", lambda order: type(order) is int and 0 <= order <= MAX_AR)
KINDS = BySeries("kinds", lambda kind: kind in get_args(Kind))


def kept() -> MutableMapping[Any, Any]:
    """The visitor's own work, such as holdings, which no link holds. It outlives the tab."""
    return visitor.work().values


def has_own_data() -> bool:
    return kept().get("dataset") is not None


def loaded() -> Dataset:
    """The data as its source gave it."""
    return kept().get("dataset") or load_sample()


def data() -> Dataset:
    """The data in use, with the visitor's corrections."""
    kinds = KINDS.get()
    found = loaded().with_kinds(kinds) if kinds else loaded()
    found = drop_nonpositive(found) if DROP_NONPOSITIVE.get() else found
    return shift_stale_closes(found) if SHIFT_CLOSES.get() else found


def awaited_origin() -> str:
    """The data that the link names, where it is not the data that this visitor has."""
    origin = ORIGIN.get()
    return "" if origin in ("", kept().get("origin", "")) else origin


def use(
    dataset: Dataset | None, origin: str = "", *, keep_choices: bool = False, undoable: bool = True
) -> None:
    """Switch to other data, or with None to the sample. A link that waited for it is kept."""
    afresh = not (keep_choices or (origin and origin == ORIGIN.get()))
    visitor.leave_data(keep_results=keep_choices)
    if undoable and (afresh or (has_own_data() and not keep_choices)):
        undo.before_data_change(loaded().label)
    kept().update(dataset=dataset, origin=origin, **dict.fromkeys(_MADE_FROM_DATA))
    if afresh:
        for key in _DATA_CHOICES:
            choices.stored().pop(key, None)
        name_data_in_link()
        if dataset is None:
            choices.stored().update(choices.OPENING)
    ORIGIN.set(origin)


def open_example() -> None:
    """For a visitor with no data and no choices. An old link to the sample keeps its pair."""
    if has_own_data() or ORIGIN.get():
        return
    if not choices.stored():
        choices.stored().update(choices.OPENING)
    # So that going back to every default does not open the example.
    choices.stored().setdefault("example", "pair")


def name_data_in_link() -> None:
    """With its default pair, unless a series is chosen."""
    ORIGIN.set(kept().get("origin", ""))
    if len(loaded().series) > 1 and not choices.stored().keys() & {"x", "y"}:
        for choice, name in zip(pair_choices(), loaded().default_pair, strict=True):
            choice.set(name)


def file_origin(dataset: Dataset) -> str:
    return f"file:{dataset.fingerprint[:12]}"


def pair_choices() -> tuple[Choice[str], Choice[str]]:
    names = loaded().names
    # A link that names its data and no pair means the first two series, in every release.
    if ORIGIN.get() or len(names) < 2:
        first, second = names[0], names[:2][-1]
    else:
        first, second = loaded().default_pair
    return one_of("x", names, first), one_of("y", names, second)


def choose_pair(first: str, second: str, source: str = "chosen") -> None:
    for choice, name in zip(pair_choices(), (first, second), strict=True):
        choice.set(name)
    PAIR_SOURCE.set(source)
    # A forced reversal was meant for the pair that it was made on.
    FLIP.set("auto")


def pair_is_chosen() -> bool:
    """Whether the visitor asked for this pair. An old link or study tells only by its names."""
    if source := PAIR_SOURCE.get():
        return source == "chosen"
    pair = tuple(choice.get() for choice in pair_choices())
    return EXAMPLE.get() != "oil" and pair != tuple(loaded().default_pair)


def set_period(start: date | None = None, end: date | None = None, *, by_eye: bool = False) -> None:
    """With neither end, all the dates are used."""
    START.set(start)
    END.set(end)
    _BY_EYE.set(by_eye)


def by_eye() -> bool:
    """Whether the period was brushed. Dates that were typed since only adjust it."""
    return _BY_EYE.get() and bool(START.get() or END.get())


def adopt(chosen: Settings, source: str = "chosen") -> None:
    if len(loaded().series) > 1:
        first, second = chosen.pair or loaded().default_pair
        choose_pair(first, second, source)
    for name, choice in SIMPLE.items():
        choice.set(getattr(chosen, name))
    LAGS.set(dict(chosen.lags))
    AR_ORDERS.set(dict(chosen.ar_orders))


def settings() -> Settings:
    return Settings(
        pair=tuple(choice.get() for choice in pair_choices()) if len(loaded().series) > 1 else (),
        lags=tuple(LAGS.get().items()),
        ar_orders=tuple(AR_ORDERS.get().items()),
        **{name: choice.get() for name, choice in SIMPLE.items()},
    )


def risk_settings() -> RiskSettings:
    weights = WEIGHTS[0].get(), WEIGHTS[1].get()
    return RiskSettings(weights, RISK_LEVEL.get(), CRASH.get(), MODEL.get())


def analysis() -> Analysis:
    with st.spinner("Filtering and testing the pair"):
        result = cache.analysis(data(), settings())
        _ = result.tail, result.tail_pvalue, result.direction, result.direction_map
    return result

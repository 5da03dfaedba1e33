"""What the view asks of the server. `web/streamlit.js` sends it."""

from dataclasses import replace
from datetime import date

import streamlit as st

from copasym_app.explore.payload import SIZES, Record
from copasym_app.server import cache
from copasym_app.ui import session, show, sidebar
from copasym_app.ui.choices import one_of, within
from copasym_app.ui.explore import pins
from copasym_core.errors import CopasymError
from copasym_core.tails.ratio import QUOTED_U

_BOX = within("box", QUOTED_U, 0.001, 0.5)
_LOOKS = (
    one_of("colour", ("tails", "period", "coskewness")),
    one_of("scale", ("ranks", "normal")),
    one_of("mirror", ("none", "tails", "swap")),
)
_PAGES = ("data", "tails", "direction", "over_time", "margins", "risk")
_SERIAL, _PAGE, _REFUSAL = "explore_serial", "explore_page", "explore_refusal"


def view_choices() -> Record:
    """An earlier release's link may hold a tail size between the slider's steps."""
    size = min(max(round(100 * _BOX.get()), SIZES[0]), SIZES[-1])
    return {"size": size} | {choice.key: choice.get() for choice in _LOOKS}


def serial() -> int:
    """The number of the last message that the link reflects."""
    return st.session_state.get(_SERIAL, 0)


def keep_choices(message: Record) -> None:
    chosen = message["choices"]
    _BOX.set(chosen["size"] / 100)
    for choice in _LOOKS:
        choice.set(chosen[choice.key])
    st.session_state[_SERIAL] = message["serial"]


def handle(event: Record) -> None:
    keep_choices(event)
    match event:
        case {"ask": "period", "start": start, "end": end}:
            _brush(start and date.fromisoformat(start), end and date.fromisoformat(end))
        case {"ask": "all_dates"}:
            session.set_period()
        case {"ask": "lag", "name": name, "rows": rows}:
            sidebar.set_lag(pins.current()[:2], {name: rows})
        case {"ask": "unpin", "index": index} if index < len(pins.get()):
            pins.remove(pins.get()[index])
        case {"ask": "open", "page": page} if page in _PAGES:
            st.session_state[_PAGE] = page


def _brush(start: date | None, end: date | None) -> None:
    """A period that cannot be used changes nothing, so the timeline stays for another try."""
    settings = session.settings()
    try:
        cache.analysis(session.data(), replace(settings, start=start, end=end))
    except CopasymError as problem:
        st.session_state[_REFUSAL] = f"{problem} The period is unchanged."
        return
    session.set_period(start, end, by_eye=True)
    # In another period, another held pair could matter most and take this one's place.
    if session.PAIR_SOURCE.get() == "featured":
        session.PAIR_SOURCE.set("chosen")


def refusal() -> str:
    """Why the last brush was not taken. It is told once."""
    return st.session_state.pop(_REFUSAL, "")


def follow_link() -> None:
    if page := st.session_state.pop(_PAGE, None):
        show.open_page(page)

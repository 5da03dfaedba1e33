"""The way back from any replacement of the holdings or the data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from copasym_app.ui import choices, show, visitor

_OF_HOLDINGS = ("holdings", "holdings_import", "backtest")
_OF_DATA = (
    *_OF_HOLDINGS,
    *("dataset", "origin", "uploads", "study", "screen_job"),
    *("decisions", "rates", "compare", "cover"),
)
_MOST_STEPS = 20
# Set from a replacement until its undo is drawn, so that one click makes one step.
_PENDING = "undo_pending"


@dataclass(frozen=True)
class _Step:
    """What was there before. `link` is every choice for data, and the example for holdings."""

    name: str
    of_data: bool
    values: dict[str, Any]
    link: dict[str, str]


def before_holdings_change(name: str) -> None:
    """`name` tells what is held now, and is empty where nothing is."""
    if not st.session_state.get(_PENDING):
        _keep([*_steps(), _step(name, of_data=False)])


def before_data_change(name: str) -> None:
    """Earlier steps go, so that no more than one replaced data set stays in memory."""
    _keep([_step(name, of_data=True)])


def button() -> None:
    st.session_state.pop(_PENDING, None)
    if steps := _steps():
        name = steps[-1].name
        way = f"back to {name if len(name) <= 40 else name[:39] + '…'}"
        st.button(
            show.plain(f"Undo: {way if name else 'remove these holdings'}"),
            key="undo",
            icon=":material/undo:",
            on_click=_go_back,
        )


def _steps() -> tuple[_Step, ...]:
    return visitor.work().values.get("undo_steps") or ()


def _keep(steps: Sequence[_Step]) -> None:
    visitor.work().values["undo_steps"] = tuple(steps[-_MOST_STEPS:])
    st.session_state[_PENDING] = True


def _step(name: str, *, of_data: bool) -> _Step:
    kept, keys = visitor.work().values, _OF_DATA if of_data else _OF_HOLDINGS
    values = {key: kept.get(key, "" if key == "origin" else None) for key in keys}
    link = {key: text for key, text in choices.stored().items() if of_data or key == "example"}
    return _Step(name, of_data, values, link)


def _go_back() -> None:
    # Another tab may have taken the last step.
    if not _steps():
        return
    *earlier, step = _steps()
    link = choices.stored()
    link.pop("example", None)
    if step.of_data:
        visitor.leave_data(keep_results=False)
        link.clear()
    link.update(step.link)
    visitor.work().values.update(step.values, undo_steps=tuple(earlier), unread_uploads=None)

"""The corrections that the data calls for, each with its button, and the way back."""

from collections.abc import Collection

import streamlit as st

from copasym_app.ui import session, show
from copasym_app.ui.choices import Choice
from copasym_core.errors import FilterError
from copasym_core.margins.returns import NonPositivePriceError
from copasym_data.corrections import STALE, describe_prices, stray_nonpositive
from copasym_data.names import listed

_MOST_NAMED = 3


def warnings_and_offers() -> None:
    """The data's warnings. One that has a cure stands beside its button."""
    show.warnings([text for text in session.loaded().warnings if not text.endswith(STALE)])
    _nonpositive()
    _stale_closes()


def offer_for(problem: Exception) -> None:
    """Below the error that stopped a page, the button that cures it."""
    if isinstance(problem, NonPositivePriceError):
        st.button(
            "Leave out prices at or below zero",
            key="cure_nonpositive",
            type="primary",
            on_click=session.DROP_NONPOSITIVE.set,
            args=(1,),
        )
    elif isinstance(problem, FilterError):
        st.button("Use no filter", key="cure_filter", on_click=session.FILTER.set, args=("none",))


def offer_for_holdings(names: Collection[str]) -> None:
    """Below a portfolio's refusal of these holdings, where a price of theirs is the cause."""
    if any(len(stray_nonpositive(one)) for one in session.data() if one.name in names):
        _nonpositive()


def _nonpositive() -> None:
    uncorrected = session.loaded().with_kinds(session.KINDS.get())
    strays = {one.name: found for one in uncorrected if len(found := stray_nonpositive(one))}
    if not strays:
        return
    named = [f"{name} was {describe_prices(found)}" for name, found in strays.items()]
    others = len(named) - _MOST_NAMED
    which = "; ".join(named[:_MOST_NAMED]) + (f"; and {others:,} more series" * (others > 0))
    days = "that day" if sum(map(len, strays.values())) == 1 else "those days"
    _offer(
        session.DROP_NONPOSITIVE,
        f"{which}. A price at or below zero has no return.",
        f"Leave {days} out",
        f"{which}, which was left out. One return spans the gap, so the fall below zero is in no "
        "figure.",
    )


def _stale_closes() -> None:
    if names := listed([one.name for one in session.loaded() if one.stale_from]):
        _offer(
            session.SHIFT_CLOSES,
            f"The closes of {names} are a day old: on most days the close equals the open. That "
            "hides much of the dependence on other markets.",
            "Shift them back a day",
            f"The closes of {names} were a day old, and are shifted back a day.",
        )


def _offer(choice: Choice[int], problem: str, action: str, outcome: str) -> None:
    done = choice.get()
    with st.container(border=True):
        text, place = st.columns([3, 1], vertical_alignment="center")
        icon = ":green[:material/check_circle:]" if done else ":orange[:material/warning:]"
        text.markdown(f"{icon} {show.plain(outcome if done else problem)}")
        place.container(horizontal_alignment="right").button(
            "Undo" if done else action,
            key=f"correct_{choice.key}",
            type="secondary" if done else "primary",
            on_click=choice.set,
            args=(int(not done),),
        )

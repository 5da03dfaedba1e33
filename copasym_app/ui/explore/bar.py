"""The row above the view: the pair, its pin, and the ways to other data."""

import math

import streamlit as st

from copasym_app.explore.extras import MOST_PINS
from copasym_app.ui import examples, session, show, sidebar
from copasym_app.ui.explore import pins


def draw() -> None:
    count = len(session.loaded().series)
    if count > 1:
        first, second = sidebar.pair_fields()
        st.selectbox(**first, label_visibility="collapsed", width=170)
        swapped = session.settings().pair[::-1]
        st.button("⇄", on_click=session.choose_pair, args=swapped, help="Swap the two series.")
        st.selectbox(**second, label_visibility="collapsed", width=170)
        _pin()
    examples.menu()
    if not session.has_own_data():
        if st.button("Use my data", type="primary"):
            show.open_page("data")
    elif count > 2:
        # One pair of many says little of the rest, least of all where it finds nothing.
        show.link("screen", f"All {math.comb(count, 2):,} pairs")


def _pin() -> None:
    pinned, current = pins.get(), pins.current()
    if current in pinned:
        st.button("Unpin", icon=":material/keep_off:", on_click=pins.remove, args=(current,))
        return
    full = len(pinned) == MOST_PINS
    st.button(
        "Pin",
        icon=":material/keep:",
        on_click=pins.add,
        args=(current,),
        disabled=full,
        help=f"{MOST_PINS} pairs are pinned. Unpin one under α(u) first."
        if full
        else "Keep this pair's α(u) on the chart, to compare it with the next.",
    )

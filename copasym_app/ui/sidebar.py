"""The choices that every page shares: the data in use, the pair, dates, lag and confidence."""

from datetime import date
from typing import Any

import streamlit as st

from copasym_app.ui import session, show
from copasym_app.ui.choices import bind
from copasym_app.wording.terms import HELP

DATE_LIMITS: dict[str, Any] = {
    "min_value": date(1680, 1, 1),
    "max_value": date(2260, 1, 1),
    "format": "YYYY-MM-DD",
}


def draw() -> None:
    data = session.loaded()
    with st.sidebar, st.container(gap="xsmall"):
        show.caption(f"{data.label} · {len(data.series):,} series")
        first, second = session.pair_choices()
        pair = first.get(), second.get()

        # Choosing the other series of the pair swaps the two.
        def change_first(name: str) -> None:
            session.choose_pair(name, pair[0] if name == pair[1] else pair[1])

        def change_second(name: str) -> None:
            session.choose_pair(pair[1] if name == pair[0] else pair[0], name)

        st.selectbox(
            "First series", data.names, help=HELP["pair"], **bind("x", pair[0], change_first)
        )
        st.selectbox("Second series", data.names, **bind("y", pair[1], change_second))
        if any(series.dated for series in data.series):
            st.date_input("From", None, help=HELP["dates"], **DATE_LIMITS, **session.START.widget())
            st.date_input("To", None, **DATE_LIMITS, **session.END.widget())
        _lag(pair)
        show.levels(
            "Confidence",
            session.CONFIDENCE,
            (0.9, 0.95, 0.99),
            help=HELP["confidence"],
            width="stretch",
        )


def set_lag(pair: tuple[str, str], lags: dict[str, int]) -> None:
    """Lags of other series stay, for the screen."""
    others = {name: rows for name, rows in session.LAGS.get().items() if name not in pair}
    session.LAGS.set(others | {name: rows for name, rows in lags.items() if rows})


def _lag(pair: tuple[str, str]) -> None:
    lags = session.LAGS.get()
    current = lags.get(pair[0], 0) - lags.get(pair[1], 0)

    def label(rows: int) -> str:
        return f"{pair[rows < 0]} lagged by {abs(rows)}" if rows else "None"

    def change(rows: int) -> None:
        set_lag(pair, {pair[rows < 0]: abs(rows)})

    options = dict.fromkeys((0, 1, -1, 2, -2, current))
    st.selectbox(
        "Lag", options, format_func=label, help=HELP["lag"], **bind("lag", current, change)
    )

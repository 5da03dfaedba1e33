"""The choices that every page shares: the data in use, the pair, dates, lag and confidence."""

from datetime import date
from typing import Any

import streamlit as st

from copasym_app.ui import keeping, session, show
from copasym_app.ui.choices import bind
from copasym_app.wording import formatting as fmt
from copasym_app.wording.spans import named_spans
from copasym_app.wording.terms import HELP
from copasym_data.series import Dataset

DATE_LIMITS: dict[str, Any] = {
    "min_value": date(1680, 1, 1),
    "max_value": date(2260, 1, 1),
    "format": "YYYY-MM-DD",
}
_PERIOD_HELP = (
    "Every page uses only this period. The last years count back from the pair's last date, and a "
    "crisis is offered where the pair has enough rows in it."
)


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
        _dates(data, pair)
        left, right = st.columns([3, 2], gap="xsmall")
        with left:
            _lag(pair)
        right.selectbox(
            "Confidence",
            sorted({0.9, 0.95, 0.99, session.CONFIDENCE.get()}),
            format_func=fmt.level,
            help=HELP["confidence"],
            **session.CONFIDENCE.widget(),
        )
        keeping.forget_button()


def _dates(data: Dataset, pair: tuple[str, str]) -> None:
    """The fields show the pair's real dates. Only a date that was chosen enters the settings."""
    dated = [series.values.index for series in map(data.__getitem__, pair) if series.dated]
    dated = dated or [series.values.index for series in data.series if series.dated][:1]
    if not dated:
        return
    shared = dated[0].intersection(dated[-1])
    dates = shared if len(shared) else dated[0].union(dated[-1])
    chosen, spans = (session.START.get(), session.END.get()), named_spans(dates)
    current = next((name for name, span in spans.items() if span == chosen), "Chosen dates")

    def choose(name: str) -> None:
        start, end = spans.get(name, chosen)
        session.START.set(start)
        session.END.set(end)

    options = dict.fromkeys([*spans, current])
    st.selectbox("Period", options, help=_PERIOD_HELP, **bind("span", current, choose))
    fields = ("From", session.START, dates[0]), ("To", session.END, dates[-1])
    for column, (label, choice, real) in zip(st.columns(2, gap="xsmall"), fields, strict=True):
        day = choice.get() or real.date()
        day = min(max(day, DATE_LIMITS["min_value"]), DATE_LIMITS["max_value"])
        column.date_input(label, **DATE_LIMITS, **bind(choice.key, day, choice.set))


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

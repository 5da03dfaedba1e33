"""The choices that every page shares: the data in use, the pair, dates, lag and confidence."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from copasym_app.server import portfolio_cache
from copasym_app.ui import keeping, session, show
from copasym_app.ui.choices import bind
from copasym_app.ui.portfolio import state
from copasym_app.wording import formatting as fmt
from copasym_app.wording.spans import named_spans
from copasym_app.wording.terms import HELP
from copasym_core.errors import CopasymError
from copasym_data.series import Dataset

DATE_LIMITS: dict[str, Any] = {
    "min_value": date(1680, 1, 1),
    "max_value": date(2260, 1, 1),
    "format": "YYYY-MM-DD",
}
_PERIOD_HELP = (
    "Every page uses only this period, and a forecast is made at its end. For what a crisis would "
    "cost today's holdings, see the replay on the Risk page."
)


def draw(page: str) -> None:
    """`page` is the open page's address."""
    data = session.loaded()
    first, second = session.pair_choices()
    pair = first.get(), second.get()
    of_holdings = page == "risk" and state.given() is not None
    with st.sidebar, st.container(gap="xsmall"):
        show.caption(f"{data.label} · {len(data.series):,} series")
        # Explore has the two above its charts.
        if not of_holdings and page not in ("explore", "screen"):
            first_field, second_field = pair_fields()
            st.selectbox(**first_field, help=HELP["pair"])
            st.selectbox(**second_field)
        dates = _held_dates() if of_holdings else None
        if dates is None:
            dates = _dates_of(data, data.names if page == "screen" else pair)
        if dates is not None:
            _period(dates)
        left, right = (None, st.container()) if of_holdings else st.columns([3, 2], gap="xsmall")
        if left:
            with left:
                if page == "screen":
                    _lagged_series(data)
                else:
                    _lag(pair)
        right.selectbox(
            "Confidence",
            sorted({0.9, 0.95, 0.99, session.CONFIDENCE.get()}),
            format_func=fmt.level,
            help=HELP["confidence"],
            **session.CONFIDENCE.widget(),
        )
        keeping.forget_button()


def pair_fields() -> tuple[dict[str, Any], dict[str, Any]]:
    """The arguments of two select boxes. Choosing the other series of the pair swaps the two."""
    pair, names = [choice.get() for choice in session.pair_choices()], session.loaded().names

    def change_first(name: str) -> None:
        session.choose_pair(name, pair[0] if name == pair[1] else pair[1])

    def change_second(name: str) -> None:
        session.choose_pair(pair[1] if name == pair[0] else pair[0], name)

    return (
        {"label": "First series", "options": names, **bind("x", pair[0], change_first)},
        {"label": "Second series", "options": names, **bind("y", pair[1], change_second)},
    )


def _held_dates() -> pd.DatetimeIndex | None:
    """Those that the holdings share, with their proxies and within the exchange rates' span."""
    try:
        dates = portfolio_cache.dates_of(state.study())
    except CopasymError:
        return None
    return dates if isinstance(dates, pd.DatetimeIndex) and len(dates) else None


def _dates_of(data: Dataset, names: Sequence[str]) -> pd.DatetimeIndex | None:
    """Those that a pair shares. Of more series, or of two that share none, all that any has."""
    dated = [series.values.index for series in map(data.__getitem__, names) if series.dated]
    dated = dated or [series.values.index for series in data.series if series.dated][:1]
    if not dated:
        return None
    if len(dated) <= 2 and len(shared := dated[0].intersection(dated[-1])):
        return shared
    return min(dated, key=lambda dates: dates[0]).union(max(dated, key=lambda dates: dates[-1]))


def _period(dates: pd.DatetimeIndex) -> None:
    """The fields show the page's real dates. Only a date that was chosen enters the settings."""
    chosen, spans = (session.START.get(), session.END.get()), named_spans(dates)
    current = next((name for name, span in spans.items() if span == chosen), "Chosen dates")

    def choose(name: str) -> None:
        if name in spans:
            session.set_period(*spans[name])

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


def _lagged_series(data: Dataset) -> None:
    """For Screen, which has no pair of its own."""
    lags = session.LAGS.get()

    def change(names: list[str]) -> None:
        session.LAGS.set({name: lags.get(name) or 1 for name in names})

    shown = bind("lagged", [name for name in lags if lags[name]], change)
    st.multiselect("Lag", data.names, placeholder="None", help=HELP["lag"], **shown)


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

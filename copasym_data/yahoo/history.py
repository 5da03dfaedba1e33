"""One ticker's daily closes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta, tzinfo
from typing import Any

import numpy as np
import pandas as pd

from copasym_data.corrections import stale_from
from copasym_data.series import Series
from copasym_data.yahoo import traffic

_FIRST_DAY = date(1927, 1, 1)
# Yahoo refuses to give 100 years at once for a ticker with no first-trade date.
_LONGEST_REQUEST = timedelta(days=99 * 365)
_REQUEST_SECONDS = 8
# Most of Yahoo's quotes lag by a quarter of an hour or more, and so does the close.
_QUOTE_DELAY = pd.Timedelta(minutes=30)


@dataclass(frozen=True)
class Closes:
    series: Series
    # Whether the last price was left out because its market was still open.
    still_open: bool
    # Yahoo's own ticker, which is another where an ISIN was given.
    symbol: str


def fetch(
    ticker: str, start: date | None, end: date | None, session: Any, shared: traffic.Traffic
) -> Closes | str:
    """The closes, or why there are none."""
    # The ticker becomes part of a URL.
    if not re.fullmatch(r"[A-Z0-9^][A-Z0-9^.=&_-]{0,24}", ticker):
        return "This is not a ticker. Use letters and digits with ^ . = or -, as in ^GSPC."
    # It may already be tomorrow at the exchange.
    latest = date.today() + timedelta(days=1)
    first, last = max(start or _FIRST_DAY, _FIRST_DAY), min(end or latest, latest)
    if first > last:
        return traffic.NO_PRICES
    attempt = traffic.begin(shared)
    try:
        source = traffic.library().Ticker(ticker, session=session)
        return _closes(ticker, source.ticker, *_history(source, first, last))
    except Exception as error:
        return traffic.cause(error, attempt)


def _history(source: Any, first: date, last: date) -> tuple[pd.DataFrame, Mapping[str, Any]]:
    """The bars and Yahoo's facts about them. A ticker older than one request takes a second."""

    def request(start: date, end: date) -> pd.DataFrame:
        return source.history(start=str(start), end=str(end), timeout=_REQUEST_SECONDS)

    # Yahoo's end is exclusive.
    end = last + timedelta(days=1)
    start = max(first, end - _LONGEST_REQUEST)
    history, about = request(start, end), source.get_history_metadata()
    listed = about.get("firstTradeDate")
    if first < start and listed is not None and listed.date() < start:
        # The two overlap, so that the earlier one cannot fall on a holiday and be empty.
        history = pd.concat([request(first, start + timedelta(days=30)), history])
    return history, about


def _closes(
    ticker: str, symbol: str, history: pd.DataFrame, about: Mapping[str, Any]
) -> Closes | str:
    bars = history[["Open", "Close", "High", "Low"]].astype("float64")
    bars = bars[np.isfinite(bars["Close"])]
    if bars.empty:
        return traffic.NO_PRICES
    open_day = _open_day(about, _now(bars.index.tz))
    # Exchange-local midnights: converting to UTC would move Tokyo back a day.
    bars.index = bars.index.tz_localize(None).normalize().rename(None)
    bars = bars[~bars.index.duplicated(keep="last")].sort_index()
    closed = bars[bars.index.date < open_day]
    if closed.empty:
        return "Its market is still open, so there is no close yet. Choose an earlier start."
    closes, currency = closed["Close"].rename(None), about.get("currency") or ""
    # Of a currency it is a known fault. Of a fund, one price fills every field.
    extremes = () if ticker.endswith("=X") else (closed["High"], closed["Low"])
    stale = stale_from(closed["Open"], closes, *extremes)
    series = Series(ticker, closes, "prices", "Yahoo Finance", currency=currency, stale_from=stale)
    return Closes(series, len(closed) < len(bars), symbol)


def _now(zone: tzinfo) -> pd.Timestamp:
    return pd.Timestamp.now(zone)


def _open_day(about: Mapping[str, Any], now: pd.Timestamp) -> date:
    """The first day that has no close yet. Where Yahoo gives no hours, that is today."""
    hours = about.get("currentTradingPeriod", {}).get("regular")
    if not hours:
        return now.date()
    quoted_at = about.get("regularMarketTime") or now
    closed = now >= hours["end"] + (_QUOTE_DELAY if quoted_at < hours["end"] else pd.Timedelta(0))
    return date.max if closed else hours["start"].date()

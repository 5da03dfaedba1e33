"""One ticker's daily closes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta, tzinfo
from typing import Any

import numpy as np
import pandas as pd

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
        return _closes(ticker, *_history(source, first, last))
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


def _closes(ticker: str, history: pd.DataFrame, about: Mapping[str, Any]) -> Closes | str:
    prices = history["Close"].astype("float64")
    prices = prices[np.isfinite(prices)]
    if prices.empty:
        return traffic.NO_PRICES
    open_day = _open_day(about, _now(prices.index.tz))
    # Exchange-local midnights: converting to UTC would move Tokyo back a day.
    prices.index = prices.index.tz_localize(None).normalize().rename(None)
    prices = prices[~prices.index.duplicated(keep="last")].sort_index().rename(None)
    closes = prices[prices.index.date < open_day]
    if closes.empty:
        return "Its market is still open, so there is no close yet. Choose an earlier start."
    series = Series(ticker, closes, "prices", "Yahoo Finance", currency=about.get("currency") or "")
    return Closes(series, len(closes) < len(prices))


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

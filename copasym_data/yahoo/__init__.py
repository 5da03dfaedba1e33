"""Daily closes from Yahoo Finance, through yfinance. This is the only code that goes online."""

import atexit
import logging
import os
import queue
import re
import shutil
import tempfile
import threading
import time
from collections.abc import Sequence
from datetime import date, timedelta
from functools import cache
from typing import Any

import numpy as np
from cachetools import TTLCache

from copasym_data.errors import CopasymError
from copasym_data.series import Dataset, Series

INDICES = {
    "^GSPC": "S&P 500",
    "^IXIC": "NASDAQ Composite",
    "^DJI": "Dow Jones Industrial Average",
    "^RUT": "Russell 2000",
    "^VIX": "VIX",
    "^GSPTSE": "S&P/TSX Composite",
    "^BVSP": "Ibovespa",
    "^FTSE": "FTSE 100",
    "^GDAXI": "DAX",
    "^FCHI": "CAC 40",
    "^STOXX50E": "Euro Stoxx 50",
    "^SSMI": "SMI",
    "^N225": "Nikkei 225",
    "^HSI": "Hang Seng",
    "000001.SS": "Shanghai Composite",
    "^KS11": "KOSPI",
    "^NSEI": "Nifty 50",
    "^AXJO": "S&P/ASX 200",
    "GC=F": "Gold futures",
    "CL=F": "WTI crude futures",
}
TERMS = "Yahoo's terms allow personal use only. Check them before using its data for a firm."
# For the whole download. One failing ticker alone can cost yfinance ten requests.
DEADLINE_SECONDS = 20.0
CACHE_SECONDS = 3600
MAX_TICKERS = 50
_THREADS = 4
_REQUEST_SECONDS = 8

_cache: TTLCache[tuple[str, date | None, date | None], Series] = TTLCache(200, CACHE_SECONDS)
_cache_lock = threading.Lock()


class DownloadError(CopasymError):
    """Nothing could be downloaded."""


def downloads_enabled() -> bool:
    return os.environ.get("COPASYM_DOWNLOADS", "on").lower() not in ("off", "0", "false", "no")


def download(
    tickers: Sequence[str],
    start: date | None = None,
    end: date | None = None,
    *,
    session: Any = None,
    deadline: float = DEADLINE_SECONDS,
) -> Dataset:
    """Adjusted closes from `start` to `end` inclusive. A ticker that fails becomes a warning."""
    if not downloads_enabled():
        raise DownloadError("Downloads are switched off on this server. Load a file instead.")
    wanted = list(dict.fromkeys(t.strip().upper() for t in tickers if t.strip()))
    if not 1 <= len(wanted) <= MAX_TICKERS:
        raise DownloadError(f"Choose from 1 to {MAX_TICKERS} tickers, such as ^GSPC and ^N225.")
    if start and end and start > end:
        raise DownloadError(f"The start ({start}) is after the end ({end}). Swap them.")
    with _cache_lock:
        found: dict[str, Series | str] = {
            t: kept for t in wanted if (kept := _cache.get((t, start, end))) is not None
        }
    if missing := [t for t in wanted if t not in found]:
        found |= _fetch_all(missing, start, end, session, deadline)
    series = tuple(outcome for t in wanted if isinstance(outcome := found[t], Series))
    causes: dict[str, list[str]] = {}
    for ticker in wanted:
        if isinstance(cause := found[ticker], str):
            causes.setdefault(cause, []).append(ticker)
    problems = tuple(f"{', '.join(names)}: {cause}" for cause, names in causes.items())
    if not series:
        raise DownloadError(" ".join(problems))
    note = f"Adjusted daily closes from Yahoo Finance, downloaded on {date.today()}."
    return Dataset(series, "Yahoo Finance", (note, TERMS), problems)


def _fetch_all(
    tickers: list[str], start: date | None, end: date | None, session: Any, deadline: float
) -> dict[str, Series | str]:
    stop = time.monotonic() + deadline
    # yfinance also remembers failed replies, which would make a retry fail without trying.
    _yfinance().data.YfData.cache_get.cache_clear()
    waiting: queue.SimpleQueue[str | None] = queue.SimpleQueue()
    for item in (*tickers, *[None] * _THREADS):
        waiting.put(item)
    late = f"Yahoo did not answer within {deadline:g} seconds. Check the network, then try again."
    found: dict[str, Series | str] = dict.fromkeys(tickers, late)

    def work() -> None:
        while (ticker := waiting.get()) and time.monotonic() < stop:
            found[ticker] = outcome = _fetch(ticker, start, end, session)
            if isinstance(outcome, Series):
                with _cache_lock:
                    _cache[ticker, start, end] = outcome

    # Daemons: a request cannot be cancelled, and must not hold up the answer or the exit.
    threads = [threading.Thread(target=work, daemon=True) for _ in range(_THREADS)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(max(stop - time.monotonic(), 0))
    return dict(found)


@cache
def _yfinance() -> Any:
    import yfinance

    yfinance.config.debug.hide_exceptions = False
    logging.getLogger("yfinance").setLevel(logging.CRITICAL)
    # Its default is under the home folder, which a container may not let it write.
    folder = tempfile.mkdtemp(prefix="copasym-yahoo-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    yfinance.set_tz_cache_location(folder)
    return yfinance


_UNKNOWN = (
    "Yahoo does not know this ticker. Check its spelling; an index starts with ^, as in ^GSPC."
)
_NO_PRICES = "Yahoo has no prices for it in this period. Choose other dates."
_SERVER = "Yahoo's server gave an error. Try again in a few minutes, or load a file."


def _fetch(ticker: str, start: date | None, end: date | None, session: Any) -> Series | str:
    """The series, or why there is none."""
    # The ticker becomes part of a URL.
    if not re.fullmatch(r"[A-Z0-9^][A-Z0-9^.=&_-]{0,24}", ticker):
        return "This is not a ticker. Use letters and digits with ^ . = or -, as in ^GSPC."
    yfinance = _yfinance()
    # Yahoo's end is exclusive.
    span = {"start": start or date(1927, 1, 1), "end": (end or date.today()) + timedelta(days=1)}
    try:
        try:
            history = yfinance.Ticker(ticker, session=session).history(
                **{key: day.isoformat() for key, day in span.items()}, timeout=_REQUEST_SECONDS
            )
        except yfinance.exceptions.YFTickerMissingError as error:
            return _why_missing(ticker, error)
    except yfinance.exceptions.YFRateLimitError:
        return "Yahoo's rate limit was reached. Wait a few minutes, then try again."
    except Exception as error:
        # A reply that is not JSON raises an OSError too.
        if isinstance(error, OSError) and not isinstance(error, ValueError):
            return (
                "There is no network connection to Yahoo. Check the network or proxy, or load a "
                "file."
            )
        return _SERVER
    closes = history["Close"].astype("float64")
    closes = closes[np.isfinite(closes)]
    if closes.empty:
        return _NO_PRICES
    # Exchange-local midnights: converting to UTC would move Tokyo back a day.
    closes.index = closes.index.tz_localize(None).normalize().rename(None)
    closes = closes[~closes.index.duplicated(keep="last")].sort_index().rename(None)
    return Series(ticker, closes, "prices", "Yahoo Finance")


def _why_missing(ticker: str, error: Exception) -> str:
    """yfinance calls a ticker missing whatever the reply's status was, so ask for the status."""
    yfinance = _yfinance()
    url = f"{yfinance.const._BASE_URL_}/v8/finance/chart/{ticker}"
    params = {"range": "1d", "interval": "1d"}
    status = yfinance.data.YfData().get(url, params, timeout=_REQUEST_SECONDS).status_code
    if status == 404:
        return _UNKNOWN
    if status >= 400 or re.search(r"status_code|(?i:internal|server|unavailable)", str(error)):
        return _SERVER
    return _UNKNOWN if isinstance(error, yfinance.exceptions.YFTzMissingError) else _NO_PRICES

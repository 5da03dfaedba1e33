"""Daily closes from Yahoo Finance, through yfinance."""

import os
import queue
import re
import threading
import time
from collections.abc import Iterable
from datetime import date
from typing import Any

from cachetools import TTLCache

from copasym_data.corrections import stale_warnings
from copasym_data.errors import CopasymError
from copasym_data.scalars import as_date
from copasym_data.series import Dataset
from copasym_data.yahoo import traffic
from copasym_data.yahoo.history import Closes, fetch
from copasym_data.yahoo.tickers import BASKETS, INDICES

__all__ = ["BASKETS", "INDICES", "DownloadError", "download", "downloads_enabled", "pause_notice"]

TERMS = "Yahoo's terms allow personal use only. Check them before using its data for a firm."
# For the whole download. One failing ticker alone can cost yfinance ten requests.
DEADLINE_SECONDS = 20.0
CACHE_SECONDS = 3600
MAX_TICKERS = 50
_THREADS = 4
_STILL_OPEN = "The market was still open, so the latest price is no close and was left out."

_cache: TTLCache[tuple[str, date | None, date | None], Closes] = TTLCache(200, CACHE_SECONDS)
_cache_lock = threading.Lock()


class DownloadError(CopasymError):
    """Nothing could be downloaded."""


def downloads_enabled() -> bool:
    """Whether downloads are on. COPASYM_DOWNLOADS=off switches them off."""
    return os.environ.get("COPASYM_DOWNLOADS", "on").lower() not in ("off", "0", "false", "no")


def pause_notice(session: Any = None) -> str:
    """Why downloads are held back after a rate limit, and for how long.

    Parameters
    ----------
    session : requests.Session, optional
        The one that was given to `download`.

    Returns
    -------
    str
        Empty while downloads are not held back.
    """
    advice = traffic.wait_advice(session)
    return advice and (
        "Downloads are paused, because an earlier one reached Yahoo's rate limit, which everyone "
        f"who uses this server shares. {advice}"
    )


def download(
    tickers: str | Iterable[str],
    start: date | str | None = None,
    end: date | str | None = None,
    *,
    session: Any = None,
    deadline: float = DEADLINE_SECONDS,
) -> Dataset:
    """Download adjusted daily closes from Yahoo Finance, whose terms allow personal use only.

    Parameters
    ----------
    tickers : str or list of str
        Up to 50, as Yahoo spells them: ``"MSFT"``, ``"MSFT, AAPL"`` or ``["^GSPC", "^N225"]``.
        An ISIN gives the listing that Yahoo finds for it, and a note names that.
    start, end : date or str, optional
        Both count. By default, all that Yahoo has.
    session : requests.Session, optional
        The session for yfinance to use.
    deadline : float
        After this many seconds, the download ends with what has arrived.

    Returns
    -------
    Dataset
        One series of prices for each ticker. A ticker that fails becomes one of its `warnings`,
        as does a price that was left out because its market was still open. Each series has the
        `currency` that Yahoo states. `corrections.shift_stale_closes` cures closes that a warning
        says are a day old.

    Raises
    ------
    CopasymError
        If no ticker could be downloaded.
    """
    if not downloads_enabled():
        raise DownloadError("Downloads are switched off on this server. Load a file instead.")
    wanted, first, last = _tickers(tickers), as_date(start, "start"), as_date(end, "end", last=True)
    if first and last and first > last:
        raise DownloadError(f"The start ({first}) is after the end ({last}). Swap them.")
    with _cache_lock:
        found: dict[str, Closes | str] = {
            t: kept for t in wanted if (kept := _cache.get((t, first, last))) is not None
        }
    if missing := [t for t in wanted if t not in found]:
        found |= _fetch_all(missing, first, last, session, deadline)
    series = tuple(outcome.series for t in wanted if isinstance(outcome := found[t], Closes))
    causes: dict[str, list[str]] = {}
    for ticker in wanted:
        if isinstance(outcome := found[ticker], str):
            causes.setdefault(outcome, []).append(ticker)
        elif outcome.still_open:
            causes.setdefault(_STILL_OPEN, []).append(ticker)
    problems = tuple(f"{', '.join(names)}: {cause}" for cause, names in causes.items())
    if not series:
        raise DownloadError(" ".join(problems))
    note = f"Adjusted daily closes from Yahoo Finance, downloaded on {date.today()}."
    listings = [
        f"{ticker} is Yahoo's {outcome.symbol}, which may be one of several listings."
        for ticker in wanted
        if isinstance(outcome := found[ticker], Closes) and outcome.symbol != ticker
    ]
    warnings = (*problems, *stale_warnings(series))
    return Dataset(series, "Yahoo Finance", (note, *listings, TERMS), warnings)


def _tickers(given: str | Iterable[str]) -> list[str]:
    words = re.split(r"[\s,;]+", given) if isinstance(given, str) else given
    cleaned = [str(word).strip().upper() for word in words] if isinstance(words, Iterable) else []
    wanted = list(dict.fromkeys(filter(None, cleaned)))
    if not 1 <= len(wanted) <= MAX_TICKERS:
        raise DownloadError(f"Choose from 1 to {MAX_TICKERS} tickers, such as ^GSPC and ^N225.")
    return wanted


def _fetch_all(
    tickers: list[str], start: date | None, end: date | None, session: Any, deadline: float
) -> dict[str, Closes | str]:
    if paused := pause_notice(session):
        return dict.fromkeys(tickers, paused)
    stop = time.monotonic() + deadline
    # yfinance also remembers failed replies, which would make a retry fail without trying.
    traffic.library().data.YfData.cache_get.cache_clear()
    session, shared = traffic.watched(session), traffic.Traffic()
    waiting: queue.SimpleQueue[str | None] = queue.SimpleQueue()
    for item in (*tickers, *[None] * _THREADS):
        waiting.put(item)
    found: dict[str, Closes | str] = {}

    def work() -> None:
        while (ticker := waiting.get()) and not (shared.limited or shared.abandoned):
            found[ticker] = outcome = fetch(ticker, start, end, session, shared)
            if isinstance(outcome, Closes):
                with _cache_lock:
                    _cache[ticker, start, end] = outcome

    # Daemons: a request cannot be cancelled, and must not hold up the answer or the exit.
    threads = [threading.Thread(target=work, daemon=True) for _ in range(_THREADS)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(max(stop - time.monotonic(), 0))
    late = f"Yahoo did not answer within {deadline:g} seconds. Check the network, then try again."
    arrived = dict.fromkeys(tickers, traffic.RATE_LIMIT if shared.limited else late) | dict(found)
    shared.abandoned = True
    if traffic.RATE_LIMIT not in arrived.values():
        return arrived
    traffic.pause(session, shared.pause)
    limited = f"{traffic.RATE_LIMIT} {traffic.wait_advice(session)}".strip()
    return {t: limited if got == traffic.RATE_LIMIT else got for t, got in arrived.items()}

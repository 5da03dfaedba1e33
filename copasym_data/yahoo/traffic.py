"""Watching the requests that yfinance makes.

It retries after a rate limit, and reports most failures as a missing ticker. So each request is
seen here first: to stop when Yahoo says so, and to know what really went wrong.
"""

import logging
import math
import re
import threading
import time
from dataclasses import dataclass
from functools import cache
from typing import Any

# Yahoo limits an address, and so a whole server. Asking again at once would prolong the limit.
PAUSE_SECONDS = 120
_LONGEST_PAUSE = 3600
RATE_LIMIT = "Yahoo's rate limit was reached."
_UNKNOWN_ISIN = "Yahoo does not know this ISIN. Check it, or give its ticker, such as SAP.DE."
UNKNOWN = (
    "Yahoo does not know this ticker. Check its spelling; an index starts with ^, as in ^GSPC."
)
NO_PRICES = "Yahoo has no prices for it in this period. Choose other dates."
_SERVER = "Yahoo's server gave an error. Try again in a few minutes, or load a file."
_OFFLINE = "There is no network connection to Yahoo. Check the network or proxy, or load a file."
_CERTIFICATE = (
    "Yahoo's certificate could not be verified. If your network inspects secure traffic, set "
    "CURL_CA_BUNDLE to its certificate file; or load a file."
)
_REFUSED = (
    "The request was refused with status {}, most likely by a proxy or firewall. Check the proxy's "
    "sign-in and ask for yahoo.com to be allowed, or load a file."
)
_REFUSALS = (403, 407)


@dataclass
class Traffic:
    """What the threads of one download share."""

    limited: bool = False
    # Prices come without a cookie too, so a limit on cookies ends only the asking for them.
    cookies_limited: bool = False
    abandoned: bool = False
    # The seconds that Yahoo asked to be left alone for, or else our own pause.
    pause: float = PAUSE_SECONDS


@dataclass
class Attempt:
    """What became of the last request for one ticker's prices."""

    traffic: Traffic
    status: int = 200


_thread = threading.local()
_lock = threading.Lock()


@cache
def library() -> Any:
    import yfinance

    yfinance.config.debug.hide_exceptions = False
    logging.getLogger("yfinance").setLevel(logging.CRITICAL)
    # Its caches on disk break every download once their folder is read-only or cleaned away.
    yfinance.cache.get_tz_cache().dummy = True
    yfinance.cache.get_cookie_cache().dummy = True
    yfinance.cache.get_isin_cache().dummy = True
    return yfinance


@cache
def _own_session() -> Any:
    return library().data.new_session()


def watched(session: Any) -> Any:
    """The session, or our own. Requests that are no part of a download pass as they are."""
    with _lock:
        session = session or _own_session()
        if not getattr(session, "copasym_watched", False):
            send = session.request
            session.request = lambda method, url, **more: _request(send, method, url, **more)
            session.copasym_watched = True
    return session


def pause(session: Any, seconds: float) -> None:
    """Hold back every download through this session, whoever asks for it."""
    session.copasym_resumes = time.monotonic() + seconds


def wait_advice(session: Any) -> str:
    """How long downloads are still held back, or "" if they are not."""
    if session is None and not _own_session.cache_info().currsize:
        return ""
    left = getattr(session or _own_session(), "copasym_resumes", -math.inf) - time.monotonic()
    if left <= 0:
        return ""
    wait = (
        f"{math.ceil(left / 60)} minutes" if left > 90 else f"{10 * math.ceil(left / 10)} seconds"
    )
    return f"Try again in {wait}, or load a file."


def begin(traffic: Traffic) -> Attempt:
    """This thread's next requests are for a new ticker."""
    _thread.attempt = Attempt(traffic)
    return _thread.attempt


def _request(send: Any, method: str, url: str, **more: Any) -> Any:
    attempt: Attempt | None = getattr(_thread, "attempt", None)
    if attempt is None:
        return send(method, url, **more)
    traffic, for_prices = attempt.traffic, "/chart/" in url or url.endswith("/search")
    stop = library().exceptions.YFRateLimitError()
    if traffic.limited or traffic.abandoned or (traffic.cookies_limited and not for_prices):
        raise stop
    reply = send(method, url, **more)
    if reply.status_code == 429:
        traffic.cookies_limited = True
        traffic.limited |= for_prices
        if (asked := reply.headers.get("Retry-After", "")).isdecimal():
            traffic.pause = min(int(asked), _LONGEST_PAUSE)
        raise stop
    if for_prices or reply.status_code in _REFUSALS:
        attempt.status = reply.status_code
    return reply


def cause(error: Exception, attempt: Attempt) -> str:
    """Why a ticker has no prices, with the cure."""
    errors = library().exceptions
    if isinstance(error, errors.YFRateLimitError):
        return RATE_LIMIT
    # A reply that is not JSON raises an OSError too.
    if isinstance(error, OSError) and not isinstance(error, ValueError):
        return _connection_cause(error)
    if attempt.status in _REFUSALS:
        return _REFUSED.format(attempt.status)
    if attempt.status == 404:
        return UNKNOWN
    if attempt.status == 200 and str(error).startswith("Invalid ISIN"):
        return _UNKNOWN_ISIN
    missing = isinstance(error, errors.YFTickerMissingError)
    blames_server = re.search(r"status_code|(?i:internal|server|unavailable)", str(error))
    # Yahoo answers 400 for a period before a ticker's first price.
    if not missing or attempt.status > 400 or blames_server:
        return _SERVER
    return UNKNOWN if isinstance(error, errors.YFTzMissingError) else NO_PRICES


def _connection_cause(error: OSError) -> str:
    """By name and text, which requests and curl have in common where their classes differ."""
    names, text = {kind.__name__ for kind in type(error).__mro__}, str(error)
    if "SSLError" in names or "certificate" in text.lower():
        return _CERTIFICATE
    if refusal := re.search(r"(?i)(?:tunnel|proxy).*\b(40[37])\b", text):
        return _REFUSED.format(refusal[1])
    return _OFFLINE

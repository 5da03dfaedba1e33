"""One bounded cache for all visitors.

Keys are fingerprints of the content, so a visitor can only ever reach results of data that they
have loaded themselves. An entry knows whose work has used it, and goes with the last of them.
"""

import hashlib
import threading
from collections.abc import Callable, Hashable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar
from weakref import WeakKeyDictionary, ref

import pandas as pd
from cachetools import LRUCache, TTLCache

from copasym_core.margins.filters import FilterSpec, Margin, filter_margin
from copasym_core.workflow.pair import Pair, prepare_pair
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.settings import Settings
from copasym_data.series import Dataset, Series, index_numbers

if TYPE_CHECKING:
    from copasym_app.server.store import Work
    from copasym_core.workflow.models.modelling import Modelling

Result = TypeVar("Result")

# Entries are weighed by their rows, and a small one counts as this many, so at most 100 are kept.
BUDGET_ROWS, _LEAST_ROWS = 3_000_000, 30_000
KEEP_SECONDS = 3600
# Charts and tables for each result.
_MOST_MADE = 24

# The work on whose behalf this thread computes.
user: ContextVar["Work | None"] = ContextVar("user", default=None)


@dataclass
class _Entry:
    result: Any
    rows: int
    users: set["Work"] = field(default_factory=set)


_entries: TTLCache[Hashable, _Entry] = TTLCache(
    BUDGET_ROWS, KEEP_SECONDS, getsizeof=lambda entry: entry.rows
)
_lock = threading.Lock()
_made: WeakKeyDictionary[object, LRUCache[Hashable, Any]] = WeakKeyDictionary()


def remember(key: Hashable, compute: Callable[[], Result], rows: int = 0) -> Result:
    with _lock:
        entry = _entries.get(key)
    if entry is None:
        entry = _Entry(compute(), min(max(rows, _LEAST_ROWS), BUDGET_ROWS // 4))
    work = user.get()
    with _lock:
        # The visitor may have asked to be forgotten while this was computed.
        if work and work.ended:
            return entry.result
        entry = _entries.setdefault(key, entry)
        if work:
            entry.users.add(work)
    return entry.result


def made(build: Callable[..., Result], result: object, *args: object, **options: object) -> Result:
    """`build(result, ...)`, worked out once and freed with `result`, to which it must not refer."""
    key = build, _weakly(args), tuple(options.items())
    with _lock:
        kept = _made.setdefault(result, LRUCache(_MOST_MADE))
        if key in kept:
            return kept[key]
    product = build(result, *args, **options)
    with _lock:
        kept[key] = product
    return product


def _weakly(value: object) -> Hashable:
    """A key that keeps no result alive, since one might refer to the key's owner."""
    if isinstance(value, list | tuple):
        return tuple(map(_weakly, value))
    return value if isinstance(value, str | int | float | None) else ref(value)


def release(work: "Work") -> None:
    """Drop every result that no other work has used."""
    with _lock:
        _entries.expire()
        for key in list(_entries):
            if entry := _entries.get(key):
                entry.users.discard(work)
                if not entry.users:
                    _entries.pop(key, None)


def expire() -> None:
    """Free the results that are past their time. The cache does so only when it is written to."""
    with _lock:
        _entries.expire()


def margin(name: str, moves: pd.Series, spec: FilterSpec) -> Margin:
    digest = hashlib.sha256(index_numbers(moves.index).tobytes() + moves.to_numpy().tobytes())
    key = ("margin", name, spec, digest.digest())
    return remember(key, lambda: filter_margin(name, moves, spec), len(moves))


def analysis(data: Dataset, settings: Settings) -> Analysis:
    names = settings.pair or data.default_pair
    series = [data[name] for name in names]
    key = "analysis", _key(series, settings)
    rows = max(len(s.values) for s in series)
    return remember(key, lambda: Analysis(prepare_pair(data, settings, fit=margin)), rows)


def pair_key(pair: Pair) -> Hashable:
    return _key(pair.series, pair.settings)


def _key(series: Sequence[Series], settings: Settings) -> Hashable:
    return *((s.fingerprint, s.source) for s in series), replace(settings, pair=())


def modelling(pair: Pair) -> "Modelling":
    from copasym_core.workflow.models.modelling import Modelling

    return remember(("modelling", pair_key(pair)), lambda: Modelling(pair), pair.n)

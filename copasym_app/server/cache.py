"""One bounded cache for all visitors.

Keys are fingerprints of the content, so a visitor can only ever reach results of data that they
have loaded themselves.
"""

import hashlib
import threading
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd
from cachetools import TTLCache

from copasym_core.margins.filters import FilterSpec, Margin, filter_margin
from copasym_core.workflow.analysis import Analysis
from copasym_core.workflow.pair import Pair, prepare_pair
from copasym_core.workflow.settings import Settings
from copasym_data.series import Dataset, Series, index_numbers

if TYPE_CHECKING:
    from copasym_core.workflow.modelling import Modelling

Result = TypeVar("Result")

# Entries are weighed by their rows, and a small one counts as this many, so at most 100 are kept.
BUDGET_ROWS, _LEAST_ROWS = 3_000_000, 30_000
KEEP_SECONDS = 3600

_entries: TTLCache[Hashable, tuple[Any, int]] = TTLCache(
    BUDGET_ROWS, KEEP_SECONDS, getsizeof=lambda entry: entry[1]
)
_lock = threading.Lock()


def remember(key: Hashable, compute: Callable[[], Result], rows: int = 0) -> Result:
    with _lock:
        entry = _entries.get(key)
    if entry is None:
        entry = compute(), min(max(rows, _LEAST_ROWS), BUDGET_ROWS // 4)
        with _lock:
            entry = _entries.setdefault(key, entry)
    return entry[0]


def margin(name: str, moves: pd.Series, spec: FilterSpec) -> Margin:
    digest = hashlib.sha256(index_numbers(moves.index).tobytes() + moves.to_numpy().tobytes())
    key = ("margin", name, spec, digest.digest())
    return remember(key, lambda: filter_margin(name, moves, spec), len(moves))


def analysis(data: Dataset, settings: Settings) -> Analysis:
    names = settings.pair or tuple(data.names[:2])
    series = [data[name] for name in names]
    key = "analysis", _key(series, settings)
    rows = max(len(s.values) for s in series)
    return remember(key, lambda: Analysis(prepare_pair(data, settings, fit=margin)), rows)


def pair_key(pair: Pair) -> Hashable:
    return _key(pair.series, pair.settings)


def _key(series: Sequence[Series], settings: Settings) -> Hashable:
    return *((s.fingerprint, s.source) for s in series), replace(settings, pair=())


def modelling(pair: Pair) -> "Modelling":
    from copasym_core.workflow.modelling import Modelling

    return remember(("modelling", pair_key(pair)), lambda: Modelling(pair), pair.n)

"""About how much memory a visitor's work takes."""

import sys
from collections.abc import Mapping

import numpy as np
import pandas as pd

# Of a longer collection, such as a screen's results, an even sample of this size is weighed.
_MOST_ITEMS = 2000


def weigh(value: object) -> int:
    """Bytes in arrays, tables, containers and Copasym's own objects. Each counts once."""
    return _weigh(value, {})


def _weigh(value: object, seen: dict[int, object]) -> int:
    if id(value) in seen:
        return 0
    # Held, so that no other object takes its id meanwhile.
    seen[id(value)] = value
    if isinstance(value, np.ndarray):
        return _weigh(value.base, seen) if isinstance(value.base, np.ndarray) else value.nbytes
    if isinstance(value, pd.Series):
        return value.nbytes + value.index.nbytes
    if isinstance(value, pd.DataFrame):
        return int(value.memory_usage(deep=True).sum())
    parts = _parts(value)
    step = len(parts) // _MOST_ITEMS + 1
    return sys.getsizeof(value) + step * sum(_weigh(part, seen) for part in parts[::step])


def _parts(value: object) -> list[object]:
    if isinstance(value, Mapping):
        return [*value.keys(), *value.values()]
    if isinstance(value, list | tuple | set | frozenset):
        return list(value)
    if type(value).__module__.startswith("copasym_"):
        return list(getattr(value, "__dict__", {}).values())
    return []

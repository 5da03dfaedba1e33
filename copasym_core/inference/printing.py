"""Any dataclass as a short table, with its arrays and its nested results summarised."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
import pandas as pd

_MOST_LINES = 12
_WIDTH = 76
# A longer array or list is summarised.
_MOST_ITEMS = 4


def short_table(result: Any, names: Sequence[str] = ()) -> str:
    """The class's name, then one line for each of `names`, or by default for each field."""
    names = names or _field_names(result)
    room = _MOST_LINES - 1 if len(names) < _MOST_LINES else _MOST_LINES - 2
    rows = {name: _brief(getattr(result, name)) for name in names[:room]}
    if names[room:]:
        rows["also"] = ", ".join(names[room:])
    width = max(map(len, rows), default=0)
    lines = [f"  {name:<{width}}  {_cut(text)}" for name, text in rows.items()]
    return "\n".join([type(result).__name__, *lines])


def _field_names(result: Any) -> list[str]:
    return [field.name for field in fields(result) if field.repr and field.name[0] != "_"]


def _brief(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return f"{value:,.0f}" if 1e4 <= abs(float(value)) < 1e15 else f"{value:.4g}"
    if isinstance(value, pd.DataFrame):
        return f"table of {len(value):,} rows: {', '.join(map(str, value.columns))}"
    if isinstance(value, pd.DatetimeIndex) and len(value):
        return f"{len(value):,} dates, {value.min():%Y-%m-%d} to {value.max():%Y-%m-%d}"
    if isinstance(value, np.ndarray | pd.Series | pd.Index):
        return _brief_array(np.asarray(value))
    if isinstance(value, Mapping):
        return ", ".join(f"{key}: {_brief(item)}" for key, item in value.items()) or "{}"
    if is_dataclass(value):
        plain = [n for n in _field_names(value) if isinstance(getattr(value, n), str | int | float)]
        parts = [f"{name}={_brief(getattr(value, name))}" for name in plain[:_MOST_ITEMS]]
        return f"{type(value).__name__}({', '.join(parts) or '…'})"
    if isinstance(value, list | tuple):
        more = f", … {len(value):,} in all" if len(value) > _MOST_ITEMS else ""
        return f"({', '.join(map(_brief, value[:_MOST_ITEMS]))}{more})"
    return str(value)


def _brief_array(array: np.ndarray) -> str:
    if array.ndim <= 1 and array.size <= _MOST_ITEMS:
        return _brief(array.tolist())
    size = " × ".join(f"{length:,}" for length in array.shape) + " values"
    if array.dtype.kind == "b":
        return f"{size}, {array.sum():,} true"
    finite = array[np.isfinite(array)] if array.dtype.kind in "fiu" else array[:0]
    return f"{size}, {_brief(finite.min())} to {_brief(finite.max())}" if finite.size else size


def _cut(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _WIDTH else line[: _WIDTH - 1] + "…"

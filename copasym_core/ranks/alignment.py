"""A script's columns, in whatever container, as checked columns whose rows match."""

from collections.abc import Iterable, Mapping, Sequence, Sized
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from copasym_data.arrays import Floats
from copasym_data.errors import AlignmentWarning, CopasymError, warn
from copasym_data.labels import as_floats
from copasym_data.series import MIN_ROWS

# Each column, after what a message calls it.
Named = list[tuple[str, Any]]


def as_column(values: ArrayLike, label: str) -> Floats:
    """One column of finite numbers, long enough to test."""
    data = as_floats(values, label)
    if data.ndim == 2 and data.shape[1] == 1:
        data = data[:, 0]
    if data.ndim != 1:
        raise CopasymError(f"{label} has shape {data.shape}. Pass a single column.")
    if len(data) < MIN_ROWS:
        raise CopasymError(f"{label} has only {len(data)} rows. At least {MIN_ROWS} are needed.")
    if not np.isfinite(data).all():
        raise CopasymError(
            f"{label} holds missing or infinite values. Drop those rows from every column first, "
            "as DataFrame.dropna() does."
        )
    return data


def value_pair(x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    """Check and align the two columns of a test that needs more than their ranks."""
    first, second = (as_column(column, label) for label, column in aligned([("x", x), ("y", y)]))
    check_lengths(("x", "y"), (first, second))
    for label, column in (("x", first), ("y", second)):
        if not np.ptp(column):
            raise CopasymError(f"{label} is constant. Choose a series that varies.")
    return first, second


def named_columns(columns: Any) -> Named:
    """The columns of a DataFrame, a mapping, a list or an array."""
    if isinstance(columns, np.ndarray) and columns.ndim == 2:
        columns = _series_first(columns)
    if isinstance(columns, pd.DataFrame | Mapping):
        named = [(f"“{name}”", column) for name, column in columns.items()]
    elif isinstance(columns, Iterable) and not isinstance(columns, str):
        named = [(f"Series {k}", column) for k, column in enumerate(columns, 1)]
    else:
        named = []
    if len(named) < 2 or np.isscalar(named[0][1]):
        raise CopasymError("At least two series are needed. Pass a DataFrame or a list of columns.")
    return named


def _series_first(array: np.ndarray) -> np.ndarray:
    height, width = array.shape
    if height <= width:
        return array
    if width < MIN_ROWS:
        return array.T
    raise CopasymError(
        f"An array of shape {array.shape} could be {width:,} series or {height:,}. Pass "
        "pd.DataFrame(array) if each column is a series, or list(array) if each row is."
    )


def aligned(named: Named) -> Named:
    """The columns, with pandas ones that have the same labels put in the same order.

    Where the labels differ, the script may mean a lag, so the rows stay paired by position.
    """
    labelled = [(label, c.index) for label, c in named if isinstance(c, pd.Series | pd.DataFrame)]
    if all(index.equals(labelled[0][1]) for _, index in labelled[1:]):
        return named
    first, order = labelled[0]
    for label, index in labelled[1:]:
        if len(index) != len(order):
            return named
        if not (order.is_unique and order.isin(index).all()) or len(labelled) < len(named):
            warn(
                f"{first} and {label} have different labels, and were paired by position. To pair "
                "them by label, use pd.concat([...], axis=1).dropna() first. If a lag is meant, "
                "pass arrays, from .to_numpy().",
                AlignmentWarning,
            )
            return named
    if isinstance(order, pd.DatetimeIndex):
        order = order.sort_values()
    return [(label, column.reindex(order)) for label, column in named]


def check_lengths(labels: Sequence[str], columns: Sequence[Sized]) -> None:
    for label, column in zip(labels, columns, strict=True):
        if len(column) != len(columns[0]):
            raise CopasymError(
                f"{labels[0]} has {len(columns[0]):,} rows and {label} has {len(column):,}. Pass "
                "columns of the same length: pd.concat([...], axis=1).dropna() keeps shared dates."
            )

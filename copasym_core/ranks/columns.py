"""The door for columns: arrays, lists and pandas objects become checked rows that match."""

import numpy as np
from numpy.typing import ArrayLike

from copasym_core.arrays import Floats
from copasym_core.errors import CopasymError
from copasym_data.alignment import aligned, check_lengths
from copasym_data.labels import as_floats
from copasym_data.series import MIN_ROWS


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

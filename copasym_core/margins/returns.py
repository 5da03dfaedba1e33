"""From a series as it was loaded to its moves: returns, differences or the values themselves."""

from typing import Literal

import numpy as np
import pandas as pd

from copasym_core.errors import CopasymError
from copasym_data.series import Series

Frequency = Literal["daily", "weekly", "monthly"]
_PERIODS = {"weekly": "W-SUN", "monthly": "M"}


def moves(series: Series, values: pd.Series, frequency: Frequency) -> pd.Series:
    """One move for each row of `values`, a part of the series, or for each week or month.

    Returns come out as fractions. The first move of prices or levels is NaN.
    """
    if series.kind == "prices":
        _check_positive(series.name, values)
    if series.kind == "percent":
        values = values / 100
    if frequency != "daily":
        values = _by_period(series, values, frequency)
    # Rounding keeps equal moves tied, where the last bit of a division would rank them.
    if series.kind == "prices":
        return np.log(values / values.shift()).round(13)
    if series.kind == "levels":
        unit = 10.0 ** np.ceil(np.log10(values.abs().max() or 1.0))
        return (values.diff() / unit).round(13) * unit
    return values


def _check_positive(name: str, prices: pd.Series) -> None:
    bad = prices[prices <= 0]
    if len(bad):
        first = bad.index[0]
        where = f"on {first:%Y-%m-%d}" if isinstance(first, pd.Timestamp) else f"in row {first + 1}"
        raise CopasymError(
            f"“{name}” has a price at or below zero ({bad.iloc[0]:g} {where}, {len(bad):,} in "
            "all), "
            "so its returns are undefined. Correct the price, leave those dates out, or read the "
            "series as levels (differences) or as returns."
        )


def _by_period(series: Series, values: pd.Series, frequency: Frequency) -> pd.Series:
    if not series.dated:
        raise CopasymError(f"“{series.name}” has no dates, so it has no {frequency} returns.")
    ends = values.index.to_period(_PERIODS[frequency]).end_time.normalize()
    if frequency == "weekly":
        ends -= pd.Timedelta(days=2)
    compounded = series.kind in ("returns", "percent")
    result = (1 + values).groupby(ends).prod() - 1 if compounded else values.groupby(ends).last()
    # Daily data that stops midway leaves a stub, which is no whole week or month.
    missing = len(pd.bdate_range(values.index[-1].normalize(), ends[-1], inclusive="right"))
    daily = len(values) > (3 if frequency == "weekly" else 10) * len(result)
    return result[:-1] if daily and missing > (1 if frequency == "weekly" else 2) else result

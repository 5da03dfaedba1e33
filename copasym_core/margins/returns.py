"""From a series as it was loaded to its moves: returns, differences or the values themselves."""

from typing import Literal

import numpy as np
import pandas as pd

from copasym_core.errors import CopasymError
from copasym_data.corrections import describe_prices, stray_nonpositive
from copasym_data.series import Series

Frequency = Literal["daily", "weekly", "monthly"]
_PERIODS = {"weekly": "W-SUN", "monthly": "M"}


class NonPositivePriceError(CopasymError):
    """A stray price at or below zero, which `corrections.drop_nonpositive` leaves out."""


def moves(series: Series, values: pd.Series, frequency: Frequency) -> pd.Series:
    """One move for each row of `values`, a part of the series, or for each week or month.

    Parameters
    ----------
    series : Series
    values : pandas.Series
    frequency : "daily", "weekly" or "monthly"

    Returns
    -------
    pandas.Series
        Returns are fractions, and log returns where `series.moves_in_logs`. The first move of
        prices or levels is NaN.
    """
    if series.kind == "prices":
        _check_positive(series, values)
    if series.kind in ("percent", "log-percent"):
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


def _check_positive(series: Series, prices: pd.Series) -> None:
    bad = prices[prices <= 0]
    if not len(bad):
        return
    problem = (
        f"“{series.name}” has a price at or below zero ({describe_prices(bad)}), so its returns "
        "are undefined."
    )
    if len(stray_nonpositive(series)):
        days = "that day" if len(bad) == 1 else "those days"
        raise NonPositivePriceError(
            f"{problem} Leave {days} out, on the Data page or with --drop-nonpositive."
        )
    raise CopasymError(
        f"{problem} So many cannot be slips. If it holds returns, or is a yield or a spread, read "
        "it as returns or as levels, on the Data page or with --input."
    )


def compound(series: Series, returns: pd.Series, periods: pd.Index) -> pd.Series:
    """One return for each period, from returns as fractions and the period that each falls in."""
    if series.moves_in_logs:
        return returns.groupby(periods).sum()
    grouped = (1 + returns).groupby(periods)
    # A lone return stays as it is to the last bit, and so keeps its ties.
    return (grouped.prod() - 1).where(grouped.size() > 1, returns.groupby(periods).last())


def _by_period(series: Series, values: pd.Series, frequency: Frequency) -> pd.Series:
    if not series.dated:
        raise CopasymError(f"“{series.name}” has no dates, so it has no {frequency} returns.")
    ends = values.index.to_period(_PERIODS[frequency]).end_time.normalize()
    if frequency == "weekly":
        ends -= pd.Timedelta(days=2)
    result = compound(series, values, ends) if series.holds_returns else values.groupby(ends).last()
    # Daily data that stops midway leaves a stub, which is no whole week or month.
    missing = len(pd.bdate_range(values.index[-1].normalize(), ends[-1], inclusive="right"))
    daily = len(values) > (3 if frequency == "weekly" else 10) * len(result)
    return result[:-1] if daily and missing > (1 if frequency == "weekly" else 2) else result

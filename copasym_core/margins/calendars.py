"""Putting series on the same dates. Nothing is ever filled forward."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import reduce
from typing import Literal

import numpy as np
import pandas as pd

from copasym_core.arrays import Floats
from copasym_core.errors import CopasymError
from copasym_core.margins.returns import Frequency, compound, moves
from copasym_core.ranks.ranking import MIN_ROWS
from copasym_data.series import Series

Calendar = Literal["shared", "own"]

# What pandas can compare at any resolution.
_EARLIEST, _LATEST = date(1678, 1, 1), date(2262, 1, 1)
# No market closes for longer: Shanghai and Tokyo have shut for up to eleven days.
_LONGEST_CLOSURE = np.timedelta64(14, "D")


@dataclass(frozen=True)
class Schedule:
    """Which dates count, and between which of them returns are taken."""

    start: date | None = None
    end: date | None = None
    calendar: Calendar = "shared"
    frequency: Frequency = "daily"


def in_period(series: Series, schedule: Schedule) -> pd.Series:
    values = series.values
    if not (schedule.start or schedule.end):
        return values
    if not series.dated:
        raise CopasymError(f"“{series.name}” has no dates, so a start or end cannot apply to it.")
    # Dates as text slice whole days, so the end takes in that day's times too.
    first, last = (
        str(min(max(day, _EARLIEST), _LATEST)) if day else None
        for day in (schedule.start, schedule.end)
    )
    return values.loc[first:last]


def common_dates(group: Sequence[Series], schedule: Schedule) -> pd.Index:
    """The dates, or row numbers, on which every series has a value."""
    names = " and ".join(f"“{series.name}”" for series in group)
    if len({series.dated for series in group}) > 1:
        raise CopasymError(
            f"Of {names}, one has dates and one has none, so their rows cannot be matched. "
            "Add a date column to both."
        )
    dates = reduce(pd.Index.intersection, (in_period(s, schedule).index for s in group))
    if len(dates) > MIN_ROWS:
        return dates
    if not group[0].dated:
        raise CopasymError(
            f"{names} have too few rows: {len(dates)} together, where more than {MIN_ROWS} are "
            "needed. Load a longer sample."
        )
    spans = "; ".join(
        f"“{s.name}” runs from {s.values.index[0]:%Y-%m-%d} to {s.values.index[-1]:%Y-%m-%d}"
        for s in group
    )
    period = " in the chosen period" if schedule.start or schedule.end else ""
    problem = (
        f"have too few rows: {len(dates)} common dates{period}, where more than {MIN_ROWS} are "
        "needed"
        if len(dates)
        else f"do not overlap: they have no dates in common{period}"
    )
    raise CopasymError(f"{names} {problem} ({spans}). Load or choose a longer common period.")


def moves_on(series: Series, dates: pd.Index, schedule: Schedule) -> pd.Series:
    """The moves to filter.

    Parameters
    ----------
    series : Series
    dates : pandas.Index
        Those that the series shares with its partners.
    schedule : Schedule

    Returns
    -------
    pandas.Series
        On the shared calendar, each move runs from one shared date to the next.
    """
    values = in_period(series, schedule)
    if schedule.calendar == "own" or len(dates) >= len(values):
        return moves(series, values, schedule.frequency)
    if series.holds_returns and schedule.frequency != "daily":
        # Returns compound over all their own days in a week or month, whoever else was open.
        return moves(series, values, schedule.frequency)
    if series.holds_returns and series.dated:
        return _between(series, moves(series, values, "daily"), dates)
    return moves(series, values.loc[dates], schedule.frequency)


def _between(series: Series, returns: pd.Series, dates: pd.Index) -> pd.Series:
    """Returns compounded from each of `dates` to the next, as a coin's are over a weekend."""
    steps = np.diff(dates.to_numpy())
    usual = np.median(steps)
    if usual == np.timedelta64(1, "D") and (dates.day_of_week < 5).all():
        start = dates[0] - pd.offsets.BDay()
    else:
        start = dates[0] - usual
    returns = returns[(returns.index > start) & (returns.index <= dates[-1])]
    places = dates.searchsorted(returns.index)
    whole = compound(series, returns, dates[places])
    # Over a hole in the other's data, its next return may span the hole or only its last day.
    hole = np.append(False, steps > max(_LONGEST_CLOSURE, 2 * usual)) & (np.bincount(places) > 1)
    return whole[~hole]


def _shared(a: pd.Index, b: pd.Index) -> pd.Index:
    return a if np.array_equal(a.values, b.values) else a.intersection(b)


def align(
    columns: Sequence[pd.Series], lags: Sequence[int], spans: Sequence[bool]
) -> tuple[pd.Index, list[Floats]]:
    """The rows on which every column has a move over the same interval, after the lags.

    `spans` is false for plain values, which belong to a date and not to an interval.
    """
    dates = reduce(_shared, (column.index for column in columns))
    arrays = []
    for column, lag, spanning in zip(columns, lags, spans, strict=True):
        data = column.values
        if len(column) > len(dates):
            rows = column.index.get_indexer(dates)
            data = data[rows]
            if spanning:
                # After a day that only this series has, its move is shorter than the others'.
                data[np.diff(rows, prepend=-1) > 1] = np.nan
        shift = min(lag - min(lags), len(data))
        arrays.append(np.concatenate((np.full(shift, np.nan), data[: len(data) - shift])))
    rows = np.flatnonzero(~np.isnan(sum(arrays)))
    # A slice of dates costs far less than a selection, and is the usual case.
    unbroken = len(rows) and rows[-1] - rows[0] < len(rows)
    keep = slice(rows[0], rows[-1] + 1) if unbroken else rows
    return dates[keep], [data[keep] for data in arrays]

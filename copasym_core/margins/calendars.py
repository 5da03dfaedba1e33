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
from copasym_core.margins.returns import Frequency, moves
from copasym_core.ranks.ranking import MIN_ROWS
from copasym_data.series import Series

Calendar = Literal["shared", "own"]

# What pandas can compare at any resolution.
_EARLIEST, _LATEST = date(1678, 1, 1), date(2262, 1, 1)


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
    """The moves to filter, where `dates` are those that the series shares with its partners."""
    values = in_period(series, schedule)
    # Returns compound over all their own days in a week or month, whoever else was open.
    compounded = schedule.frequency != "daily" and series.kind in ("returns", "percent")
    if schedule.calendar == "shared" and not compounded and len(dates) < len(values):
        values = values.loc[dates]
    return moves(series, values, schedule.frequency)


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

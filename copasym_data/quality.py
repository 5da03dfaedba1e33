"""Signs that a series is not what its owner thinks. Nothing here changes the data."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from copasym_data.series import Dataset, Series

_STALE_RUN = 5
_HEAVY_TIES = 0.1
_SPLITS = np.array([2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 50, 100, 1000])


def quality_notes(data: Dataset) -> list[str]:
    notes = [note for series in data.series for note in series_notes(series)]
    dated = [series for series in data.series if series.dated]
    if len(dated) > 1:
        late = max(dated, key=lambda series: series.values.index[0])
        early = min(dated, key=lambda series: series.values.index[-1])
        shared = len(late.values.index.intersection(early.values.index))
        longest = max(len(series.values) for series in dated)
        if late is early:
            if shared < min(250, longest / 2):
                notes.append(
                    f"“{late.name}” has only {shared:,} dates, a short overlap with the rest."
                )
        elif shared < min(250, longest / 2):
            notes.append(f"“{late.name}” and “{early.name}” overlap on only {shared:,} dates.")
    return notes


def series_notes(series: Series) -> list[str]:
    if len(series.values) < 10:
        return []
    checks = (_stale(series), _jumps(series), _gaps(series), _ties(series))
    return [f"“{series.name}” {finding}" for check in checks for finding in check]


def _where(series: Series, row: int) -> str:
    label = series.values.index[row]
    return f"{label:%Y-%m-%d}" if series.dated else f"row {label + 1:,}"


def _stale(series: Series) -> Iterator[str]:
    values = series.values.to_numpy()
    unchanged = values[1:] == values[:-1]
    if series.dated:
        weekend = pd.DatetimeIndex(series.values.index).day_of_week[1:] >= 5
        if weekend.sum() > 8 and unchanged[weekend].mean() > 0.9:
            yield (
                "repeats Friday's value at weekends, so it was probably filled forward. "
                "Read it again with weekends left out."
            )
    changes = np.flatnonzero(np.concatenate(([True], ~unchanged, [True])))
    runs = np.diff(changes)
    if runs.max() >= _STALE_RUN:
        start = _where(series, changes[runs.argmax()])
        yield f"is unchanged for {runs.max():,} rows from {start}: stale, pegged or filled forward."


def _jumps(series: Series) -> Iterator[str]:
    prices = series.values.to_numpy()
    if series.kind != "prices":
        return
    if prices.min() <= 0:
        yield f"has a price at or below zero on {_where(series, int(np.argmax(prices <= 0)))}."
        return
    moves = np.diff(np.log(prices))
    size = np.abs(moves)
    large = size > max(0.2, 15 * np.median(size))
    # A bad tick jumps and comes straight back.
    back = large[:-1] & large[1:] & (np.abs(moves[:-1] + moves[1:]) < 0.2 * size[:-1])
    if back.any():
        row = int(back.argmax())
        yield (
            f"jumps {np.expm1(moves[row]):+.0%} on {_where(series, row + 1)} and comes straight "
            "back, like a bad tick. Check that price."
        )
    large[:-1] &= ~back
    large[1:] &= ~back
    for row in np.flatnonzero(large).tolist():
        off = np.abs(size[row] - np.log(_SPLITS))
        # The day's own move comes on top of a split. A rise must fit closely: the VIX can double.
        slack = np.clip(3 * np.median(size), 0.05, 0.15) if moves[row] < 0 else 0.05
        if off.min() < slack:
            yield (
                f"moves {np.expm1(moves[row]):+.0%} on {_where(series, row + 1)}, like a "
                f"{_SPLITS[off.argmin()]:g}-for-1 split. If it was one, use adjusted prices."
            )
            return


def _gaps(series: Series) -> Iterator[str]:
    if series.dated:
        days = np.diff(series.values.index.to_numpy()) / np.timedelta64(1, "D")
        if days.max() > max(14, 4 * np.median(days)):
            start = _where(series, int(days.argmax()))
            yield f"has a gap of {days.max():,.0f} days after {start}; one return spans all of it."


def _ties(series: Series) -> Iterator[str]:
    values = series.values.to_numpy()
    if series.kind in ("prices", "levels"):
        if (share := np.mean(values[1:] == values[:-1])) > _HEAVY_TIES:
            yield (
                f"does not move on {share:.0%} of its rows. So many ties make every test less sure."
            )
    elif (share := np.unique(values, return_counts=True)[1].max() / len(values)) > _HEAVY_TIES:
        yield f"has one value on {share:.0%} of its rows. So many ties make every test less sure."

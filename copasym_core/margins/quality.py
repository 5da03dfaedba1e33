"""Signs that a series is not what its owner thinks. Nothing here changes the data."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
import pandas as pd

from copasym_core.margins.faults import Fault, find_faults
from copasym_data.series import Dataset, Series

_HEAVY_TIES = 0.1
_CURES = {
    "split": " If it was one, use adjusted prices.",
    "unit": " If so, use one unit throughout.",
    "tick": " Check that price.",
}


def quality_notes(data: Dataset) -> list[str]:
    notes = series_notes(*data.series)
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


def series_notes(*group: Series, faults: Sequence[Fault] | None = None) -> list[str]:
    """Notes on series that are judged beside one another. `faults=()` leaves out the suspects."""
    alike: dict[str, dict[str, list[Fault]]] = defaultdict(lambda: defaultdict(list))
    for fault in find_faults(group) if faults is None else faults:
        alike[fault.series][fault.kind].append(fault)
    notes = []
    for series in (one for one in group if len(one.values) >= 10):
        notes += [_fault_note(some) for some in alike[series.name].values()]
        checks = (_weekends(series), _not_positive(series), _gaps(series), _ties(series))
        notes += [f"“{series.name}” {finding}" for check in checks for finding in check]
    return notes


def _fault_note(alike: Sequence[Fault]) -> str:
    """The worst of a series' faults of one kind, and how many more there are."""
    worst = max(alike, key=lambda fault: (fault.rows, abs(np.log1p(fault.move))))
    more = f" It has {len(alike) - 1:,} more like this." if alike[1:] else ""
    return f"{describe_fault(worst)}{_CURES.get(worst.kind, '')}{more}"


def describe_fault(fault: Fault) -> str:
    """What happened, and what it looks like."""
    name = f"“{fault.series}”"
    where = f"row {int(fault.date):,}" if fault.date.isdigit() else fault.date.replace("T", " ")
    if fault.kind == "stale":
        return (
            f"{name} is unchanged for {fault.rows:,} rows from {where}, like a stale, pegged or "
            "filled-forward price."
        )
    move = f"{name} {_move_words(fault.move)} {'in' if fault.date.isdigit() else 'on'} {where}"
    if fault.kind == "tick":
        back = "straight back" if fault.rows == 1 else f"back {fault.rows} rows later"
        return f"{move} and comes {back}, like a bad tick."
    return f"{move}, like {_ratio_words(fault)}."


def _move_words(move: float) -> str:
    if move >= 2:
        return f"rises {1 + move:,.0f}-fold"
    if move < -0.995:
        return f"falls to 1/{1 / (1 + move):,.0f} of its price"
    return f"{'rises' if move > 0 else 'falls'} {abs(move):.0%}"


def _ratio_words(fault: Fault) -> str:
    if fault.kind == "unit":
        example = {0.01: ", as from pence to pounds", 100: ", as from pounds to pence"}
        return f"a change of unit{example.get(fault.ratio, '')}"
    many, few = Fraction(max(fault.ratio, 1 / fault.ratio)).limit_denominator(4).as_integer_ratio()
    if fault.ratio > 1:
        return f"an unadjusted {few}-for-{many} reverse split"
    return f"an unadjusted {many}-for-{few} split"


def _where(series: Series, row: int) -> str:
    label = series.values.index[row]
    return f"{label:%Y-%m-%d}" if series.dated else f"row {label + 1:,}"


def _weekends(series: Series) -> Iterator[str]:
    if series.dated:
        unchanged = np.diff(series.values.to_numpy()) == 0
        weekend = pd.DatetimeIndex(series.values.index).day_of_week[1:] >= 5
        if weekend.sum() > 8 and unchanged[weekend].mean() > 0.9:
            yield (
                "repeats Friday's value at weekends, so it was probably filled forward. "
                "Read it again with weekends left out."
            )


def _not_positive(series: Series) -> Iterator[str]:
    bad = series.values.to_numpy() <= 0
    if series.kind == "prices" and bad.any():
        yield f"has a price at or below zero on {_where(series, int(bad.argmax()))}."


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

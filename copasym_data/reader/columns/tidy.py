"""The rows of one series, put in time order with one value for each date."""

from collections import Counter

import numpy as np
import pandas as pd

from copasym_data.arrays import Floats
from copasym_data.labels import local_midnights
from copasym_data.reader.dates.column import Stamps
from copasym_data.reader.numbers import without_codes
from copasym_data.reader.options import AmbiguousError, Log, ReadOptions, counted


def tidy_series(
    name: str,
    values: Floats,
    stamps: Stamps | None,
    utc: bool,
    options: ReadOptions,
    tally: Counter[str],
    crsp: bool = False,
) -> pd.Series:
    """Drop what is missing, and put the rest in time order with one value for each date."""
    given, values = np.isfinite(values).sum(), without_codes(values)
    tally["coded"] += int(given - np.isfinite(values).sum())
    if crsp or _signs_are_marks(values):
        tally["signs"] += int(np.sum(values < 0))
        values = np.abs(values)
    if crsp:
        tally["zeros"] += int(np.sum(values == 0))
        values = np.where(values == 0, np.nan, values)
    keep = ~np.isnan(values)
    if stamps is None:
        return pd.Series(values[keep], np.flatnonzero(keep))
    keep &= ~np.isnat(stamps)
    values, stamps = values[keep], stamps[keep]
    if utc and (local := local_midnights(stamps)) is not None:
        tally["midnights"] += 1
        stamps = local
    days = stamps.astype("datetime64[D]")
    if (days != stamps).any():
        intraday = len(np.unique(days)) < 0.6 * len(np.unique(stamps))
        tally["intraday" if intraday else "times"] += 1
        stamps = stamps if intraday else days.astype("datetime64[s]")
    if options.drop_weekends:
        weekday = np.is_busday(days)
        tally["weekend"] += int((~weekday).sum())
        values, stamps = values[weekday], stamps[weekday]
    steps = np.diff(stamps).astype(np.int64)
    if (steps < 0).sum() > (steps > 0).sum():
        tally["reversed"] += 1
        values, stamps, steps = values[::-1], stamps[::-1], -steps
    if (steps < 0).any():
        tally["sorted"] += 1
        order = np.argsort(stamps, kind="stable")
        values, stamps = values[order], stamps[order]
    again = stamps[1:] == stamps[:-1]
    if again.any():
        clash = again & (values[1:] != values[:-1])
        if options.repeats is None and clash.sum() > max(3, 0.05 * len(values)):
            day = np.datetime_as_string(stamps[1:][clash][0], "D")
            raise AmbiguousError(
                f"“{name}” has different values for one date {clash.sum():,} times, first on "
                f"{day}. If the rows are several series, add a column of names. If not, which "
                "value counts?",
                "repeats",
                {"first": "the first of each date", "last": "the last of each date"},
            )
        tally["clashes"] += int(clash.sum())
        tally["copies"] += int((again & ~clash).sum())
        single = np.append(True, ~again) if options.repeats == "first" else np.append(~again, True)
        values, stamps = values[single], stamps[single]
    return pd.Series(values, pd.DatetimeIndex(stamps))


def _signs_are_marks(values: Floats) -> bool:
    """Whether a price keeps its size where it changes sign. A spread passes through zero."""
    values = values[np.abs(values) > 0]
    turns = np.diff(np.sign(values)) != 0
    if turns.sum() < 2 or len(values) < 10:
        return False
    sizes = np.abs(values)
    steps = np.abs(np.diff(np.log(sizes)))
    smooth = 0 < np.median(steps) < 0.15 and np.mean(steps[turns]) < 0.2
    return bool(smooth and np.median(sizes[1:][turns]) > 0.3 * np.median(sizes))


def report_tidying(tally: Counter[str], options: ReadOptions, log: Log) -> None:
    notes = {
        "reversed": "Rows ran newest first, and were put in time order.",
        "sorted": "Rows were out of order, and were sorted by date.",
        "times": "Times of day and time zones were dropped; each date is as written.",
        "midnights": "Local midnights written in UTC were moved to their own day.",
        "intraday": "There are several times in a day, so each row counts as one period.",
        "coded": f"{counted(tally['coded'], 'code')} such as -99.99 read as missing.",
        "signs": f"{counted(tally['signs'], 'negative price')} read as positive: the sign marks "
        "a quote in place of a trade.",
        "copies": f"{counted(tally['copies'], 'value')} that repeat a date exactly left out.",
        "weekend": f"{counted(tally['weekend'], 'weekend value')} left out.",
    }
    for key, note in notes.items():
        if tally[key]:
            log.note(note)
    if tally["zeros"]:
        log.warn(f"{counted(tally['zeros'], 'price')} of zero read as missing.")
    if tally["padding"]:
        log.warn(
            f"{counted(tally['padding'], 'zero')} before a series starts or after it ends read as "
            "missing."
        )
    if tally["clashes"]:
        log.warn(
            f"{counted(tally['clashes'], 'date')} came twice with different values. "
            f"The {options.repeats or 'last'} value was kept."
        )

"""A table to its series, whether it is wide, long, or has a date column for each series."""

import re
from collections import Counter
from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa

from copasym_core.arrays import Floats, Ints
from copasym_core.data.reader import limits
from copasym_core.data.reader import vocabulary as words
from copasym_core.data.reader.columns import Columns
from copasym_core.data.reader.date_column import Stamps
from copasym_core.data.reader.kinds import guess_kind
from copasym_core.data.reader.naming import choose_columns, label_columns
from copasym_core.data.reader.options import (
    AmbiguousError,
    Log,
    ReadError,
    ReadOptions,
    counted,
    listing,
)
from copasym_core.data.reader.table import NoTableError, Table, find_column
from copasym_core.data.series import Series

# Codes that research files use for a missing value.
_SENTINELS = (-99.99, -999.0, -999.99, -9999.0, -99999.0)


def extract_series(
    table: Table, default_name: str, source: str, options: ReadOptions, log: Log
) -> list[Series]:
    columns = Columns(table, options, log)
    keys, groups = _groups(columns, options, log)
    numeric = [j for j in columns.numeric if j not in keys and not columns.is_code(j)]
    if len(groups) > 1 and not (options.value_column or options.layout):
        numeric = _value_columns(table, numeric, log)
    if not numeric:
        raise NoTableError
    owner = {j: columns.owner(j) for j in numeric} if columns.dates else {}
    if text := [table.title(j) for j in columns.text if j not in keys]:
        log.note(f"Columns without numbers left out: {listing(text)}.")
    if empty := [table.title(j) for j in columns.empty if table.titles(j)]:
        log.note(f"Empty columns left out: {listing(empty)}.")

    @cache
    def in_time_order(j: int) -> Floats:
        values = columns.numbers(j).values
        return values[np.argsort(columns.dates[owner[j]], kind="stable")] if owner else values

    labels = label_columns(table, numeric, owner)
    labels = choose_columns(labels, in_time_order, options, log)
    limits.check_count(len(labels) * len(groups), limits.MAX_SERIES, "series")
    tally = Counter[str]()
    found = []
    for label in labels:
        values = columns.checked_values(label.column)
        stamps = columns.dates[owner[label.column]] if owner else None
        for group, rows in groups.items():
            own = label.name if len(labels) > 1 or not group else ""
            lone = default_name if len(labels) == 1 else label.field or f"Column {label.column + 1}"
            name = f"{group} {own}".strip() or lone
            dates = None if stamps is None else stamps[rows]
            tidy = _tidy(name, values[rows], dates, options, tally)
            if tidy.empty:
                log.note(f"“{name}” has no values and was left out.")
                continue
            percent = columns.numbers(label.column).percent
            hint = f"{name} {label.name} {label.field}"
            kind = guess_kind(tidy.to_numpy(), hint, bool(owner), percent)
            found.append(Series(name, tidy, kind, source))
    if not found:
        raise NoTableError
    _report(tally, options, log)
    columns.report()
    return found


def _value_columns(table: Table, numeric: list[int], log: Log) -> list[int]:
    """Beside the values, a long table often has numbers that describe them, such as decimals."""
    kinds = {j: words.field_of(table.title(j)) for j in numeric}
    fields = [j for j, kind in kinds.items() if kind is not None]
    if not {words.ADJUSTED, words.CLOSE, words.VALUE} & set(kinds.values()) or fields == numeric:
        return numeric
    log.note(
        f"Other columns left out: {listing(table.title(j) for j in numeric if j not in fields)}."
    )
    return fields


def _groups(
    columns: Columns, options: ReadOptions, log: Log
) -> tuple[list[int], dict[str, Ints | slice]]:
    """The columns that name the series of a long table, and the rows of each series."""
    table, everything = columns.table, {"": slice(None)}
    priority = {j: words.name_priority(table.title(j)) for j in columns.text + columns.numeric}
    named = [
        j
        for j in priority
        if (j in columns.text and words.field_of(table.title(j)) is None) or columns.is_code(j)
    ]
    named.sort(key=lambda j: 9 if priority[j] is None else priority[j] or 0)
    if options.name_column:
        named = [find_column(options.name_column, table.headings, table.grid.width)]
    elif options.layout == "wide" or len(columns.dates) != 1:
        named = []
    if not named:
        if options.layout == "long":
            raise ReadError("A long table needs a column of series names. Say which column it is.")
        return [], dict(everything)

    rows = np.arange(len(table.rows))
    coded = {j: _codes(columns.cells(j)) for j in named}
    fields = [j for j in named if _holds_fields(coded[j][1]) and len(named) > 1]
    for j in fields:
        codes, names = coded[j]
        best = min(
            names,
            key=lambda name: (
                name != options.value_column,
                words.field_of(name) or 0 if words.field_of(name) is not None else 9,
            ),
        )
        rows = rows[codes[rows] == names.index(best)]
        named.remove(j)
        log.note(f"Values from the rows marked “{best}”; other fields left out.")
    dates = columns.fill_dates()[rows] if columns.dates else rows
    day = pd.factorize(dates)[0] + 1

    def distinct(key: Ints) -> int:
        return len(pd.unique(key * (len(rows) + 1) + day))

    keys: list[int] = []
    key, seen = np.zeros(len(rows), dtype=np.int64), len(pd.unique(day))
    for j in named:
        if seen >= 0.98 * len(rows) and keys:
            break
        joined = pd.factorize(key * len(coded[j][1]) + coded[j][0][rows])[0]
        count = distinct(joined)
        says_so = options.name_column or options.layout or (priority.get(j) == 0 and not keys)
        constant = not keys and len(coded[j][1]) == 1 and priority.get(j) is not None
        if count > 1.2 * seen or says_so or (constant and seen >= 0.98 * len(rows)):
            keys, key, seen = [*keys, j], joined, count
    if not keys:
        columns.unfill_dates()
        return fields, {"": rows}
    limits.check_count(int(key.max()) + 1, limits.MAX_SERIES, "series")
    log.note(f"Long layout, with names from {listing(map(table.title, keys))}.")
    order = np.argsort(key.astype(np.int16), kind="stable")
    parts = np.split(rows[order], np.flatnonzero(np.diff(key[order])) + 1)
    return keys + fields, {
        " ".join(coded[j][1][coded[j][0][part[0]]] for j in keys): part for part in parts
    }


def _codes(cells: pa.Array) -> tuple[Ints, list[str]]:
    """A number for each name. A blank cell continues the name above, as in a pivot table."""
    coded = cells.dictionary_encode()
    codes, names = coded.indices.to_numpy().astype(np.int64), coded.dictionary.to_pylist()
    if "" in names:
        filled = np.where(codes != names.index(""), np.arange(len(codes)), 0)
        codes = codes[np.maximum.accumulate(filled)]
    return codes, [" ".join(name.split()) for name in names]


def _holds_fields(names: list[str]) -> bool:
    kinds = [words.field_of(name) for name in names[:50]]
    known = [kind for kind in kinds if kind is not None]
    return len(known) > max(1, len(kinds) / 2) and min(known) <= words.VALUE


def _tidy(
    name: str, values: Floats, stamps: Stamps | None, options: ReadOptions, tally: Counter[str]
) -> pd.Series:
    """Drop what is missing, and put the rest in time order with one value for each date."""
    keep = ~np.isnan(values)
    coded = np.isin(values, _SENTINELS)
    if coded.any() and values[keep & ~coded].min(initial=0) > -80:
        tally["coded"] += int(coded.sum())
        keep &= ~coded
    if stamps is None:
        return pd.Series(values[keep], np.flatnonzero(keep))
    keep &= ~np.isnat(stamps)
    values, stamps = values[keep], stamps[keep]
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
                f"{day}. "
                "If the rows are several series, add a column of names. If not, which value "
                "counts?",
                "repeats",
                {"first": "the first of each date", "last": "the last of each date"},
            )
        tally["clashes"] += int(clash.sum())
        tally["copies"] += int((again & ~clash).sum())
        single = np.append(True, ~again) if options.repeats == "first" else np.append(~again, True)
        values, stamps = values[single], stamps[single]
    return pd.Series(values, pd.DatetimeIndex(stamps))


def _report(tally: Counter[str], options: ReadOptions, log: Log) -> None:
    notes = {
        "reversed": "Rows ran newest first, and were put in time order.",
        "sorted": "Rows were out of order, and were sorted by date.",
        "times": "Times of day and time zones were dropped; each date is as written.",
        "intraday": "There are several times in a day, so each row counts as one period.",
        "coded": f"{counted(tally['coded'], 'code')} such as -99.99 read as missing.",
        "copies": f"{counted(tally['copies'], 'value')} that repeat a date exactly left out.",
        "weekend": f"{counted(tally['weekend'], 'weekend value')} left out.",
    }
    for key, note in notes.items():
        if tally[key]:
            log.note(note)
    if tally["clashes"]:
        log.warn(
            f"{counted(tally['clashes'], 'date')} came twice with different values. "
            f"The {options.repeats or 'last'} value was kept."
        )


def name_from_file(file_name: str) -> str:
    """ "^nkx_d.csv" names ^nkx_d, and "DAX Historical Data (1).csv" names DAX."""
    stem = re.sub(r"\.\w{2,7}$", "", file_name)
    trimmed = re.sub(r"(?i)[ _-]*(historical[ _]?(data|prices)|history)| \(\d+\)$", "", stem)
    return trimmed.strip() or stem or "Series"

"""A table to its series, whether it is wide, long, or has a date column for each series."""

import re
from collections import Counter
from functools import cache

import numpy as np

from copasym_data.arrays import Floats
from copasym_data.reader import limits
from copasym_data.reader.columns import Columns
from copasym_data.reader.kinds import among_fractions, guess_kind
from copasym_data.reader.long_table import group_rows, value_columns
from copasym_data.reader.naming import choose_columns, label_columns, plain_close
from copasym_data.reader.options import Log, ReadOptions, listing
from copasym_data.reader.split_dates import month_columns
from copasym_data.reader.table import NoTableError, Table
from copasym_data.reader.tidy import report_tidying, tidy_series
from copasym_data.series import Series


def extract_series(
    table: Table, default_name: str, source: str, options: ReadOptions, log: Log
) -> list[Series]:
    columns = Columns(table, options, log)
    if not columns.numeric:
        raise NoTableError
    keys, groups = group_rows(columns, options, log)
    single = len(groups) == len(columns.dates) == 1 and not options.layout
    if single and (months := month_columns(table, columns.numeric, *columns.dates.values())):
        return [_from_months(columns, months, next(iter(groups)) or default_name, source)]
    numeric = [j for j in columns.numeric if j not in keys and not columns.is_code(j)]
    if len(groups) > 1 and not (options.value_column or options.layout):
        numeric = value_columns(table, numeric, log)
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

    offered = label_columns(table, numeric, owner)
    labels = choose_columns(offered, owner, in_time_order, options, log)
    checked = cache(columns.checked_values)
    limits.check_count(len(labels) * len(groups), limits.MAX_SERIES, "series")
    tally = Counter[str]()
    found = []
    for label in labels:
        spare = plain_close(label, offered) if keys and not options.value_column else None
        stamps = columns.dates[owner[label.column]] if owner else None
        for group, rows in groups.items():
            own = label.name if len(labels) > 1 or not group else ""
            lone = default_name if len(labels) == 1 else label.field or f"Column {label.column + 1}"
            name = f"{group} {own}".strip() or lone
            dates = None if stamps is None else stamps[rows]
            values = checked(label.column)[rows]
            if spare and np.isnan(values).all():
                log.note(f"“{name}” has no “{label.field}”, so its “{spare.field}” was read.")
                values = checked(spare.column)[rows]
            tidy = tidy_series(name, values, dates, columns.utc, options, tally)
            if tidy.empty:
                # In a long table the series has rows, so its values may be in another column.
                say = log.warn if group else log.note
                say(f"“{name}” has no values in “{table.title(label.column)}” and was left out.")
                continue
            percent = columns.numbers(label.column).percent
            hint = " ".join((name, *table.titles(label.column)))
            kind = guess_kind(tidy.to_numpy(), hint, bool(owner), percent)
            found.append(Series(name, tidy, kind, source))
    if not found:
        raise NoTableError
    report_tidying(tally, options, log)
    columns.report()
    signed = any(columns.numbers(label.column).percent for label in labels)
    return found if signed else among_fractions(found)


def _from_months(columns: Columns, months: list[int], name: str, source: str) -> Series:
    years = next(iter(columns.dates.values())).astype("datetime64[M]")
    stamps = (years[:, None] + np.arange(12).astype("timedelta64[M]")).astype("datetime64[s]")
    values = np.column_stack([columns.checked_values(j) for j in months])
    tally = Counter[str]()
    tidy = tidy_series(name, values.ravel(), stamps.ravel(), False, columns.options, tally)
    if tidy.empty:
        raise NoTableError
    columns.log.note("Years down the side and months across make one monthly series.")
    report_tidying(tally, columns.options, columns.log)
    columns.report()
    kind = guess_kind(tidy.to_numpy(), name, True, columns.numbers(months[0]).percent)
    return Series(name, tidy, kind, source)


def name_from_file(file_name: str) -> str:
    """ "^nkx_d.csv" names ^nkx_d, and "DAX Historical Data (1).csv" names DAX."""
    stem = re.sub(r"\.\w{2,7}$", "", file_name)
    trimmed = re.sub(r"(?i)[ _-]*(historical[ _]?(data|prices)|history)| \(\d+\)$", "", stem)
    return trimmed.strip() or stem or "Series"

"""A table to its series, whether it is wide, long, or has a date column for each series."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from copasym_data.arrays import Floats, Ints
from copasym_data.corrections import stale_from, stale_warnings
from copasym_data.kinds import RETURN_KINDS, Column, guess_kinds
from copasym_data.reader import limits
from copasym_data.reader import vocabulary as words
from copasym_data.reader.columns.content import Columns
from copasym_data.reader.columns.long_table import group_rows
from copasym_data.reader.columns.naming import Label, asked_for, label_columns, plain_close
from copasym_data.reader.columns.roles import ColumnClassifier, Roles
from copasym_data.reader.columns.sample import Sample
from copasym_data.reader.columns.tidy import report_tidying, tidy_series
from copasym_data.reader.layout.split_dates import month_grid
from copasym_data.reader.layout.table import NoTableError, Table
from copasym_data.reader.numbers import without_codes
from copasym_data.reader.options import Log, ReadOptions, listing
from copasym_data.reader.reading import ColumnUse, Reading
from copasym_data.series import Series

Groups = dict[str, Ints | slice]
_SHOWN_COLUMNS, _SHOWN_ROWS = 40, 5


def extract_series(
    table: Table, default_name: str, source: str, options: ReadOptions, log: Log
) -> tuple[list[Series], Reading]:
    columns = Columns(table, options, log)
    if not columns.numeric:
        raise NoTableError
    keys, groups = group_rows(columns, options, log)
    columns.uses |= dict.fromkeys(keys, ("names", "Tells the series apart"))
    numeric = [j for j in columns.numeric if j not in columns.uses]
    if not numeric:
        raise NoTableError
    tally = Counter[str]()
    name = next(iter(groups)) or default_name
    if len(groups) == 1 and (found := _from_months(columns, name, source, tally)):
        roles = Roles()
    else:
        owner = {j: columns.owner(j) for j in numeric} if columns.dates else {}
        offered = label_columns(table, numeric, owner)
        if any(groups) and any(x.rank <= words.RETURN for x in offered):
            # The names are in the rows, so every heading is a field.
            offered = [Label(x.column, "", x.title) for x in offered]
        roles = _choose(columns, offered, owner, groups)
        found = _from_columns(columns, roles, offered, groups, (default_name, source), tally)
    if not found:
        raise NoTableError
    report_tidying(tally, options, log)
    columns.report()
    log.warnings += stale_warnings(found)
    reading = _reading(columns, roles, source)
    if left := [use.heading for use in reading.columns if use.role == "left out"]:
        taken = listing(use.heading for use in reading.columns if use.role == "series")
        log.note(f"Values from {taken}. Left out: {listing(left, 10)}.")
    return found, reading


def _choose(columns: Columns, offered: list[Label], owner: dict[int, int], groups: Groups) -> Roles:
    options, roles = columns.options, Roles()
    told = options.value_column or options.layout == "wide"
    sets = defaultdict(list)
    for x in offered:
        sets[owner.get(x.column)].append(x)
    for date_column, labels in sets.items():
        roles.taken |= {x.column: x for x in labels}
        if len(labels) > 1 and len(columns.table.rows) > 1:
            stamps = None if date_column is None else columns.dates[date_column]
            sample = Sample(columns, [x.column for x in labels], stamps, groups.values())
            ColumnClassifier(sample, labels, roles, Log() if told else columns.log).run()
    if not told:
        if roles.question:
            raise roles.question
        return roles
    chosen = [x.as_series() for x in offered]
    if options.value_column:
        chosen = asked_for(options.value_column, offered, columns.table)
    roles.reasons = dict.fromkeys(roles.taken, "Not asked for") | roles.reasons
    roles.reasons |= {x.column: "Asked for" for x in chosen}
    roles.taken, roles.factors = {x.column: x for x in chosen}, {}
    return roles


def _from_columns(
    columns: Columns,
    roles: Roles,
    offered: list[Label],
    groups: Groups,
    names: tuple[str, str],
    tally: Counter[str],
) -> list[Series]:
    table, options, log = columns.table, columns.options, columns.log
    default_name, source = names
    labels = [roles.taken[j] for j in sorted(roles.taken)]
    limits.check_count(len(labels) * len(groups), limits.MAX_SERIES, "series")
    checked = cache(columns.checked_values)
    found, known = [], []
    for label in labels:
        j = label.column
        spare = plain_close(label, offered) if any(groups) and not options.value_column else None
        owner = columns.owner(j) if columns.dates else -1
        column = _adjusted(columns, checked(j), *roles.factors.get(j, (j, 0)))
        for group, rows in groups.items():
            own = label.name if len(labels) > 1 or not group else ""
            lone = default_name if len(labels) == 1 else label.field or f"Column {j + 1}"
            name = f"{group} {own}".strip() or lone
            dates = columns.dates[owner][rows] if columns.dates else None
            values = column[rows]
            if spare and np.isnan(values).all():
                log.note(f"“{name}” has no “{label.field}”, so its “{spare.field}” was read.")
                values = checked(spare.column)[rows]
            crsp = words.fold(label.title) in words.SIGNED_PRICES
            tidy = tidy_series(name, values, dates, owner in columns.utc, options, tally, crsp)
            if tidy.empty:
                # In a long table the series has rows, so its values may be in another column.
                say = log.warn if group else log.note
                say(f"“{name}” has no values in “{table.title(j)}” and was left out.")
                continue
            signs = columns.numbers(j).percent
            found.append(Column(name, tidy, " ".join(table.titles(j)), signs))
            known.append(_facts(columns, roles, j, rows, tidy))
    # A unit or a kind of rate is often written out in every row.
    constants = [cells[0] for j in columns.text if len(set(cells := columns.samples[j])) == 1]
    series = _as_series(found, " ".join((default_name, table.caption, *constants)), source, tally)
    return [
        replace(one, **facts) if facts else one for one, facts in zip(series, known, strict=True)
    ]


def _as_series(found: list[Column], caption: str, source: str, tally: Counter[str]) -> list[Series]:
    series = []
    for given, one in zip(found, guess_kinds(found, caption), strict=True):
        zeros = len(given.values) - len(one.values)
        tally["padding" if one.kind in RETURN_KINDS else "zeros"] += zeros
        series.append(Series(one.name, one.values, one.kind, source, one.doubt))
    return series


def _facts(
    columns: Columns, roles: Roles, column: int, rows: Ints | slice, values: pd.Series
) -> dict[str, Any]:
    """The fields of a series that the other columns of its instrument settle."""
    owner = columns.owner(column) if columns.dates else -1

    def beside(j: int) -> pd.Series:
        dates = columns.dates[owner][rows] if columns.dates else None
        options = replace(columns.options, repeats=columns.options.repeats or "last")
        numbers = columns.numbers(j).values[rows]
        tidy = tidy_series("", numbers, dates, owner in columns.utc, options, Counter())
        return tidy.reindex(values.index)

    if column in roles.kinds:
        # CRSP marks a quote with a minus sign.
        price = float(abs(beside(roles.prices[column]).iloc[-1]))
        last = price if price > 0 else None
        return {"kind": roles.kinds[column], "kind_doubt": "", "last_price": last}
    if (bar := roles.stale_bars.get(roles.family.get(column, -1))) and columns.dates:
        return {"stale_from": stale_from(*map(beside, bar))}
    return {}


def _adjusted(columns: Columns, prices: Floats, factor: int, power: int) -> Floats:
    """A code for a missing price stays as it is, to be known and reported later."""
    if not power:
        return prices
    with np.errstate(all="ignore"):
        adjusted = prices * columns.numbers(factor).values ** power
    return np.where(np.isnan(without_codes(prices)), prices, adjusted)


def _from_months(columns: Columns, name: str, source: str, tally: Counter[str]) -> list[Series]:
    """The one series of a table that has months across its top."""
    options = columns.options
    if options.layout or options.value_column or options.date_column == "none":
        return []
    grid = month_grid(columns.table, list(columns.dates.values()), source)
    if grid is None:
        return []
    months = [j for j in grid.stamps if j in columns.numeric]
    if not months:
        raise NoTableError
    values = np.column_stack([columns.checked_values(j) for j in months]).ravel()
    stamps = np.column_stack([grid.stamps[j] for j in months]).ravel()
    if (lost := np.isnat(stamps) & np.isfinite(values)).any():
        columns.log.warn(f"Values on days that do not exist were left out: {lost.sum():,}.")
    order = np.argsort(stamps, kind="stable")
    tidy = tidy_series(name, values[order], stamps[order], False, options, tally)
    if tidy.empty:
        raise NoTableError
    side = "Years" if grid.days is None else "Days"
    columns.log.note(f"{side} down the side and months across make one series.")
    columns.uses |= dict.fromkeys(months, ("series", "One month of the series"))
    if grid.days is not None:
        columns.uses[grid.days] = "dates", "The day of the month"
    column = Column(name, tidy, percent_signs=columns.numbers(months[0]).percent)
    return _as_series([column], columns.table.caption, source, tally)


def _reading(columns: Columns, roles: Roles, source: str) -> Reading:
    table = columns.table
    uses = []
    for j in range(table.grid.width):
        label = roles.taken.get(j)
        heading = table.heading(j)
        if label is not None:
            reason = roles.reasons.get(j, "Numbers that follow from no other column")
            uses.append(ColumnUse(j + 1, heading, "series", reason))
        elif j in roles.reasons:
            value, replaces = _taking(j, table, roles)
            left = (roles.reasons[j], "value_column", value, replaces)
            uses.append(ColumnUse(j + 1, heading, "left out", *left))
        elif j in columns.uses:
            uses.append(ColumnUse(j + 1, heading, *columns.uses[j]))
        elif j in table.date_columns:
            other = ("Other dates", "date_column", str(j + 1), True)
            uses.append(ColumnUse(j + 1, heading, "left out", *other))
        elif j not in columns.empty or table.titles(j):
            reason = "Empty" if j in columns.empty else "Text" if j in columns.text else "Not used"
            uses.append(ColumnUse(j + 1, heading, "left out", reason))
    first = int(table.rows[0])
    above = [i for i in range(first - len(table.headings), first) if any(table.grid.row(i))]
    rows = tuple(
        (i + 1, tuple(cell[:60] for cell in table.grid.row(i)[:_SHOWN_COLUMNS]))
        for i in (*above[-4:], *table.rows[:_SHOWN_ROWS].tolist())
    )
    return Reading(source, source, rows, first + 1, tuple(uses))


def _taking(column: int, table: Table, roles: Roles) -> tuple[str, bool]:
    """The `value_column` that takes this one, in place of its instrument's series if it has one."""
    family = roles.family.get(column, -1)
    kept = [j for j in roles.taken if roles.family.get(j) != family]
    replaces = len(kept) < len(roles.taken)
    # In a table of many instruments, a field is taken for all of them at once.
    field = roles.fields.get(column)
    if replaces and field and len(roles.taken) > 1 and all(x.field for x in roles.taken.values()):
        return field, True
    return ",".join(map(table.handle, sorted([*kept, column]))), replaces


def name_from_file(file_name: str) -> str:
    """ "^nkx_d.csv" names ^nkx_d, and "DAX Historical Data (1).csv" names DAX."""
    stem = re.sub(r"\.\w{2,7}$", "", file_name)
    trimmed = re.sub(r"(?i)[ _-]*(historical[ _]?(data|prices)|history)| \(\d+\)$", "", stem)
    return trimmed.strip() or stem or "Series"

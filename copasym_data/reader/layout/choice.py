"""Of several tables, one below another, the one to read and those that continue it."""

from typing import NamedTuple

import numpy as np

from copasym_data.arrays import Ints
from copasym_data.reader.dates.column import day_steps, read_dates
from copasym_data.reader.grid import Grid
from copasym_data.reader.options import Log, ReadError, ReadOptions, counted
from copasym_data.reader.vocabulary import fold

# A table's rows and its date columns.
Block = tuple[Ints, list[int]]


class _Span(NamedTuple):
    first: np.datetime64
    last: np.datetime64
    # The usual days from one date to the next, and NaN where too few dates show it.
    step: float

    def adjoins(self, other: "_Span") -> bool:
        """Whether one starts where the other has ended, and in steps of the same length."""
        apart = self.last <= other.first or other.last <= self.first
        return bool(apart and not abs(np.log(self.step / other.step)) > np.log(2))


def choose_tables(grid: Grid, tables: list[Block], options: ReadOptions, log: Log) -> list[int]:
    """The places of the tables to read, from 0."""
    blocks, wanted = [rows for rows, _ in tables], options.table
    if wanted is not None and not 1 <= wanted <= len(blocks):
        raise ReadError(
            f"There is no table {wanted}: the file has {counted(len(blocks), 'table')}."
        )
    if len(blocks) == 1:
        return [0]
    # A few summary rows often stand above the real table.
    largest = max(map(len, blocks))
    real = [k for k, rows in enumerate(blocks) if len(rows) >= 20 or 5 * len(rows) > largest]
    number = wanted - 1 if wanted else next((k for k in real if tables[k][1]), real[0])
    chosen = [number] if wanted else _with_continuations(grid, tables, number, options)
    starts = ", ".join(f"{rows[0] + 1:,}" for rows in blocks[:10])
    if len(chosen) == 1:
        what = f"Table {number + 1} was read"
    else:
        numbers = ", ".join(str(k + 1) for k in chosen[:10])
        what = (
            f"Tables {numbers} have the same headings and go on in time, so they were read as one"
        )
    rest = ", and the others were left out" * (len(chosen) < len(blocks))
    # With nothing but new headings between them, the next one most likely goes on from it.
    goes_on = not wanted and any(rows[0] == blocks[chosen[-1]][-1] + 2 for rows in blocks)
    (log.warn if goes_on else log.note)(
        f"There are {len(blocks)} tables, from rows {starts}. {what}{rest}."
    )
    return chosen


def _with_continuations(
    grid: Grid, tables: list[Block], number: int, options: ReadOptions
) -> list[int]:
    """The table and the others that have its headings, in any order, for other dates."""
    headings = _heading_words(grid, tables[number])
    alike = [
        k
        for k, table in enumerate(tables)
        if 2 * len(headings & (own := _heading_words(grid, table))) > max(len(headings), len(own))
    ]
    if len(alike) < 2 or not (span := _span(grid, tables[number], options)):
        return [number]
    spans = {number: span}
    for k in (k for k in alike if k != number):
        if (span := _span(grid, tables[k], options)) and all(map(span.adjoins, spans.values())):
            spans[k] = span
    return sorted(spans)


def _heading_words(grid: Grid, table: Block) -> set[str]:
    rows, dates = table
    above = (grid.row(row) for row in reversed(range(max(rows[0] - 3, 0), rows[0])))
    nearest = next(filter(any, above), [])
    return {fold(cell) for j, cell in enumerate(nearest) if j not in dates} - {""}


def _span(grid: Grid, table: Block, options: ReadOptions) -> _Span | None:
    rows, dates = table
    if not dates:
        return None
    try:
        stamps = read_dates(grid.column(dates[0], rows), options.date_order, Log())[0]
    except ReadError:
        return None
    stamps = np.unique(stamps[~np.isnat(stamps)])
    step = float(np.median(day_steps(stamps))) if len(stamps) > 3 else np.nan
    return _Span(stamps[0], stamps[-1], step) if len(stamps) else None

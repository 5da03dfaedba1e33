"""Dates that are spread over a column for the year and others for the month, quarter or day."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from copasym_data.arrays import Ints
from copasym_data.reader import vocabulary as words
from copasym_data.reader.dates.column import Stamps, from_parts
from copasym_data.reader.grid import fill_down
from copasym_data.reader.layout.table import Table
from copasym_data.reader.options import ReadError

_QUARTER_WORDS = {"quarter", "qtr", "quartal", "trimestre"}
_PART_RANGES = (1680, 2260), (1, 12), (1, 31)
_YEAR = re.compile(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])")


def part_columns(table: Table) -> list[int | None]:
    """Where the year, the month or quarter, and the day are. DD and MON are tickers too."""
    titles = [words.fold(table.title(j)) for j in range(table.grid.width)]
    parts = [
        next((j for j, t in enumerate(titles) if t in names and _within(table, j, *span)), None)
        for names, span in zip(words.DATE_PARTS, _PART_RANGES, strict=True)
    ]
    if parts[0] is not None and parts[1] is None:
        parts[1] = next(
            (j for j, title in enumerate(titles) if _divides_year(table, j, title)), None
        )
    return parts


def _within(table: Table, column: int, least: int, most: int) -> bool:
    """Whether most cells are whole numbers in that range, or names of months that stand for one."""
    cells = table.grid.column(column, table.rows)
    cells = cells.filter(pc.not_equal(cells, ""))
    if not len(cells):
        return False
    numbers = _numbers(cells, False)
    return bool(np.mean((numbers >= least) & (numbers <= most)) > 0.8)


def _divides_year(table: Table, column: int, title: str) -> bool:
    if title != "period":
        return title in _QUARTER_WORDS
    return bool(re.fullmatch(r"[MQ]\d\d?", table.grid.column(column, table.rows[:1])[0].as_py()))


def join_parts(table: Table, columns: list[int]) -> Stamps:
    year, month, *day = (
        _numbers(table.grid.column(j, table.rows), words.fold(table.title(j)) in _QUARTER_WORDS)
        for j in columns
    )
    # Printed tables give each year once.
    year = fill_down(year, np.array(table.grid.column(columns[0], table.rows)) != "")
    return from_parts(year, month, day[0] if day else np.ones_like(year))


def _numbers(cells: pa.Array, quarters: bool) -> Ints:
    def number(text: str) -> int:
        if match := re.fullmatch(r"([MQ]?)([0-9]{1,4})", text):
            return 3 * int(match[2]) - 2 if quarters or match[1] == "Q" else int(match[2])
        return words.month_number(text) or 0

    coded = cells.dictionary_encode()
    numbers = np.array([number(text) for text in coded.dictionary.to_pylist()])
    return numbers[coded.indices.to_numpy()]


class MonthGrid(NamedTuple):
    # The date of every cell, for each column of a month.
    stamps: dict[int, Stamps]
    days: int | None


def month_grid(table: Table, dates: list[Stamps], source: str) -> MonthGrid | None:
    """The dates of a table that has months across its top, and years or days down its side."""
    everything = range(table.grid.width)
    months = {j: month for j in everything if (month := words.month_number(table.title(j)))}
    in_order = all((b - a) % 12 == 1 for a, b in pairwise(months.values()))
    if len(months) < 3 or not in_order or len(dates) > 1:
        return None
    cells = {j: _numbers(table.grid.column(j, table.rows), False) for j in range(min(months))}
    days = next((j for j, day in cells.items() if 28 <= day.max() <= 31), None)
    if dates:
        known = dates[0][~np.isnat(dates[0])]
        if (known != known.astype("M8[Y]")).any() or months[min(months)] > months[max(months)]:
            return None
        year = np.where(np.isnat(dates[0]), 0, dates[0].astype("M8[Y]").astype(int) + 1970)
    else:
        named = (set(_YEAR.findall(text)) for text in (table.caption, source))
        years = next(filter(None, named), set())
        if days is None or len(years) != 1:
            raise ReadError(
                "Its columns are named as months, but it has no years down the side, nor days down "
                "the side and one year in its title. Add the year, or set the date column to "
                "“none”."
            )
        year = np.full(len(table.rows), int(years.pop()))
    day = np.ones_like(year) if days is None else cells[days]
    return MonthGrid(
        {j: from_parts(year, np.full_like(year, m), day) for j, m in months.items()}, days
    )

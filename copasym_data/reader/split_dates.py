"""Dates that are spread over a column for the year and others for the month, quarter or day."""

import re

import numpy as np
import pyarrow as pa

from copasym_data.arrays import Ints
from copasym_data.reader import vocabulary as words
from copasym_data.reader.date_column import Stamps, from_parts
from copasym_data.reader.grid import fill_down
from copasym_data.reader.table import Table

_QUARTER_WORDS = {"quarter", "qtr", "quartal", "trimestre"}


def part_columns(table: Table) -> list[int | None]:
    """Where the year, the month or quarter, and the day are."""
    titles = [words.fold(table.title(j)) for j in range(table.grid.width)]
    parts = [
        next((j for j, title in enumerate(titles) if title in names), None)
        for names in words.DATE_PARTS
    ]
    if parts[0] is not None and parts[1] is None:
        parts[1] = next(
            (j for j, title in enumerate(titles) if _divides_year(table, j, title)), None
        )
    return parts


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


def month_columns(table: Table, numeric: list[int], years: Stamps) -> list[int]:
    """January to December, where a table has years down its side and months across its top."""
    months = [j for j in numeric if words.month_number(table.title(j))]
    known = years[~np.isnat(years)]
    yearly = (known == known.astype("datetime64[Y]")).all()
    in_order = [words.month_number(table.title(j)) for j in months] == [*range(1, 13)]
    return months if yearly and in_order else []

"""The tables of a holdings file, found by the price reader's own grids and blocks."""

import re
from dataclasses import dataclass
from functools import cached_property
from textwrap import shorten

import numpy as np

from copasym_data.arrays import Bools, Floats, Ints
from copasym_data.errors import CopasymError
from copasym_data.holdings.reading.amounts import is_amount, numbers, written
from copasym_data.holdings.reading.headings import Role, role_of
from copasym_data.holdings.reading.lists import Rows, as_grid, is_holding, split_list
from copasym_data.names import Names
from copasym_data.reader.dates.cells import parse_date
from copasym_data.reader.formats.containers import load_grids, unpack
from copasym_data.reader.formats.encoding import decode
from copasym_data.reader.grid import Grid, spread_sample
from copasym_data.reader.layout.table import find_blocks
from copasym_data.reader.limits import Budget
from copasym_data.reader.numbers import decimal_shown
from copasym_data.reader.options import Decimal, Log, ReadOptions
from copasym_data.reader.vocabulary import is_missing_mark

SHAPE = "Give one holding a line: its name, then its amount, as in “DAX 60%” or “DAX; 250000”."
_AS_DATA = "Load prices as the data, and give the holdings as a list of names with amounts."
# 2,000 holdings, each in several lots or in several tables of a statement.
MAX_MEGABYTES = 5
_MAX_BYTES, _MAX_ROWS, _MAX_CELLS = MAX_MEGABYTES * 2**20, 20_000, 500_000
_TITLE = re.compile(r"(account|portfolio|as of|date)\b.*|.*:", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Table:
    """Lines that each hold a number or name a series, under one row of headings."""

    headings: list[str]
    rows: Rows
    # Rows × columns: the cells that a workbook stores as numbers.
    typed: Bools
    # For each row, the lone label above it, such as "Options".
    sections: list[str]
    sheet: str = ""
    first_row: int = 1

    @property
    def label(self) -> str:
        sheet = f"sheet {self.sheet}, " if self.sheet else ""
        headings = shorten(", ".join(filter(None, self.headings)), 44, placeholder=" …")
        return f"{sheet}from row {self.first_row:,}" + (f" ({headings})" if headings else "")

    def title(self, column: int) -> str:
        return self.headings[column] or f"Column {column + 1}"

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    @cached_property
    def roles(self) -> list[Role]:
        return [role_of(heading) for heading in self.headings]

    @cached_property
    def numeric(self) -> list[int]:
        """The columns in which most of what is written is amounts."""
        columns = ([c for c in self.cells(j) if c] for j in range(len(self.headings)))
        written = (
            [c for c in cells if is_amount(c) or not is_missing_mark(c)] for cells in columns
        )
        return [j for j, c in enumerate(written) if c and sum(map(is_amount, c)) >= len(c) / 2]

    @cached_property
    def _decimal(self) -> Decimal | None:
        rows = spread_sample(np.arange(len(self.rows)))
        cells = (self.rows[k][j] for k in rows for j in self.numeric if not self.typed[k, j])
        shown = decimal_shown([part.number for cell in cells if (part := written(cell))])
        return shown.pop() if len(shown) == 1 else None

    @cached_property
    def _parsed(self) -> dict[int, tuple[Floats, str]]:
        return {}

    def parsed(self, column: int) -> tuple[Floats, str]:
        """The column's amounts, with any note on its decimal mark."""
        if column not in self._parsed:
            small = self.roles[column] in ("weight", "price")
            cells, typed = self.cells(column), self.typed[:, column]
            self._parsed[column] = numbers(cells, typed, self._decimal, small)
        return self._parsed[column]

    def values(self, column: int | None) -> Floats:
        """NaN where there is no amount, or no such column."""
        return np.full(len(self.rows), np.nan) if column is None else self.parsed(column)[0]

    def is_percent(self, column: int) -> bool:
        cells = [cell for cell in self.cells(column) if is_amount(cell)]
        return sum("%" in cell for cell in cells) > len(cells) / 2


def find_tables(content: bytes | str, known: Names) -> tuple[list[Table], Rows]:
    """Every table of every sheet, and every row of the file."""
    if len(content) > _MAX_BYTES:
        raise CopasymError(f"That is too large for a list of holdings. Is it prices? {_AS_DATA}")
    grids, has_prices = _grids(content, known)
    tables: list[Table] = []
    everything: Rows = []
    for grid in grids:
        filled = grid.filled_rows()
        rows = {int(number): grid.row(number) for number in filled}
        everything += rows.values()
        sheet = grid.sheet if len(grids) > 1 else ""
        tables += _across(list(rows.values())) or _stacked(grid, filled, rows, known, sheet)
    # A workbook may keep its prices on one sheet, and its holdings on another.
    if has_prices and not any(
        known.only(cell) for one in tables for row in one.rows for cell in row
    ):
        raise CopasymError(
            f"That is a history of prices, with a row for each date, and not holdings. {_AS_DATA}"
        )
    return tables, everything


def _grids(content: bytes | str, known: Names) -> tuple[list[Grid], bool]:
    """Those that are no prices, and whether there are others."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    if not data.strip():
        return [], False
    budget, grids, has_prices = Budget(), list[Grid](), False
    for _, member in unpack("", data, budget):
        sheets = load_grids(member, ReadOptions(), Log(), budget)
        found = [grid for grid in sheets if not _is_prices(grid, known)]
        has_prices |= len(found) < len(sheets)
        _check_size([*grids, *found])
        if found and found[0].separator and not _is_delimited(found[0]):
            found = [as_grid(split_list(decode(member, None, Log()), known))]
        grids += found
    _check_size(grids)
    return grids, has_prices


def _is_delimited(grid: Grid) -> bool:
    """Headings over three columns or more. In a bare list, "DAX 1,500" has no separator."""
    rows = [grid.row(number) for number in grid.filled_rows()[:200]]
    wide = [is_holding(row) for row in rows if sum(map(bool, row)) > 2]
    return bool(grid.separator.strip(" ")) and any(wide) and not all(wide)


def _check_size(grids: list[Grid]) -> None:
    rows = [len(grid.filled_rows()) for grid in grids]
    cells = sum(count * grid.width for count, grid in zip(rows, grids, strict=True))
    if sum(rows) > _MAX_ROWS or cells > _MAX_CELLS:
        raise CopasymError(f"That is too long for a list of holdings. Is it prices? {_AS_DATA}")


def _is_prices(grid: Grid, known: Names) -> bool:
    """Prices have many dates, and beside them nothing but numbers."""
    filled = grid.filled_rows()
    if len(filled) < 5:
        return False
    rows = [grid.row(number)[:50] for number in spread_sample(filled[len(filled) // 4 :])]
    dates = {next((cell for cell in row[:3] if parse_date(cell)), "") for row in rows} - {""}
    worded = (
        sum(any(_is_word(c) or c in known.spelled(c) for c in row) for row in rows) > len(rows) / 4
    )
    top = [grid.row(number) for number in filled[:10]]
    named_above = any(sum(bool(known.spelled(c)) for c in row[:50]) > 1 for row in top)
    return not worded and (len(dates) > len(rows) / 2 or named_above)


def _is_word(cell: str) -> bool:
    return not (is_missing_mark(cell) or is_amount(cell) or parse_date(cell))


def _across(rows: Rows) -> list[Table]:
    """Names that run across the top, with the amounts below."""
    if len(rows) != 2 or is_holding(rows[0]) or len(rows[1]) < 2:
        return []
    if not all(is_amount(cell) for cell in rows[1] if cell):
        return []
    lines = [list(pair) for pair in zip(*rows, strict=False) if any(pair)]
    return [Table(["", ""], lines, np.zeros((len(lines), 2), bool), [""] * len(lines))]


def _stacked(
    grid: Grid, filled: Ints, rows: dict[int, list[str]], known: Names, sheet: str
) -> list[Table]:
    is_data = _data_rows(list(rows.values()), known)
    tables, start = [], 0
    for block in find_blocks(grid, filled, is_data, []):
        first, last = np.searchsorted(filled, [block[0], block[-1]])
        above = [rows[number] for number in filled[start:first]]
        width = max(len(row) for row in (*above[-3:], *(rows[number] for number in block)))
        lines = [rows[number] + [""] * (width - len(rows[number])) for number in block]
        typed = np.column_stack([grid.typed_in(j, block) for j in range(width)])
        span = range(max(first - 1, start), last + 1)
        sections = _sections([rows[filled[k]] for k in span], is_data[span])
        headings = _headings(above, lines)
        tables.append(Table(headings, lines, typed, sections, sheet, int(block[0]) + 1))
        start = last + 1
    return tables


def _data_rows(rows: Rows, known: Names) -> Bools:
    named = [any(map(known.spelled, row[:3])) for row in rows]
    is_data = np.array([is_holding(row) for row in rows], dtype=bool)
    if not is_data.any():
        return is_data
    # A title such as "Account: 1234" also has a word and a number.
    for k in np.flatnonzero(is_data).tolist():
        if named[k] or sum(map(bool, rows[k])) > 2 or not _TITLE.fullmatch(rows[k][0]):
            break
        is_data[k] = False
    # A line whose amount is missing or mistyped is no footnote, and must be reported.
    shapes = [tuple(map(bool, row)) for row in rows]
    for k in range(1, len(rows) - 1):
        in_list = sum(shapes[k]) == 2 and shapes[k - 1] == shapes[k] == shapes[k + 1]
        is_data[k] |= in_list and is_data[k - 1] and is_data[k + 1]
    beside = np.convolve(is_data, [1, 1, 1])[1:-1] > 0
    return is_data | (np.array(named) & beside)


def _sections(rows: Rows, is_data: Bools) -> list[str]:
    labels, label = [], ""
    for row, data in zip(rows, is_data, strict=True):
        if data:
            labels.append(label)
        elif len(cells := [cell for cell in row if cell]) == 1:
            label = cells[0]
    return labels


def _headings(above: Rows, lines: Rows) -> list[str]:
    """The nearest row that is about as full as the lines, joined to a like row right above it."""
    width = len(lines[0])
    usual = np.median([sum(map(bool, line)) for line in lines])
    worded = [row for row in above if any(cell.strip("-=_: ") for cell in row)][-4:]
    full = [sum(map(bool, row)) >= max(min(usual, 2), usual / 2) for row in worded]
    if not any(full):
        return [""] * width
    nearest = max(k for k, is_full in enumerate(full) if is_full)
    two_rows = nearest and full[nearest - 1] and sum(map(bool, worded[nearest - 1])) > 2
    band = [(row + [""] * width)[:width] for row in worded[nearest - bool(two_rows) : nearest + 1]]
    return [" ".join(" ".join(cells).split()) for cells in zip(*band, strict=True)]

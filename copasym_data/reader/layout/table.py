"""Finding the table in a grid: its date columns, its rows, and the headings above them."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pyarrow.compute as pc

from copasym_data.arrays import Bools, Ints
from copasym_data.reader.dates.cells import parse_date
from copasym_data.reader.dates.column import is_dated
from copasym_data.reader.dates.search import date_columns, dates_across
from copasym_data.reader.grid import Grid, matches, spread_sample
from copasym_data.reader.layout.choice import Block, choose_tables
from copasym_data.reader.numbers import is_number
from copasym_data.reader.options import Log, ReadError, ReadOptions, counted, listing
from copasym_data.reader.vocabulary import CLOSE, DATE_WORDS, RANGE, field_of, fold, is_missing_mark

# Statistical offices put about a dozen rows of description above their data.
_MAX_HEADINGS = 30
_MAX_TABLES = 50
_NUMBERISH = r"^[^\pL]*\d[^\pL]*$|^[-+]?[\d.,]+[eE][-+]?\d+$|^\D{0,4}[\d,. ]*\d[.,]\d+\D{0,4}$"


class NoTableError(ReadError):
    def __init__(self) -> None:
        super().__init__(
            "No table of numbers was found. The file needs a column of dates and a column of "
            "values for each series, or plain columns of numbers."
        )


@dataclass(frozen=True, eq=False)
class Table:
    grid: Grid
    rows: Ints
    # The rows above the data, top first, each as wide as the grid. Blank rows are kept.
    headings: list[list[str]]
    date_columns: list[int]

    def titles(self, column: int) -> list[str]:
        """What stands above a column, nearest first."""
        return [row[column] for row in reversed(self.headings) if row[column]]

    def title(self, column: int) -> str:
        return next(iter(self.titles(column)), f"Column {column + 1}")

    def heading(self, column: int) -> str:
        """The title, with the row above it where the title alone fits several columns."""
        shared = self._uses[self.title(column).casefold()] > 1
        return " ".join(reversed(self.titles(column)[:2])) if shared else self.title(column)

    def handle(self, column: int) -> str:
        """What to give as an option for this column alone: its title, or else its number."""
        title = self.title(column)
        plain = self._uses[title.casefold()] == 1 and "," not in title and self.titles(column)
        return title if plain else str(column + 1)

    @cached_property
    def _uses(self) -> Counter[str]:
        return Counter(self.title(j).casefold() for j in range(self.grid.width))

    @property
    def caption(self) -> str:
        """The titles above the headings."""
        return " ".join(
            cell for row in self.headings[:-1] if sum(map(bool, row)) < 3 for cell in row
        )


def find_tables(
    grid: Grid, options: ReadOptions, log: Log, transposed: bool = False
) -> list[Table]:
    """The table to read, and then any that continue it further down."""
    filled = grid.filled_rows()
    # Rows that are commented out are neither data nor headings.
    commented = _matches(grid, 0, filled, r"^(#+|//) ?\d")
    filled = filled[~commented]
    body = filled[filled >= (options.header_row or 0)]
    if not len(body):
        raise NoTableError
    top = [grid.row(i) for i in filled[:_MAX_HEADINGS]]
    if options.date_column is None:
        dates = date_columns(grid, body, top)
        if not transposed and (across := dates_across(grid, filled, top, dates)):
            log.note("Dates run across the columns, with one series in each row.")
            return find_tables(across, options, log, transposed=True)
    elif options.date_column.lower() == "none":
        dates = []
    else:
        dates = [find_column(options.date_column, top, grid.width)]
    tables = _tables(grid, body, dates, options)
    if options.date_column is None:
        tables = _with_own_dates(grid, body, tables, options)
    if not tables:
        raise NoTableError
    found: list[Table] = []
    for number in choose_tables(grid, tables, options, log):
        rows, dates = tables[number]
        earliest = tables[number - 1][0][-1] + 1 if number else 0
        header_row = None if found else options.header_row
        found.append(Table(grid, rows, _headings(grid, rows, earliest, header_row), dates))
    left_out = body[body > rows[-1]]
    if len(tables) == 1 and len(left_out):
        first = " ".join(cell for cell in grid.row(left_out[0]) if cell)
        # A row of numbers right below the last date is more likely data than a footer.
        lost = left_out[0] == rows[-1] + 1 and _looks_like_data(grid.row(left_out[0]), dates)
        say = log.warn if lost else log.note
        say(f"{counted(len(left_out), 'row')} below the table left out, from {listing([first])}.")
    log.note(f"Data in rows {found[0].rows[0] + 1:,} to {rows[-1] + 1:,}.")
    return found


def _tables(grid: Grid, rows: Ints, dates: list[int], options: ReadOptions) -> list[Block]:
    is_data = _dated_rows(grid, rows, dates) if dates else _numeric_rows(grid, rows, options)
    blocks = find_blocks(grid, rows, is_data, dates) if dates or is_data.sum() > 1 else []
    return [(block, dates) for block in blocks]


def _with_own_dates(
    grid: Grid, body: Ints, tables: list[Block], options: ReadOptions
) -> list[Block]:
    """Each table is searched for dates on its own, and so is each stretch of rows between them."""

    def dated(rows: Ints, above: Ints) -> list[Block]:
        dates = date_columns(grid, rows, [grid.row(i) for i in above[:_MAX_HEADINGS]])
        return _tables(grid, rows, dates, options) if dates else []

    if not 0 < len(tables) <= _MAX_TABLES:
        return tables
    places = [np.searchsorted(body, [rows[0], rows[-1] + 1]) for rows, _ in tables]
    stretches = np.split(body, np.concatenate(places))[::2]
    found = []
    for (rows, dates), above in zip(tables, stretches, strict=False):
        own = dated(rows, above[-3:]) if len(tables) > 1 and len(rows) >= 10 else []
        found += own if own and own[0][1] != dates else [(rows, dates)]
    for rows in (rows for rows in stretches if len(rows) > 10):
        # Without a heading of their own, such rows are a fault in the table above.
        found += [one for one in dated(rows, rows) if len(one[0]) >= 10 and one[0][0] > rows[0]]
    return sorted(found, key=lambda one: one[0][0])


def find_column(wanted: str, headings: list[list[str]], width: int) -> int:
    for row in reversed(headings):
        for j, cell in enumerate(row):
            if cell.casefold() == wanted.casefold():
                return j
    if wanted.isdecimal() and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    raise ReadError(f"There is no column “{wanted}”. Give its heading, or a number up to {width}.")


def _matches(grid: Grid, column: int, rows: Ints, pattern: str) -> Bools:
    return matches(grid.column(column, rows), pattern)


def _looks_like_data(row: list[str], dates: list[int]) -> bool:
    label = row[dates[0]] if dates and dates[0] < len(row) else ""
    return any(map(is_number, row)) and any(c.isdigit() for c in label)


def _dated_rows(grid: Grid, rows: Ints, dates: list[int]) -> Bools:
    dated = np.zeros(len(rows), dtype=bool)
    for j in dates:
        dated[~dated] = is_dated(grid.column(j, rows[~dated])) if not dated.all() else []
    # A date in the title rows has no number beside it, and headings below it.
    for k, row in enumerate(rows[:_MAX_HEADINGS]):
        cells = [cell for j, cell in enumerate(grid.row(row)) if j not in dates]
        if dated[k] and any(map(is_number, cells)):
            before = np.flatnonzero(~dated[:k])
            dated[: before[-1] if len(before) else 0] = False
            break
    return dated


def _numeric_rows(grid: Grid, rows: Ints, options: ReadOptions) -> Bools:
    is_data, worded = np.zeros(len(rows), dtype=bool), np.zeros(len(rows), dtype=bool)
    for j in range(grid.width):
        numeric, letters = (_matches(grid, j, rows, pattern) for pattern in (_NUMBERISH, r"\pL"))
        # A column that is all words labels the rows, and says nothing about which are data.
        if numeric.sum() > letters.sum() / 10 or letters.mean() < 0.2:
            is_data |= numeric
            worded |= letters & ~numeric
    for k in np.flatnonzero(worded).tolist():
        # A heading, or a footer such as "Mean", starts with a word that is no missing mark.
        cells = [cell for cell in grid.row(rows[k]) if not is_missing_mark(cell)]
        is_data[k] = not cells or is_number(cells[0])
    if options.header_row is None and len(rows) > 2 and is_data[0]:
        first, *below = ([cell for cell in grid.row(row) if cell] for row in rows[:6])
        # pandas heads unnamed columns 0, 1, 2, and Tokyo's tickers are numbers.
        counted_up = first == [str(k) for k in range(max(len(first), 2))]
        tickers = all(c.isdecimal() and len(c) > 3 for c in first)
        small = all(re.match(r"-|\d[.,]", cell) for row in below for cell in row[-len(first) :])
        is_data[0] = not (counted_up or (tickers and small))
    return is_data


def find_blocks(grid: Grid, rows: Ints, is_data: Bools, dates: list[int]) -> list[Ints]:
    """Runs of data. A heading ends one, unless it only repeats at a page break."""
    places = np.flatnonzero(is_data)
    if not len(places):
        return []
    above = [grid.row(row) for row in rows[: places[0]][-_MAX_HEADINGS:]]
    sample = (grid.row(row) for row in spread_sample(rows[places], 3))
    numeric = {j for row in sample for j, cell in enumerate(row) if is_number(cell)} - set(dates)
    starts, corner = [0], (above[-1][0] or None) if above else None
    kept = np.ones(len(rows), dtype=bool) if dates else is_data.copy()
    for gap in np.flatnonzero(np.diff(places) > 1).tolist():
        nearest = np.arange(places[gap] + 1, places[gap + 1])[-3:]
        between = [grid.row(row) for row in rows[nearest]]
        # Headings such as "1 USD" are numbers, and show only by the word above the dates.
        headings = [row for row in between if _is_heading(row, numeric) or row[0] == corner]
        if not (headings or dates):
            # Stacked tables of different things have their numbers in different columns.
            below = {j for j, cell in enumerate(grid.row(rows[places[gap + 1]])) if is_number(cell)}
            headings = [row for row in between if _is_heading(row, below)]
        if not headings:
            continue
        again = all(row in above for row in (headings if dates else headings[-1:]))
        if again and not _repeats(grid, rows[places], starts[-1], gap + 1, dates):
            kept[nearest] &= [row not in above for row in between]
            continue
        starts.append(gap + 1)
    blocks = []
    for start, stop in pairwise([*starts, len(places)]):
        # Undated rows inside a dated block stay, to be filled in or reported.
        inside = slice(places[start], places[stop - 1] + 1)
        block = rows[inside][kept[inside]]
        if dates and stop == len(places):
            block = np.concatenate((block, _trailing_undated(grid, rows, places, dates)))
        blocks.append(block)
    return blocks


def _trailing_undated(grid: Grid, rows: Ints, places: Ints, dates: list[int]) -> Ints:
    """Where a long table writes each date once, its last group has rows below the last date."""
    step = int(np.median(np.diff(places))) if len(places) > 1 else 1
    after = rows[places[-1] + 1 : places[-1] + step]
    return after[~_matches(grid, dates[0], after, ".")]


def _is_heading(row: list[str], numeric: set[int]) -> bool:
    """Words where the data has numbers. A lone word among several columns is only a remark."""
    cells = [cell for j, cell in enumerate(row) if j in numeric and not is_missing_mark(cell)]
    return len(cells) >= min(max(len(numeric), 1), 2) and not any(map(is_number, cells))


def _repeats(grid: Grid, rows: Ints, start: int, split: int, dates: list[int]) -> bool:
    """Whether the rows after a repeated heading go over the same dates, for the same names."""
    if not dates:
        return bool(rows[split] - rows[split - 1] > 2)
    first, second = (
        [c for c in grid.row(row) if not (is_number(c) or parse_date(c) or is_missing_mark(c))]
        for row in (rows[start], rows[split])
    )
    later = grid.column(dates[0], rows[split : 2 * split - start])
    seen = pc.is_in(later, grid.column(dates[0], rows[start:split])).to_numpy(False)
    return first == second and bool(seen.mean() > 0.5)


def _headings(grid: Grid, rows: Ints, earliest: int, header_row: int | None) -> list[list[str]]:
    if header_row is None:
        numbers = range(max(earliest, rows[0] - _MAX_HEADINGS), rows[0])
    else:
        numbers = range(max(header_row - 1, 0), header_row)
    headings = [grid.row(number) for number in numbers]
    # Many rows of numbers above a blank row are another table.
    for k in reversed(range(len(headings) - 1)):
        numeric = sum(any(map(is_number, row)) for row in headings[:k])
        if numeric > 5 and not any(headings[k]) and sum(map(bool, headings[-1])) > 1:
            headings = headings[k + 1 :]
            break
    for row in headings:
        if row:
            row[:1] = [] if row[0] == "#" and grid.separator == " " else [row[0].removeprefix("# ")]
    main = max(nearest_band(headings)[-3:], key=len, default=[])
    lengths = grid.lengths[rows]
    usual = int(np.median(lengths))
    # R, and aligned text, give the column of row labels no heading.
    if len(main) == usual - 1 > 0 and main[0] and (first := grid.row(rows[0]))[-1]:
        numbered = first[0].isdecimal() and len(first[0]) < 5 and grid.row(rows[-1])[0].isdecimal()
        if numbered or (parse_date(first[0]) and fold(main[0]) not in DATE_WORDS):
            main.insert(0, "")
    if len(main) > 1 and not _bar_with_spare_column(grid, lengths, main):
        _check_lengths(grid, rows, len(main))
    return [row + [""] * (grid.width - len(row)) for row in headings]


def nearest_band(headings: list[list[str]]) -> list[list[str]]:
    """The last run of headings that no blank row breaks."""
    band: list[list[str]] = []
    for row in reversed(headings):
        if any(cell.strip("-=_:") for cell in row):
            band.insert(0, row)
        elif band and not any(row) and sum(map(bool, band[0])) > 1:
            break
    return band


def _bar_with_spare_column(grid: Grid, lengths: Ints, headings: list[str]) -> bool:
    """No number holds these separators, and a bar's numbers show if its headings have slipped."""
    fields = [field_of(heading) for heading in headings]
    is_bar = CLOSE in fields and fields.count(RANGE) == 3
    return is_bar and grid.separator in (";", "\t", "|") and lengths.min() == lengths.max()


def _check_lengths(grid: Grid, rows: Ints, expected: int) -> None:
    """A separator inside a number, or a gap in spaced text, shifts values to the wrong series."""
    lengths = grid.lengths[rows]
    spaced = grid.separator.startswith(" ")
    for row in rows[(lengths > expected) | (spaced & (lengths < expected))][:1000]:
        cells = grid.row(row)
        if any(map(is_number, cells[expected:] if len(cells) > expected else cells[1:])):
            raise ReadError(
                f"Row {row + 1:,} has {len(cells)} cells under {expected} headings, so its values "
                "cannot be matched to the series. Put quotes round numbers and names that hold "
                "the separator, and mark each missing value."
            )

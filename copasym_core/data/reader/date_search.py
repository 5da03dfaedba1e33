"""Which columns of a grid hold dates, or which row does."""

import re
from itertools import pairwise

import numpy as np

from copasym_core.arrays import Ints
from copasym_core.data.reader.date_codes import spell_out, spell_year_fractions
from copasym_core.data.reader.date_column import bare_numbers, from_numbers, is_dated
from copasym_core.data.reader.dates import parse_date
from copasym_core.data.reader.grid import Grid, spread_sample
from copasym_core.data.reader.numbers import is_number
from copasym_core.data.reader.vocabulary import (
    DATE_PARTS,
    DATE_WORDS,
    field_of,
    fold,
    name_priority,
)

# A year as a heading: 1990, R's X1990, or the World Bank's "1990 [YR1990]".
_YEAR = re.compile(r"(?:X|Y|YR)?((?:1[89]|20)[0-9]{2})(?: \[YR\1\])?")


def holds_dates(grid: Grid, column: int, rows: Ints, top: list[list[str]]) -> bool:
    """`top` is the first rows, where the headings are."""
    above = [row[column] for row in top if column < len(row)]
    labels = list(map(fold, above))
    headed = any(label in DATE_WORDS | DATE_PARTS[0] or label.endswith("date") for label in labels)
    cells = grid.column(column, spread_sample(rows)).to_pylist()
    # Chinese bonds have codes such as 190210.
    if headed or not any(field_of(x) is not None or name_priority(x) in (0, 2) for x in labels):
        cells = spell_out(cells)
    if headed or (column == 0 and _advances_evenly(grid, rows)):
        cells = spell_year_fractions(cells)
    digits = [cell for cell in cells if any(map(str.isdigit, cell))]
    if not digits:
        return False
    written = sum(parse_date(cell) is not None for cell in digits)
    # A lone date above a column of numbers is a title.
    if written > len(digits) / 2 and (written > 2 or len(rows) < 10):
        return True
    stamps, form = from_numbers(bare_numbers(digits))
    valid = ~np.isnat(stamps)
    if valid.sum() + written < 0.7 * len(digits) or not valid.any():
        return False
    if headed:
        return True
    if any(field_of(label) is not None or name_priority(label) == 0 for label in labels):
        return False
    # Few eight-digit numbers spell a day, so these are dates in any order.
    spelt = form == "YYYYMMDD" and valid.sum() > 0.9 * sum(map(is_number, digits))
    if spelt and len(set(digits)) > 2 and column <= 1:
        return True
    numbers_rows = form == "Excel serial numbers" and 1 in bare_numbers(above)
    return not numbers_rows and _advances_as_dates(grid, column, rows, form)


def _middle_run(grid: Grid, column: int, rows: Ints) -> np.ndarray:
    start = max(len(rows) // 2 - 100, 0)
    return bare_numbers(grid.column(column, rows[start : start + 200]).to_pylist())


def _advances_evenly(grid: Grid, rows: Ints) -> bool:
    """Fractions of a year step by a fixed amount, but for their rounding."""
    run = _middle_run(grid, 0, rows)
    steps = np.diff(run[np.isfinite(run)])
    return len(steps) >= 10 and bool(0 < steps.max() < min(1.5 * steps.min(), 0.6))


def _advances_as_dates(grid: Grid, column: int, rows: Ints, form: str) -> bool:
    """Unlabelled numbers are dates only if they advance as dates do, which prices never do."""
    run, _ = from_numbers(_middle_run(grid, column, rows))
    steps = np.diff(run[~np.isnat(run)]).astype(np.int64) / 86_400
    steps = steps[steps != 0] if column == 0 else steps
    if len(steps) < 2 or max(np.mean(steps > 0), np.mean(steps < 0)) < 0.9:
        return False
    if form == "years":
        yearly = bool(np.mean(np.abs(steps) < 367) > 0.9)
        return column == 0 and yearly and len(steps) > 0.9 * len(run) - 2
    usual = np.median(np.abs(steps))
    return bool(usual == 1 or 6 <= usual <= 8 or 28 <= usual <= 31 or 89 <= usual <= 92)


def dates_across(grid: Grid, rows: Ints, top: list[list[str]], found: list[int]) -> Grid | None:
    """The table turned on its side, if a row has the dates and the `found` columns have titles."""
    for k, row in enumerate(top):
        if dates := _as_dates(row):
            below = rows[k + 1 :]
            if not len(below) or any(is_dated(grid.column(j, below)).any() for j in found):
                return None
            return grid.turned(dates, below)
    return None


def _as_dates(row: list[str]) -> list[str] | None:
    if sum(parse_date(cell) is not None for cell in row) >= max(3, 0.6 * len(row)):
        return row
    matched = [_YEAR.fullmatch(cell) for cell in row]
    years = [int(year[1]) for year in matched if year]
    in_turn = {b - a for a, b in pairwise(years)} in ({1}, {-1})
    if in_turn and len(years) >= max(5, len(row) / 2):
        return [f"{year[1]}-01" if year else cell for year, cell in zip(matched, row, strict=True)]
    return None

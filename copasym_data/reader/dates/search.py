"""Which columns of a grid hold dates, or which row does."""

import re
from typing import get_args

import numpy as np
import pyarrow as pa

from copasym_data.arrays import Floats, Ints
from copasym_data.reader.dates.cells import parse_date
from copasym_data.reader.dates.codes import spell_out
from copasym_data.reader.dates.column import (
    bare_numbers,
    day_steps,
    from_numbers,
    is_dated,
    read_dates,
)
from copasym_data.reader.grid import Grid, matches, spread_sample
from copasym_data.reader.numbers import is_number, is_random_walk
from copasym_data.reader.options import DateOrder, Log
from copasym_data.reader.vocabulary import (
    DATE_PARTS,
    DATE_WORDS,
    field_of,
    fold,
    month_number,
    name_priority,
)

# A year as a heading: 1990, R's X1990, or the World Bank's "1990 [YR1990]".
_YEAR = re.compile(r"(?:X|F?Y|YR)?((?:1[89]|20)[0-9]{2})(?:\.0| \[YR\1\])?")


def date_columns(grid: Grid, rows: Ints, top: list[list[str]]) -> list[int]:
    """`top` is the first rows, where the headings are."""
    # Beside real dates, numbers that fit a date code are prices or the names of bonds.
    found = [j for j in range(grid.width) if _holds_dates(grid, j, rows, top, codes=False)]
    if len(found) > 1:
        # DAY and DT are tickers too, and a price of 45,000 passes for a serial number.
        prices = [j for j in found if is_random_walk(bare_numbers(_middle_run(grid, j, rows)))]
        found = [j for j in found if j not in prices] or found
    first = range(min(grid.width, 3))
    return found or [j for j in first if _holds_dates(grid, j, rows, top, codes=True)]


def _holds_dates(grid: Grid, column: int, rows: Ints, top: list[list[str]], codes: bool) -> bool:
    above = [row[column] for row in top if column < len(row)]
    labels = list(map(fold, above))
    headed = any(label in DATE_WORDS | DATE_PARTS[0] or label.endswith("date") for label in labels)
    cells = grid.column(column, spread_sample(rows)).to_pylist()
    spelt = spell_out(cells) if headed or codes else cells
    if spelt != cells and (headed or _code_advances(grid, column, rows, cells)):
        cells = spelt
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
    days = form == "YYYYMMDD" and valid.sum() > 0.9 * sum(map(is_number, digits))
    if days and len(set(digits)) > 2 and column <= 1:
        return True
    numbers_rows = form == "Excel serial numbers" and 1 in bare_numbers(above)
    return not numbers_rows and _advances_as_dates(
        grid, column, rows, digits, first=codes or not column
    )


def _middle_run(grid: Grid, column: int, rows: Ints) -> list[str]:
    start = max(len(rows) // 2 - 100, 0)
    return grid.column(column, rows[start : start + 200]).to_pylist()


def _run_one_way(steps: Floats) -> bool:
    return len(steps) >= 2 and bool(max(np.mean(steps > 0), np.mean(steps < 0)) >= 0.9)


def _are_periods(steps: Floats) -> bool:
    """Days, weeks, months or quarters, one after another. A growing count has no whole steps."""
    if not _run_one_way(steps) or np.mean(np.abs(steps - steps.round()) < 0.1) < 0.8:
        return False
    usual = np.median(np.abs(steps))
    return bool(usual == 1 or 6 <= usual <= 8 or 28 <= usual <= 31 or 89 <= usual <= 92)


def _are_times(steps: Floats) -> bool:
    """Periods, or evenly spaced times of day."""
    even = _run_one_way(steps) and np.mean(steps == np.median(steps)) > 0.8
    return _are_periods(steps) or bool(even and round(np.median(steps) * 86_400) % 60 == 0)


def _code_advances(grid: Grid, column: int, rows: Ints, sample: list[str]) -> bool:
    """A fund near 100,610 and a bond named 190210 both fit a code, and do not advance as dates."""
    run = _middle_run(grid, column, rows)
    # The sample spans the column, and so shows which code it is in.
    spelt = [cell for cell in spell_out(run + sample)[: len(run)] if parse_date(cell)]
    cells = pa.array(dict.fromkeys(spelt), pa.string())
    orders = get_args(DateOrder) if len(cells) > 2 else ()
    return any(_are_times(day_steps(read_dates(cells, order, Log())[0])) for order in orders)


def _advances_as_dates(grid: Grid, column: int, rows: Ints, sample: list[str], first: bool) -> bool:
    """Unlabelled numbers are dates only if they advance as dates do, which prices never do."""
    cells = _middle_run(grid, column, rows)
    stamps, form = from_numbers(bare_numbers(cells + sample))
    steps = day_steps(stamps[: len(cells)])
    steps = steps[steps != 0] if first else steps
    if form == "years":
        yearly = _run_one_way(steps) and bool(np.mean(np.abs(steps) < 367) > 0.9)
        return first and yearly and len(steps) > 0.9 * len(cells) - 2
    return _are_times(steps) if form.startswith("epoch") else _are_periods(steps)


def dates_across(grid: Grid, rows: Ints, top: list[list[str]], found: list[int]) -> Grid | None:
    """The table turned on its side, if one of its `top` rows has the dates.

    The columns in `found` have dates too, which must then all be in titles.
    """
    for k, row in enumerate(top):
        dates = _written_dates(row) or _numbered_dates(row, grid, rows[k + 1 :])
        if not dates:
            continue
        titles = [i for i in range(k) if sum(map(bool, top[i])) < max(3, len(row) / 2)]
        kept = np.delete(rows, titles)
        if any(is_dated(grid.column(j, kept)).any() for j in found):
            return None
        return grid.transposed(kept, k - len(titles), dates)
    return None


def _written_dates(row: list[str]) -> list[str] | None:
    written = sum(parse_date(cell) is not None for cell in row)
    return row if written >= max(3, 0.6 * len(row)) else None


def _numbered_dates(row: list[str], grid: Grid, below: Ints) -> list[str] | None:
    """Years, YYYYMM or YYYYMMDD. Tokyo's tickers look the same, but have no names down the side."""
    cells = [year[1] if (year := _YEAR.fullmatch(cell)) else cell for cell in row]
    stamps, form = from_numbers(bare_numbers(cells))
    steps = day_steps(stamps)
    if form not in ("years", "YYYYMM", "YYYYMMDD") or len(steps) + 1 < max(2, len(row) / 2):
        return None
    months = sum(map(bool, map(month_number, grid.column(0, below[:12]).to_pylist()))) > 10
    if len(steps) < 4 and not months:
        return None
    yearly = (months or _run_one_way(steps)) and np.mean(np.abs(steps) < 367) > 0.8
    if not (yearly if form == "years" else _are_periods(steps)) or not len(below):
        return None
    if not np.isnat(stamps[0]) or matches(grid.column(0, below), r"\pL").mean() < 0.9:
        return None
    days = np.datetime_as_string(stamps, "D").tolist()
    return [cell if day == "NaT" else day for cell, day in zip(row, days, strict=True)]

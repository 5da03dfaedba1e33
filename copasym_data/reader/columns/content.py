"""The columns of a table: what each one holds, and its cells as dates or numbers."""

import re
from collections import Counter
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from copasym_data.arrays import Floats, Ints
from copasym_data.reader import vocabulary as words
from copasym_data.reader.dates.cells import clock_seconds
from copasym_data.reader.dates.column import Stamps
from copasym_data.reader.grid import fill_down, spread_sample
from copasym_data.reader.layout.date_choice import choose_dates
from copasym_data.reader.layout.split_dates import join_parts, part_columns
from copasym_data.reader.layout.table import Table
from copasym_data.reader.numbers import (
    Numbers,
    decimal_shown,
    is_number,
    is_random_walk,
    parse_numbers,
    without_codes,
)
from copasym_data.reader.options import (
    AmbiguousError,
    Decimal,
    Log,
    ReadError,
    ReadOptions,
    counted,
    listing,
)
from copasym_data.reader.reading import Role
from copasym_data.reader.vocabulary import fold, is_missing_mark

# More unreadable cells than this share is a misreading, not a few typing errors.
_TOLERATED = 0.05


class Columns:
    def __init__(self, table: Table, options: ReadOptions, log: Log) -> None:
        self.table, self.options, self.log = table, options, log
        self.numeric: list[int] = []
        self.text: list[int] = []
        self.empty: list[int] = []
        self.samples: dict[int, list[str]] = {}
        self._numbers: dict[int, Numbers] = {}
        self._missing = Counter[str]()
        self._unread: list[str] = []
        self._undated: dict[int, str] = {}
        for j in range(table.grid.width):
            if j not in table.date_columns:
                self._classify(j)
        # What became of the columns that hold no values, and why.
        self.uses: dict[int, tuple[Role, str]] = {}
        self.utc: set[int] = set()
        self.dates = self._read_dates()
        self._drop_row_numbers()

    def cells(self, column: int) -> pa.Array:
        return self.table.grid.column(column, self.table.rows)

    def _classify(self, column: int) -> None:
        sample = self.table.grid.column(column, spread_sample(self.table.rows, 12)).to_pylist()
        sample = [cell for cell in sample if not is_missing_mark(cell)]
        if len(sample) < 8:
            sample = [
                c for c in self.cells(column).unique()[:200].to_pylist() if not is_missing_mark(c)
            ]
        self.samples[column] = sample
        # A series that starts late may be mostly a word such as "holiday".
        digits = [cell for cell in sample if any(map(str.isdigit, cell))]
        numbers = sum(map(is_number, digits))
        numeric = numbers > 0 and numbers >= max(len(digits), len(set(sample))) / 2
        (self.numeric if numeric else self.text if sample else self.empty).append(column)

    def is_code(self, column: int) -> bool:
        """Tokyo's tickers are numbers, but an "Index" column is a series unless it recurs."""
        named = words.name_priority(self.table.title(column)) is not None
        if not (named and self.dates and column in self.samples):
            return False
        whole = all(cell.isdecimal() for cell in self.samples[column])
        return whole and 3 * len(self.cells(column).unique()) <= len(self.table.rows)

    def may_name_rows(self, column: int) -> bool:
        """Where dates repeat, any few whole numbers or maturities that recur may be identifiers."""
        decimals = any("." in cell for cell in self.samples.get(column, ()))
        if decimals or words.field_of(self.table.title(column)) is not None or len(self.dates) != 1:
            return False
        kinds, days = len(self.cells(column).unique()), len(pd.unique(*self.dates.values()))
        return len(self.table.rows) >= max(10 * kinds, 1.5 * days + 1)

    def _read_dates(self) -> dict[int, Stamps]:
        table, log = self.table, self.log
        parts = part_columns(table)
        known = [j for j in parts if j is not None]
        if len(known) > 1 or table.date_columns:
            spare = [j for j in known if j in self.numeric]
            self.numeric = [j for j in self.numeric if j not in spare]
            self.uses |= dict.fromkeys(spare, ("left out", "The date in another form"))
        if None not in parts[:2] and set(table.date_columns) <= set(known):
            log.note(f"Dates are put together from {listing(map(table.title, known))}.")
            self.text = [j for j in self.text if j not in known]
            self.uses |= dict.fromkeys(known, ("dates", "A part of the date"))
            return {known[0]: join_parts(table, known)}
        found = [j for j in table.date_columns if j != parts[0]] or table.date_columns
        if not found:
            self._refuse_unread_dates()
            return {}
        chosen = choose_dates(table, found, self.numeric, self.options)
        if len(chosen) > 1:
            log.note(f"{len(chosen)} date columns, each for the series beside it.")
        for j, decoded in chosen.items():
            self.uses[j] = "dates", next(iter(decoded.log.notes), "Dates").removesuffix(".")
            self.utc |= {j} if decoded.utc else set()
            for warning in decoded.log.warnings:
                log.warn(warning)
        for note in next(iter(chosen.values())).log.notes:
            log.note(note)
        return {j: decoded.stamps + self._times(j) for j, decoded in chosen.items()}

    def _times(self, date_column: int) -> np.ndarray:
        """The time of day, where the column after the dates holds it."""
        j = date_column + 1
        cells = self.samples.get(j)
        clock = cells and all(":" in cell and clock_seconds(cell) is not None for cell in cells)
        headed = j in self.samples and fold(self.table.title(j)) in words.TIME_WORDS
        if not (clock or (headed and not self._moves_like_price(j))):
            return np.zeros(1, "timedelta64[s]")
        for group in (self.numeric, self.text):
            if j in group:
                group.remove(j)
        self.uses[j] = "dates", "The time of day"
        coded = self.cells(j).dictionary_encode()
        seconds = [clock_seconds(text) or 0 for text in coded.dictionary.to_pylist()]
        return np.array(seconds, "timedelta64[s]")[coded.indices.to_numpy()]

    def _moves_like_price(self, column: int) -> bool:
        first_rows = np.arange(min(len(self.table.rows), 200))
        return column in self.numeric and is_random_walk(self.some_numbers(column, first_rows))

    def _refuse_unread_dates(self) -> None:
        """Reading newest-first prices as undated would turn every return upside down."""
        if self.options.date_column is not None:
            return
        for j in self.text + self.numeric:
            title, sample = self.table.title(j), self.samples[j]
            headed = fold(title) in words.DATE_WORDS - {"data"} and not self._counts_rows(j)
            shaped = j in self.text and all(
                sum(map(str.isdigit, c)) >= 4 and not c.isalnum() for c in sample
            )
            months = len(set(sample)) > 3 and all(map(words.month_number, sample))
            if headed or shaped or months or self._counts_like_calendar(j):
                raise ReadError(
                    f"The column “{title}” seems to hold dates, but “{sample[0][:40]}” is not a "
                    "date that can be read. Write dates as 2024-01-31, or set the date column to "
                    "“none”."
                )

    def _steps(self, column: int) -> Floats:
        """The rises from row to row of a column that only rises or only falls, else nothing."""
        steps = np.diff(self.some_numbers(column, np.arange(min(len(self.table.rows), 500))))
        steps = steps * np.sign(np.nansum(steps))
        return steps if len(steps) > 1 and np.mean(steps > 0) > 0.9 else steps[:0]

    def _counts_rows(self, column: int) -> bool:
        whole = column in self.numeric and all(c.isdecimal() for c in self.samples[column])
        return whole and len(steps := self._steps(column)) > 0 and np.median(steps) == 1

    def _counts_like_calendar(self, column: int) -> bool:
        """20191, 20192, 20193, 20194, 20201: a year, then even steps with a leap at its end."""
        if not all(re.match(r"(1[89]|20)\d\d[.,]?\d*$", c) for c in self.samples[column]):
            return False
        steps = self._steps(column).round(6)
        return len(steps) >= 8 and 1 < len(set(steps)) <= 2 + len(steps) // 20

    def _drop_row_numbers(self) -> None:
        """They go before the headings are read, which have a gap above them."""
        for j in self.numeric[:2]:
            title = fold(self.table.title(j)) if self.table.titles(j) else ""
            labelled = title in words.ROW_NUMBER_WORDS | words.DATE_WORDS
            leading = j < min(self.dates, default=1) and all(map(str.isdecimal, self.samples[j]))
            # An index keeps its gaps after rows are dropped, and its disorder after sorting.
            index = leading and title in ("", "unnamed0") and any(self.table.headings)
            index = index and (bool(self.dates) or len(self._steps(j)) > 0)
            told = self.options.date_column and not self.dates and title in words.DATE_WORDS
            if told or index or ((labelled or (leading and not title)) and self._counts_rows(j)):
                self.numeric.remove(j)
                self.uses[j] = "left out", "Counts the rows"

    def owner(self, column: int) -> int:
        """The date column that a column of values belongs to."""
        if max(self.dates) > max(self.numeric):
            return min(j for j in self.dates if j > column)
        return max((j for j in self.dates if j < column), default=min(self.dates))

    def filled_dates(self) -> dict[int, Stamps]:
        """A long table may write each date once, for all the rows below it."""
        written = {j: pc.binary_length(self.cells(j)).to_numpy() > 0 for j in self.dates}
        sparse = [j for j in self.dates if written[j].mean() < 0.6]
        return self.dates | {j: fill_down(self.dates[j], written[j]) for j in sparse}

    def numbers(self, column: int) -> Numbers:
        if column not in self._numbers:
            typed = self.table.grid.typed_in(column, self.table.rows)
            self._numbers[column] = parse_numbers(
                self.cells(column), typed, self.options.decimal, self._settle_decimal
            )
        return self._numbers[column]

    def some_numbers(self, column: int, places: Ints) -> Floats:
        """A quick look at a column that may never be used, so it asks nothing."""
        rows, grid = self.table.rows[places], self.table.grid
        cells, typed = grid.column(column, rows), grid.typed_in(column, rows)
        read = parse_numbers(cells, typed, self.options.decimal, lambda _: self._shown or "point")
        return without_codes(read.values)

    @cached_property
    def _shown(self) -> Decimal | None:
        """The decimal mark that the table's cells show. A volume such as "3,31B" does too."""
        shown = decimal_shown([c.rstrip("KMB") for s in self.samples.values() for c in s])
        return shown.pop() if len(shown) == 1 else None

    def _settle_decimal(self, example: str) -> Decimal:
        """Is "1.234" near one or a thousand? Ask the other columns, then the file's habits."""
        grid = self.table.grid
        if grid.typed is None and self._shown:
            return self._shown
        first = grid.row(self.table.rows[0])
        dotted = any(first[j].count(".") >= 2 for j in self.dates if j < len(first))
        mark = "point" if "." in example else "comma"
        habit: Decimal | None = None
        if grid.separator == ";":
            habit = "comma" if mark == "comma" else None
        elif not dotted and (grid.separator == "," or mark == "point"):
            habit = "point"
        if habit:
            self.log.note(f"Numbers such as {example} were read with a decimal {habit}.")
            return habit
        sizes = ("a decimal mark", "a thousands mark")
        raise AmbiguousError(
            f"Is the {mark} in {example} a decimal mark or a thousands mark? No cell in the file "
            "tells.",
            "decimal",
            {"point": sizes[mark != "point"], "comma": sizes[mark != "comma"]},
        )

    def checked_values(self, column: int) -> Floats:
        """The numbers of a column that becomes a series, with every lost cell accounted for."""
        numbers, rows, title = self.numbers(column), self.table.rows, self.table.title(column)
        dated = np.ones(len(rows), dtype=bool)
        if self.dates:
            owner = self.owner(column)
            dated = ~np.isnat(self.dates[owner])
            lost = np.flatnonzero(~dated & ~np.isnan(numbers.values))
            for k in lost[:1000]:
                self._undated[rows[k]] = self.table.grid.column(owner, rows[k : k + 1])[0].as_py()
            if len(lost) > max(3, _TOLERATED * len(rows)):
                raise ReadError(
                    f"{counted(len(lost), 'row')} have a value and no readable date, first row "
                    f"{rows[lost[0]] + 1:,} (“{self._undated[rows[lost[0]]][:40]}”). Correct the "
                    "dates, or choose another date order or date column."
                )
        unread = numbers.unread & dated
        if unread.any():
            cells = self.cells(column).filter(unread)
            broken = 0
            for entry in cells.value_counts().to_pylist():
                text, count = entry["values"], entry["counts"]
                if is_missing_mark(text) or not any(map(str.isdigit, text)):
                    self._missing[text] += count
                    continue
                broken += count
                if broken == count or len(self._unread) < 5:
                    row = rows[unread][cells.index(text).as_py()] + 1
                    self._unread.append(f"“{text[:40]}” in row {row:,} of “{title}”")
                self._missing[""] += count
            if broken > max(3, _TOLERATED * len(rows)):
                raise ReadError(
                    f"{counted(broken, 'cell')} are not numbers, such as {self._unread[-1]}. "
                    "Remove the text from them, or choose another separator."
                )
        if numbers.comma:
            self.log.note("Numbers have a decimal comma.")
        if numbers.ticks:
            self.log.note("Prices are in 32nds: 110-16 or 110'160 is 110.5.")
        return numbers.values

    def report(self) -> None:
        if not any(role == "dates" for role, _ in self.uses.values()):
            self.log.note("No dates: rows are matched by position.")
        if broken := self._missing.pop("", 0):
            examples = "; ".join(self._unread[:3])
            self.log.warn(f"{counted(broken, 'unreadable number')} left out: {examples}.")
        if self._missing:
            total = counted(self._missing.total(), "cell")
            self.log.note(f"{total} read as missing: {listing(self._missing)}.")
        if self._undated:
            row = min(self._undated)
            self.log.warn(
                f"{counted(len(self._undated), 'row')} with values and no readable date left out, "
                f"first row {row + 1:,} (“{self._undated[row][:40]}”)."
            )

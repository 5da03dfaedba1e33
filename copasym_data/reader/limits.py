"""How much the reader takes. 500 series over 30 years are about 4 million values."""

from dataclasses import dataclass

from copasym_data.reader.options import LimitError

MAX_BYTES = 300 * 2**20
MAX_UNPACKED_BYTES = 600 * 2**20
MAX_ROWS = 5_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 50_000_000
MAX_SERIES = 2_000
MAX_FILES = 2_000
_MOST_EMPTY = 5_000_000

_CURE = "Split the data, or keep only the series and dates that you need."


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise LimitError(
            f"The data is {size / 2**20:,.0f} MB, over the limit of {MAX_BYTES // 2**20} MB. "
            f"{_CURE}"
        )


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise LimitError(
            f"It unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB. {_CURE}"
        )


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise LimitError(
            f"There are {count:,} {what} or more, over the limit of {limit:,}. {_CURE}"
        )


def check_shape(rows: int, columns: int) -> None:
    check_count(rows, MAX_ROWS, "rows")
    check_count(columns, MAX_COLUMNS, "columns")
    check_count(rows * columns, MAX_CELLS, "cells")


def check_filled(filled: int, cells: int) -> None:
    if cells > max(_MOST_EMPTY, 50 * filled):
        raise LimitError(
            f"A sheet spans {cells:,} cells and is nearly empty, over the limit of "
            f"{_MOST_EMPTY:,} for such a sheet. Delete the stray cells far from its table."
        )


@dataclass
class Budget:
    """What one load has expanded to so far, over all its files and sheets."""

    size: int = 0
    cells: int = 0
    series: int = 0
    # The cells of sheets that are built whole, and how many of them hold anything.
    spanned: int = 0
    filled: int = 0

    def add_bytes(self, size: int) -> None:
        self.size += size
        check_unpacked(self.size)

    def add_series(self, count: int) -> None:
        self.series += count
        check_count(self.series, MAX_SERIES, "series")

    def add_table(self, rows: int, columns: int, filled: int | None = None) -> None:
        check_shape(rows, columns)
        self.cells += rows * columns
        check_count(self.cells, MAX_CELLS, "cells")
        if filled is not None:
            self.spanned, self.filled = self.spanned + rows * columns, self.filled + filled
            check_filled(self.filled, self.spanned)

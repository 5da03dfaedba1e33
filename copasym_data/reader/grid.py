"""A sheet or text file as a rectangle of text cells, whatever it was stored as."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from copasym_data.arrays import Bools, Ints
from copasym_data.reader.limits import check_shape

_PADDING = " \t\r\n\xa0\u2007\u2009\u202f\u3000\ufeff\u200b\u200e\u200f\x00\x1a"


@dataclass(frozen=True, eq=False)
class Grid:
    # Row after row, trimmed.
    cells: pa.Array
    # Where each row starts in `cells`, and one more for the end.
    offsets: Ints
    # Cells that the file stores as numbers, so that their "." is known to be the decimal mark.
    typed: Bools | None = None
    sheet: str = ""
    separator: str = ""

    @classmethod
    def from_lists(cls, rows: pa.Array, typed: Bools | None = None, **labels: str) -> "Grid":
        cells = pc.utf8_trim(rows.flatten(), _PADDING)
        grid = cls(cells, rows.offsets.to_numpy().astype(np.int64), typed, **labels)
        check_shape(grid.height, grid.width)
        return grid

    @property
    def height(self) -> int:
        return len(self.offsets) - 1

    @property
    def lengths(self) -> Ints:
        return np.diff(self.offsets)

    @property
    def width(self) -> int:
        return int(self.lengths.max(initial=0))

    def row(self, index: int) -> list[str]:
        return self.cells[self.offsets[index] : self.offsets[index + 1]].to_pylist()

    def column(self, index: int, rows: Ints) -> pa.Array:
        """The cells in those rows, with "" where a row is too short."""
        places = self.offsets[rows] + index
        short = places >= self.offsets[rows + 1]
        return self.cells.take(pa.array(places, mask=short)).fill_null("")

    def typed_in(self, index: int, rows: Ints) -> Bools:
        if self.typed is None:
            return np.zeros(len(rows), dtype=bool)
        # A row that is too short has an empty cell here, whose type does not matter.
        return self.typed.take(self.offsets[rows] + index, mode="clip")

    def filled_rows(self) -> Ints:
        """The rows that hold anything."""
        filled = np.concatenate(([0], np.cumsum(pc.binary_length(self.cells).to_numpy() > 0)))
        return np.flatnonzero(np.diff(filled[self.offsets]))

    def transposed(self, rows: Ints, place: int, texts: list[str]) -> "Grid":
        """A grid whose columns are those rows, with `texts` for the one at `place`."""
        columns, texts = range(self.width), texts + [""] * self.width
        above, below = rows[:place], rows[place + 1 :]
        cells = [
            part
            for j in columns
            for part in (self.column(j, above), pa.array([texts[j]]), self.column(j, below))
        ]
        typed = np.concatenate([self.typed_in(j, rows) for j in columns])
        offsets = np.arange(self.width + 1) * len(rows)
        return Grid(pa.concat_arrays(cells), offsets, typed, self.sheet, self.separator)


def spread_sample(rows: Ints, size: int = 60) -> Ints:
    """Rows from every part of the file, and more from the top, where a short series ends."""
    if len(rows) <= 2 * size:
        return rows
    even = np.linspace(0, len(rows) - 1, size)
    return rows[np.unique(np.concatenate((even, np.geomspace(1, len(rows) - 1, size))).astype(int))]


def matches(cells: pa.Array, pattern: str) -> Bools:
    return pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)


def fill_down(values: np.ndarray, written: Bools) -> np.ndarray:
    """Each cell that is not written takes the value of the last one above it that is."""
    return values[np.maximum.accumulate(np.where(written, np.arange(len(values)), 0))]

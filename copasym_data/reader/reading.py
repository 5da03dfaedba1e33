"""How one table of a file was read, for people to check."""

from dataclasses import dataclass
from typing import Literal

Role = Literal["dates", "names", "series", "left out"]


@dataclass(frozen=True)
class ColumnUse:
    """What became of one column.

    Attributes
    ----------
    number : int
        Its place in the table, from 1.
    heading : str
        What stands above it.
    role : {"dates", "names", "series", "left out"}
        What it was read as.
    reason : str
        Why.
    option, value : str
        The field of `ReadOptions` that would take a column which was left out, and what to set
        it to. Empty where it cannot be taken.
    replaces : bool
        Whether it would take another column's place, rather than join the series.
    """

    number: int
    heading: str
    role: Role
    reason: str
    option: str = ""
    value: str = ""
    replaces: bool = False


@dataclass(frozen=True)
class Reading:
    """One table of a file: its first rows, and what became of each column.

    Attributes
    ----------
    source : str
        The table's file, and its sheet where there are several.
    file : str
        The file that was given, which may be an archive.
    rows : tuple of (int, tuple of str)
        The headings and first rows as written, each with its number. Cut at 40 columns.
    first_row : int
        The number of the first row of data.
    columns : tuple of ColumnUse
        Every column that holds anything.
    """

    source: str
    file: str = ""
    rows: tuple[tuple[int, tuple[str, ...]], ...] = ()
    first_row: int = 0
    columns: tuple[ColumnUse, ...] = ()

"""What a user can tell the reader, and what the reader tells the user."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from copasym_data.errors import CopasymError

Decimal = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]
Layout = Literal["wide", "long"]
Repeats = Literal["first", "last"]


@dataclass(frozen=True)
class ReadOptions:
    """Overrides of the reader's guesses. Columns go by heading or by number, from 1."""

    encoding: str | None = None
    separator: str | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    sheet: str | None = None
    table: int | None = None
    # The row with the column names; 0 for none.
    header_row: int | None = None
    # "none" reads the rows as undated.
    date_column: str | None = None
    layout: Layout | None = None
    name_column: str | None = None
    # The field to take where there are several, such as "Open".
    value_column: str | None = None
    repeats: Repeats | None = None
    drop_weekends: bool = False


class ReadError(CopasymError):
    """A file that cannot be read as it stands."""


class LimitError(ReadError):
    """A file that is larger than the stated limits."""


class AmbiguousError(ReadError):
    """A file with two readings. `choices` maps values of the option to what each would mean."""

    def __init__(self, question: str, option: str, choices: dict[str, str], file: str = "") -> None:
        flag = "--" + option.replace("_", "-")
        answers = " or ".join(f"{flag} {value} ({meaning})" for value, meaning in choices.items())
        super().__init__(f"{file}{': ' if file else ''}{question} Answer with {answers}.")
        self.question, self.option, self.choices, self.file = question, option, choices, file


@dataclass
class Log:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)


def listing(items: Iterable[object], most: int = 6) -> str:
    """“a”, “b” and 3 more."""
    texts = [f"“{str(item)[:60]}”" for item in dict.fromkeys(items)]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"

"""What a user can tell the reader, and what the reader tells the user."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Integral
from typing import Literal, get_args

from copasym_data.errors import CopasymError

Decimal = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]
Layout = Literal["wide", "long"]
Repeats = Literal["first", "last"]
_CHOICES = {
    "decimal": get_args(Decimal),
    "date_order": get_args(DateOrder),
    "layout": get_args(Layout),
    "repeats": get_args(Repeats),
}
_SPELLINGS = {".": "point", "dot": "point", ",": "comma", "dayfirst": "dmy", "iso": "ymd"}


@dataclass(frozen=True)
class ReadOptions:
    """Overrides of the reader's guesses. Whatever is left as None is worked out from the file.

    Attributes
    ----------
    encoding : str, optional
        Such as "utf-8", "cp1252" or "shift-jis".
    separator : str, optional
        One character, or "tab", "space", "aligned" or "none".
    decimal : {"point", "comma"}, optional
        The decimal mark. "." and "," will do.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year. "DMY", "dd/mm/yyyy" and "%d.%m.%Y" will do.
    sheet : str, optional
        A sheet's name, or its number from 1. By default every sheet with a table is read.
    table : int, optional
        Which table to read, from 1, where several stand one below another.
    header_row : int, optional
        The row with the column names, from 1, or 0 for none.
    date_column : str, optional
        A heading, or a number from 1. "none" reads the rows as undated.
    layout : {"wide", "long"}, optional
        "wide" makes every column of numbers a series.
    name_column : str, optional
        In a long table, the column that names the series.
    value_column : str, optional
        The column or field to take, such as "Open", or several with commas between.
    repeats : {"first", "last"}, optional
        Which value of a repeated date counts.
    drop_weekends : bool
        Leave out Saturdays and Sundays.

    Examples
    --------
    >>> options = ReadOptions(decimal=",", date_order="DD/MM/YYYY")
    >>> options.decimal, options.date_order
    ('comma', 'dmy')
    """

    encoding: str | None = None
    separator: str | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    sheet: str | None = None
    table: int | None = None
    header_row: int | None = None
    date_column: str | None = None
    layout: Layout | None = None
    name_column: str | None = None
    value_column: str | None = None
    repeats: Repeats | None = None
    drop_weekends: bool = False

    def __post_init__(self) -> None:
        for name, value in list(vars(self).items()):
            if value is not None:
                object.__setattr__(self, name, _checked(name, value))


def _checked(name: str, value: object) -> object:
    """An option as the reader spells it."""
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if name in _CHOICES:
        word = str(value).strip().lower()
        word = _SPELLINGS.get(word, word)
        if name == "date_order":
            word = "".join(dict.fromkeys(re.sub(r"[\W_]", "", word)))
        if word in _CHOICES[name]:
            return word
        cure = f"Use one of: {', '.join(_CHOICES[name])}."
    elif name == "drop_weekends":
        if value in (True, False):
            return bool(value)
        cure = "Use True or False."
    elif name in ("table", "header_row"):
        if str(value).isdecimal():
            return int(str(value))
        cure = "Use a whole number, counting from 1."
    elif isinstance(value, str) or (whole and name not in ("encoding", "separator")):
        return str(value) or None
    else:
        cure = "Pass it as text."
    raise ReadError(f"The option {name} is {value!r}. {cure}")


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

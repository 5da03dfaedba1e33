"""Options from a script, as plain Python values that can be hashed and saved."""

import math
import re
from collections.abc import Iterable, Mapping, Set
from datetime import date, datetime
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from copasym_data.errors import CopasymError

# 2015, 2015-03, 2015Q1, 20150331, or 2015-03-31 with any time. 03/04/2015 could be two dates.
_YEAR_FIRST = re.compile(r"\d{4}(Q[1-4]|\d{4}|[-/.]\d\d?)?|(?P<day>\d{4}([-/.]\d\d?){2})([ T].*)?")


def as_number(value: Any, what: str) -> float:
    """A finite Python or NumPy number as a float. `what` names it in the message."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise CopasymError(f"The {what} is {_shown(value)}. Use a number.")
    # Through its digits, so that a 32-bit 0.99 is not 0.99000001.
    return float(str(value)) if isinstance(value, np.floating) else float(value)


def as_whole(value: Any, what: str, largest: int) -> int:
    """A whole number from 0 to `largest` as an int."""
    number = isinstance(value, Real) and not isinstance(value, bool)
    if not (number and 0 <= value <= largest and value == int(value)):
        raise CopasymError(
            f"The {what} is {_shown(value)}. Use a whole number from 0 to {largest:,}."
        )
    return int(value)


def as_numbers(values: Any, what: str) -> tuple[float, ...]:
    """One number or several, in an order that is plain to see, as a tuple of floats."""
    named = isinstance(values, pd.Series) and not pd.api.types.is_integer_dtype(values.index)
    if named or isinstance(values, Mapping | Set):
        raise CopasymError(f"Give the {what}s as a list, in order and without names.")
    several = isinstance(values, Iterable) and not isinstance(values, str)
    return tuple(as_number(value, what) for value in (values if several else [values]))


def as_pair(names: Any) -> tuple[str, ...]:
    """Two names, or none."""
    ordered = isinstance(names, Iterable) and not isinstance(names, str | Set)
    pair = tuple(str(name) for name in names) if ordered else ()
    if len(pair) not in (0, 2) or (not ordered and names not in (None, "")):
        raise CopasymError('A pair needs exactly two names, as in pair=("DAX", "CAC").')
    return pair


def as_counts(counts: Any, what: str, largest: int) -> tuple[tuple[str, int], ...]:
    """A mapping or a list of (name, whole number) as a tuple of those."""
    try:
        by_name = {} if counts is None else dict(counts)
    except (TypeError, ValueError):
        raise CopasymError(
            f'Give each {what} with its series\' name, as in {{"DAX": 1}}.'
        ) from None
    return tuple((str(name), as_whole(count, what, largest)) for name, count in by_name.items())


def as_date(value: Any, what: str, *, last: bool = False) -> date | None:
    """A date, a Timestamp or year-first text as a date. None stays None.

    A year or a month stands for its first day, or with `last` for its last one.
    """
    if value is None or (isinstance(value, str) and not value):
        return None
    if isinstance(value, date) and value is not pd.NaT:
        return value.date() if isinstance(value, datetime) else value
    period = value if isinstance(value, pd.Period) else _period(str(value).strip())
    if period is None:
        raise CopasymError(
            f"The {what} is {_shown(value)}. Use a date with the year first, such as 2015-01-31."
        )
    day = period.asfreq("D", "end" if last else "start")
    return date(day.year, day.month, day.day)


def _period(text: str) -> pd.Period | None:
    found = _YEAR_FIRST.fullmatch(text)
    try:
        return pd.Period(found["day"] or text) if found else None
    except ValueError:
        return None


def _shown(value: object) -> str:
    return f"“{value}”" if isinstance(value, str) else str(value)

"""A script's pandas column to what a `Series` holds: finite floats on dates or row numbers."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types
from pandas.tseries.api import guess_datetime_format

from copasym_data.arrays import Bools, Floats
from copasym_data.errors import CopasymError

Stamps = NDArray[np.datetime64]

_DAY = np.timedelta64(1, "D")
# Whole numbers are dates where they all spell one in these years, as 20240131 or 202401 does.
_FIRST_YEAR, _LAST_YEAR = 1800, 2200


def as_floats(values: Any, what: str) -> Floats:
    """Numbers of any type as floats, with NaN for a missing one."""
    kind = getattr(getattr(values, "dtype", None), "kind", "")
    if kind in ("M", "m", "c"):
        held = "complex numbers" if kind == "c" else "dates or times"
        raise CopasymError(f"{what} holds {held}. Pass real numbers, with any dates as the index.")
    try:
        if isinstance(values, pd.Series | pd.DataFrame):
            return values.to_numpy("float64", na_value=np.nan)
        if isinstance(values, np.ma.MaskedArray):
            return np.ma.filled(values.astype(np.float64), np.nan)
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise CopasymError(f"{what} holds values that are not numbers. Remove them.") from None


def checked_column(values: Any, what: str) -> pd.Series:
    """The column in time order and without its gaps. One that is in order is not copied."""
    if isinstance(values, pd.DataFrame) and values.shape[1] == 1:
        values = values.iloc[:, 0]
    if isinstance(values, dict):
        values = pd.Series(values)
    numbers = as_floats(values, what)
    if numbers.ndim != 1:
        raise CopasymError(f"{what} has shape {numbers.shape}. Pass a single column.")
    labelled = isinstance(values, pd.Series)
    index = checked_index(values.index, what) if labelled else pd.RangeIndex(len(numbers))
    if not (labelled and values.dtype == np.float64 and index is values.index):
        values = pd.Series(numbers, index)
    if not np.isfinite(numbers).all():
        if np.isinf(numbers).any():
            raise CopasymError(
                f"{what} is infinite at {_shown(index[np.isinf(numbers)][0])}. Correct that value, "
                "or replace it with NaN to leave it out."
            )
        values = values.dropna()
    if values.empty:
        raise CopasymError(f"{what} has no values. Leave it out.")
    return _in_order(_on_days(values) if isinstance(index, pd.DatetimeIndex) else values, what)


def checked_index(index: pd.Index, what: str) -> pd.Index:
    """Dates, or row numbers."""
    if isinstance(index, pd.MultiIndex):
        raise CopasymError(
            f"{what} has an index of several levels. Give each series a column of its own, with "
            "the dates as the index, as unstack() does."
        )
    dates = as_dates(index, what)
    if dates is None:
        if (types.is_integer_dtype(index) and not index.hasnans) or not len(index):
            return index if index.dtype == np.int64 else index.astype("int64")
        raise CopasymError(
            f"{what} has labels such as “{index[0]}”, which are neither dates nor row numbers. "
            "Convert them with pd.to_datetime, or drop them with reset_index(drop=True)."
        )
    if dates.hasnans:
        raise CopasymError(f"{what} has rows without a date. Drop those rows first.")
    return dates


def as_dates(labels: pd.Index, what: str) -> pd.DatetimeIndex | None:
    """The labels as dates, or None where they are no dates."""
    if isinstance(labels, pd.DatetimeIndex):
        return labels
    if isinstance(labels, pd.PeriodIndex):
        # A period's close or return belongs to its last day.
        within_a_day = labels.freqstr.lstrip("0123456789") in ("h", "min", "s")
        return labels.to_timestamp() if within_a_day else labels.end_time.normalize()
    if types.is_integer_dtype(labels):
        return None if labels.hasnans or not len(labels) else _from_digits(labels)
    if types.is_numeric_dtype(labels) or labels.isna().all():
        return None
    held = types.infer_dtype(labels.astype(object).dropna())
    if held not in ("date", "datetime", "datetime64", "string"):
        return None
    return _from_text(labels.astype(str), what)


def _from_digits(numbers: pd.Index) -> pd.DatetimeIndex | None:
    for year_unit, form in ((10_000, "%Y%m%d"), (100, "%Y%m")):
        if numbers.min() >= _FIRST_YEAR * year_unit and numbers.max() <= _LAST_YEAR * year_unit:
            return _parsed(numbers.astype(str), form)
    return None


def _from_text(texts: pd.Index, what: str) -> pd.DatetimeIndex | None:
    # An offset from UTC changes with summer time, and pandas refuses a mixture.
    offset = r"(?<=\d\d:\d\d)(Z|[+-]\d\d:?\d\d)$"
    local = _parsed(texts.str.replace(offset, "", regex=True), "ISO8601")
    if local is not None:
        daily = local.normalize().nunique() == local.nunique()
        if daily and not texts.str.contains(r"(?:Z|\+00:00)$").all():
            return local
        zoned = texts.str.contains(r"\d\d:\d\d(?:Z|[+-]\d\d:?\d\d)$").any()
        return pd.to_datetime(texts, format="ISO8601", utc=True) if zoned else local
    with warnings.catch_warnings(action="ignore"):
        first = texts.dropna()[0]
        formats = {guess_datetime_format(first, dayfirst=order) for order in (False, True)}
    readings = [d for form in formats if form and (d := _parsed(texts, form)) is not None]
    if len(readings) == 2 and not readings[0].equals(readings[1]):
        raise CopasymError(
            f"{what} has dates such as “{first}”, which read both day first and month first. "
            "Convert them with pd.to_datetime(..., dayfirst=True) or dayfirst=False."
        )
    return readings[0] if readings else None


def _parsed(texts: pd.Index, form: str) -> pd.DatetimeIndex | None:
    try:
        return pd.DatetimeIndex(pd.to_datetime(texts, format=form))
    except ValueError:
        return None


def _on_days(values: pd.Series) -> pd.Series:
    """One value a day belongs to its local date, whatever its hour. Others go to UTC."""
    stamps = values.index
    if stamps.tz is None and stamps.is_normalized:
        return values
    local = stamps.tz_localize(None)
    # pd.concat turns a mixture of zones into UTC.
    if str(stamps.tz) == "UTC" and (moved := local_midnights(local.to_numpy())) is not None:
        local = pd.DatetimeIndex(moved)
    if local.normalize().nunique() == stamps.nunique():
        return values.set_axis(local.normalize())
    return values if stamps.tz is None else values.tz_convert(None)


def local_midnights(stamps: Stamps) -> Stamps | None:
    """Midnight in Tokyo is 15:00 UTC the day before: Sundays, or the ends of the wrong months."""
    days, moved = (t.astype("datetime64[D]") for t in (stamps, stamps + np.timedelta64(13, "h")))
    if len(np.unique(moved)) <= 0.9 * len(moved):
        return None
    for plausible in (np.is_busday, _starts_month, lambda day: _starts_month(day + _DAY)):
        if plausible(moved).all() and not plausible(days).all():
            return moved.astype("datetime64[s]")
    return None


def _starts_month(days: Stamps) -> Bools:
    return days == days.astype("datetime64[M]")


def _in_order(values: pd.Series, what: str) -> pd.Series:
    index = values.index
    dated = isinstance(index, pd.DatetimeIndex)
    if index.is_monotonic_increasing and index.is_unique:
        return values
    if not dated:
        raise CopasymError(
            f"{what} has row numbers that repeat or are out of order, so its order in time is "
            "unclear. Put the oldest row first, then use reset_index(drop=True)."
        )
    values = values.sort_index(kind="stable")
    repeated = values.index.duplicated()
    clashes = repeated & (values != values.shift()).to_numpy()
    if clashes.any():
        raise CopasymError(
            f"{what} has different values for {_shown(values.index[clashes][0])}. Keep one row for "
            "each date, as groupby(level=0).last() does, or pivot() a table of several series."
        )
    return values[~repeated]


def _shown(label: object) -> str:
    if isinstance(label, pd.Timestamp):
        return str(label).removesuffix(" 00:00:00")
    return f"row {label}"

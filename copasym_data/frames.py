"""A DataFrame to the columns of a dataset."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from pandas.api import types

from copasym_data.errors import CopasymError, warn
from copasym_data.kinds import KIND_NAMES, RETURN_KINDS, Column, Kind, guess_kinds
from copasym_data.labels import as_dates, checked_column, checked_index
from copasym_data.names import find_name, listed

# Fewer whole numbers than this could count the rows by chance.
_ENOUGH_ROWS = 20


def read_frame(
    frame: pd.DataFrame, kind: Kind | Mapping[str, Kind] | None
) -> tuple[list[Column], list[str], list[str]]:
    """The columns with their kinds, and the notes and warnings, for `Dataset.from_frame`."""
    if isinstance(frame, pd.Series):
        frame = frame.to_frame()
    if not isinstance(frame, pd.DataFrame):
        raise CopasymError(
            f"The frame is of type {type(frame).__name__}. Pass a pandas DataFrame with one "
            "column for each series."
        )
    notes: list[str] = []
    frame = _with_dates(frame.set_axis(_column_names(frame), axis="columns"), notes)
    empty = [name for name, column in frame.items() if column.isna().all()]
    counters = [name for name, column in frame.items() if _counts_rows(column)]
    for reason, names in (("Empty columns", empty), ("Columns that count the rows", counters)):
        if names:
            notes.append(f"{reason} left out: {listed(names)}.")
    frame = frame.drop(columns=empty + counters)
    if frame.empty:
        raise CopasymError("The DataFrame has no values. Pass one column for each series.")

    names = list(frame.columns)
    if isinstance(kind, Mapping):
        given = {find_name(name, names): one for name, one in kind.items()}
    else:
        given = {} if kind is None else dict.fromkeys(names, kind)
    columns = [Column(name, checked_column(frame[name], f"“{name}”")) for name in names]
    found, warnings = [], []
    for column, guess in zip(columns, guess_kinds(columns), strict=True):
        told = given.get(column.name)
        if guess.kind == "prices" and told in RETURN_KINDS:
            warn(
                f"“{column.name}” is given as {told}, but moves like a price. If it is one, give "
                "it as prices, and its returns will be taken."
            )
        if column.name in given and told != guess.kind:
            guess = column
        found.append(
            replace(guess, kind=given[column.name], doubt="") if column.name in given else guess
        )
        if zeros := len(column.values) - len(guess.values):
            warnings.append(f"Zeros of “{column.name}” read as missing: {zeros:,}.")
    for key, words in KIND_NAMES.items():
        if alike := [one.name for one in found if one.kind == key and one.name not in given]:
            notes.append(f"Look like {words}: {listed(alike)}.")
    return found, notes, warnings


def _column_names(frame: pd.DataFrame) -> list[str]:
    columns = frame.columns
    if isinstance(columns, pd.MultiIndex):
        levels = [columns.get_level_values(k) for k in range(columns.nlevels)]
        varying = [level for level in levels if level.nunique() > 1] or levels[-1:]
        if len(varying) > 1:
            raise CopasymError(
                f"The columns have several levels, such as {columns[0]}. Choose one field for "
                'every series first, as frame["Close"] does.'
            )
        columns = varying[0]
    names = pd.Index([str(name) for name in columns])
    if names.has_duplicates:
        raise CopasymError(
            f"Two columns are named “{names[names.duplicated()][0]}”. Give each a name of its own, "
            "as the keys of pd.concat do."
        )
    return list(names)


def _with_dates(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The frame on its dates, which `pd.read_csv` leaves in a column unless it is told."""
    if types.is_integer_dtype(frame.index):
        for name, column in frame.items():
            dates = as_dates(pd.Index(column), f"“{name}”")
            if dates is not None:
                notes.append(f"Dates were taken from the column “{name}”.")
                frame = frame.drop(columns=name).set_axis(dates.rename(None))
                break
            if _is_epoch(column):
                raise CopasymError(
                    f"“{name}” looks like times since 1970. Make it the index, with "
                    'pd.to_datetime(..., unit="s") or unit="ms". If it is a series, make it floats.'
                )
    # Done here once, it costs nothing for each series.
    return frame.set_axis(checked_index(frame.index, "The DataFrame"))


def _counts_rows(column: pd.Series) -> bool:
    """As the “Unnamed: 0” that `to_csv` and `read_csv` leave behind."""
    whole = column.dtype == np.int64 and len(column) >= _ENOUGH_ROWS
    return bool(whole and set(np.diff(column)) in ({1}, {-1}))


def _is_epoch(column: pd.Series) -> bool:
    # 10⁸ seconds after the start of 1970 is in 1973.
    large = column.dtype == np.int64 and len(column) >= _ENOUGH_ROWS and column.min() > 1e8
    return bool(large and (column.is_monotonic_increasing or column.is_monotonic_decreasing))

"""What every source gives: named series, with notes on how they were read."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal, get_args

import pandas as pd

from copasym_data.arrays import Ints
from copasym_data.errors import CopasymError
from copasym_data.labels import checked_column
from copasym_data.names import find_name, unknown_name

if TYPE_CHECKING:
    from copasym_data.reader.reading import Reading

# prices: log returns are taken. levels (yields, spreads): differences are taken.
# returns (fractions), percent (returns times 100) and values (anything else) are used as given.
Kind = Literal["prices", "returns", "percent", "levels", "values"]

# Below this no test here says anything: every large-sample approximation has failed.
MIN_ROWS = 20


def index_numbers(index: pd.Index) -> Ints:
    """Dates as seconds since 1970, or row numbers as they are."""
    return (
        index.as_unit("s").asi8 if isinstance(index, pd.DatetimeIndex) else index.to_numpy("int64")
    )


@dataclass(frozen=True, eq=False)
class Series:
    """Finite floats as in the source, on ascending unique dates, or row numbers where undated."""

    name: str
    values: pd.Series
    kind: Kind
    source: str = ""
    # Where `kind` was a close call: a sentence that says so, with the cure.
    kind_doubt: str = ""

    def __post_init__(self) -> None:
        name = str(self.name)
        if self.kind not in get_args(Kind):
            raise CopasymError(
                f"The kind of “{name}” is “{self.kind}”. Use one of: {', '.join(get_args(Kind))}."
            )
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "values", checked_column(self.values, f"“{name}”"))

    @property
    def dated(self) -> bool:
        return isinstance(self.values.index, pd.DatetimeIndex)

    @property
    def positions(self) -> Ints:
        return index_numbers(self.values.index)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for equal content, so it can key a cache."""
        digest = hashlib.sha256(repr((self.name, self.kind, self.dated)).encode())
        digest.update(self.positions.tobytes())
        digest.update(self.values.to_numpy("float64").tobytes())
        return digest.hexdigest()


@dataclass(frozen=True, eq=False)
class Dataset:
    """Series with distinct names, in the order of their source."""

    series: tuple[Series, ...]
    label: str
    # How the source was read.
    notes: tuple[str, ...] = ()
    # Values that were lost or altered on the way. These follow the data into every result.
    warnings: tuple[str, ...] = ()
    # One for each table that was read from a file.
    readings: tuple["Reading", ...] = ()

    @property
    def names(self) -> list[str]:
        return [series.name for series in self.series]

    @classmethod
    def from_frame(
        cls,
        frame: pd.DataFrame,
        kind: Kind | Mapping[str, Kind] | None = None,
        *,
        label: str = "DataFrame",
    ) -> "Dataset":
        """A dataset with one series for each column of a DataFrame."""
        # The reader, which guesses the kinds, is built on this module.
        from copasym_data.frames import read_frame

        return read_frame(frame, kind, label)

    @property
    def default_pair(self) -> tuple[str, str]:
        """The names of the first two series, or with several files, of one from each of two.

        A series too short to test is passed over.
        """
        if len(self.series) < 2:
            loaded = f"Only one series is loaded (“{self.names[0]}”)" if self.series else "No data"
            raise CopasymError(
                f"{loaded}, and dependence needs two. Add another file, column or ticker."
            )
        usable = [one for one in self.series if len(one.values) > MIN_ROWS]
        if len(usable) < 2:
            longest = sorted(self.series, key=lambda one: -len(one.values))[:2]
            usable = [one for one in self.series if one in longest]
        first, *others = usable
        second = next((one for one in others if _file_of(one) != _file_of(first)), others[0])
        return first.name, second.name

    def find(self, name: str) -> str:
        """The full name of the one series that `name` can mean, as "DAX" for "dax".

        Case and punctuation do not count, and whole words will do: "ftse" finds "FTSE 100".
        """
        return find_name(name, self.names)

    def __getitem__(self, name: str) -> Series:
        for series in self.series:
            if series.name == name:
                return series
        raise unknown_name(name, self.names)

    def with_kinds(self, kinds: Mapping[str, Kind]) -> "Dataset":
        """The same data, with the named series read as other kinds."""
        changed = {
            name: replace(self[name], kind=kind, kind_doubt="") for name, kind in kinds.items()
        }
        return replace(self, series=tuple(changed.get(s.name, s) for s in self.series))

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256("".join(s.fingerprint for s in self.series).encode()).hexdigest()


def _file_of(series: Series) -> str:
    return series.source.partition(", sheet ")[0]


def as_dataset(data: Dataset | pd.DataFrame) -> Dataset:
    """The dataset itself, or one made from a DataFrame with its kinds guessed."""
    if isinstance(data, Dataset):
        return data
    if isinstance(data, pd.DataFrame):
        return Dataset.from_frame(data)
    raise CopasymError(
        f"The data is of type {type(data).__name__}. Pass a DataFrame with one column for each "
        "series, or a Dataset, such as read_files and download give."
    )


def merge(parts: Sequence[Dataset], label: str) -> Dataset:
    """One dataset from several. A name that is taken gets its source, or a number, added."""
    series: dict[str, Series] = {}
    notes = [note for part in parts for note in part.notes]
    for one in (one for part in parts for one in part.series):
        name, number = one.name, 1
        if name in series and series[name].source != one.source:
            name = f"{one.name} ({one.source})"
        while name in series:
            number += 1
            name = f"{one.name} ({number})"
        if name != one.name:
            notes.append(f"A second series named “{one.name}” is listed as “{name}”.")
        series[name] = replace(one, name=name)
    warnings = tuple(warning for part in parts for warning in part.warnings)
    readings = tuple(reading for part in parts for reading in part.readings)
    return Dataset(tuple(series.values()), label, tuple(notes), warnings, readings)

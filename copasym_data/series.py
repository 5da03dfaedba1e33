"""What every source gives: named series, with notes on how they were read."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, get_args

import pandas as pd

from copasym_data.arrays import Ints
from copasym_data.errors import CopasymError
from copasym_data.frames import read_frame
from copasym_data.kinds import RETURN_KINDS
from copasym_data.kinds import Kind as Kind
from copasym_data.labels import checked_column
from copasym_data.names import find_name, unknown_name

if TYPE_CHECKING:
    from copasym_data.reader.reading import Reading

# Below this no test here says anything: every large-sample approximation has failed.
MIN_ROWS = 20
_MOST_PRINTED = 9


def index_numbers(index: pd.Index) -> Ints:
    """Dates as seconds since 1970, or row numbers as they are."""
    return (
        index.as_unit("s").asi8 if isinstance(index, pd.DatetimeIndex) else index.to_numpy("int64")
    )


@dataclass(frozen=True, eq=False, repr=False)
class Series:
    """One named series, as it was loaded.

    Attributes
    ----------
    name : str
    values : pandas.Series
        Finite floats on ascending unique dates, or on row numbers. What is given is brought to
        that form: gaps are dropped, dates are sorted, and daily values lose their hour and zone.
    kind : "prices", "returns", "percent", "log-returns", "log-percent", "levels" or "values"
        Prices give log returns, and levels (yields, spreads) give differences. Returns are
        fractions, and percent is returns times 100; log-returns and log-percent are the same for
        log returns. Values are used as they are.
    source : str
        The file or service that it came from.
    kind_doubt : str
        Where `kind` was a close call, a sentence that says so, with the cure.
    currency : str
        What it is quoted in, where its source says: an ISO code, or Yahoo's code for a minor
        unit, such as "GBp" for pence. It is never guessed from a name.
    last_price : float, optional
        Where a file's returns were taken in place of its prices, the price on the last date.
        It values a count of shares.
    stale_from : date, optional
        From this date on, each close is that day's open, and so a day old.
    """

    name: str
    values: pd.Series
    kind: Kind
    source: str = ""
    kind_doubt: str = ""
    currency: str = ""
    last_price: float | None = None
    stale_from: date | None = None

    def __post_init__(self) -> None:
        name = str(self.name)
        if self.kind not in get_args(Kind):
            raise CopasymError(
                f"The kind of “{name}” is “{self.kind}”. Use one of: {', '.join(get_args(Kind))}."
            )
        if self.last_price is not None and not 0 < self.last_price < math.inf:
            raise CopasymError(
                f"The last price of “{name}” is {self.last_price}. Give one above zero, or None."
            )
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "values", checked_column(self.values, f"“{name}”"))

    def __repr__(self) -> str:
        return f"Series({self.name!r}: {self._summary})"

    @property
    def _summary(self) -> str:
        index = self.values.index
        span = f", {index[0]:%Y-%m-%d} to {index[-1]:%Y-%m-%d}" if self.dated else ""
        return f"{self.kind}, {len(index):,} rows{span}"

    def to_frame(self) -> pd.DataFrame:
        """The values, as one column with the series' name."""
        return self.values.to_frame(self.name)

    @property
    def dated(self) -> bool:
        return isinstance(self.values.index, pd.DatetimeIndex)

    @property
    def moves_are_returns(self) -> bool:
        return self.kind == "prices" or self.holds_returns

    @property
    def holds_returns(self) -> bool:
        """Whether its values are returns, of any kind."""
        return self.kind in RETURN_KINDS

    @property
    def moves_in_logs(self) -> bool:
        """Whether its moves are log returns, as those of prices are."""
        return self.kind in ("prices", "log-returns", "log-percent")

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


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """Series with distinct names, in the order of their source. `data["DAX"]` gives one.

    `Dataset.from_frame` makes one from pandas, and `read_files` and `download` give one.

    Attributes
    ----------
    series : tuple of Series
    label : str
        What pages and reports call the data.
    notes : tuple of str
        How the source was read.
    warnings : tuple of str
        Values that were lost or altered on the way. These follow the data into every result.
    readings : tuple
        What became of each column, for each table that was read from a file.
    """

    series: tuple[Series, ...]
    label: str = "Data"
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    readings: tuple["Reading", ...] = ()

    def __post_init__(self) -> None:
        listlike = isinstance(self.series, Iterable)
        series = tuple(self.series) if listlike else ()
        if not listlike or not all(isinstance(one, Series) for one in series):
            raise CopasymError(
                "A Dataset is made of a list of Copasym's Series. For pandas, use "
                "Dataset.from_frame(frame)."
            )
        object.__setattr__(self, "series", series)
        if twice := [name for name, count in Counter(self.names).items() if count > 1]:
            raise CopasymError(f"Two series are named “{twice[0]}”. Give each a name of its own.")

    def __repr__(self) -> str:
        shown = self.series[:_MOST_PRINTED]
        width = max((len(one.name) for one in shown), default=0)
        lines = [f"Dataset {self.label!r}, {len(self.series):,} series"]
        lines += [f"  {one.name:<{width}}  {one._summary}" for one in shown]
        if len(self.series) > len(shown):
            lines.append(f"  and {len(self.series) - len(shown):,} more")
        if self.warnings:
            lines.append(f"  See .warnings ({len(self.warnings)})")
        return "\n".join(lines)

    def __iter__(self) -> Iterator[Series]:
        return iter(self.series)

    def __contains__(self, name: object) -> bool:
        return name in self.names

    def to_frame(self) -> pd.DataFrame:
        """The values as they were loaded, with NaN where a series has none for a date."""
        if len({one.dated for one in self.series}) > 1:
            raise CopasymError("Some series have dates and some have none. Take each by its name.")
        return pd.DataFrame({one.name: one.values for one in self.series}).sort_index()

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
        """A dataset with one series for each column of a DataFrame.

        Parameters
        ----------
        frame : pandas.DataFrame
            Dates are its index or one of its columns, in any order. Without dates, the oldest
            row comes first. NaN marks a day on which a series has no value.
        kind : str or {name: str}, optional
            The `Series.kind` of every column, or of some. The rest are guessed as for a file,
            and `notes` says what they were taken for.
        label : str
            What pages and reports call the data.

        Returns
        -------
        Dataset

        Examples
        --------
        >>> import copasym_core as cs
        >>> frame = cs.load_sample().to_frame()[["S&P 500", "VIX"]]
        >>> cs.Dataset.from_frame(frame, kind={"VIX": "levels"})
        Dataset 'DataFrame', 2 series
          S&P 500  prices, 5,031 rows, 1999-01-04 to 2018-12-31
          VIX      levels, 1,259 rows, 2014-01-03 to 2019-01-03
        """
        columns, notes, warnings = read_frame(frame, kind)
        series = (Series(one.name, one.values, one.kind, label, one.doubt) for one in columns)
        return cls(tuple(series), label, tuple(notes), tuple(warnings))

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

        Parameters
        ----------
        name : str

        Returns
        -------
        str
        """
        return find_name(name, self.names)

    def __getitem__(self, name: str) -> Series:
        for series in self.series:
            if series.name == name:
                return series
        raise unknown_name(name, self.names)

    def with_kinds(self, kinds: Mapping[str, Kind]) -> "Dataset":
        """The same data, with the named series read as other kinds.

        Parameters
        ----------
        kinds : {name: kind}

        Returns
        -------
        Dataset
        """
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
    """One dataset from several. A name that is taken gets its source, or a number, added.

    Parameters
    ----------
    parts : list of Dataset
    label : str
        What pages and reports call the whole.

    Returns
    -------
    Dataset
    """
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

"""Daily exchange rates."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from copasym_data.errors import CopasymError
from copasym_data.series import index_numbers

# A rate stands over a weekend with a holiday on either side, such as Easter, and no longer.
_LONGEST_CARRY = pd.Timedelta(days=5)


@dataclass(frozen=True, eq=False, repr=False)
class Rates:
    """Exchange rates by date. `ecb_rates` and `read_rates` give them.

    Attributes
    ----------
    frame : pandas.DataFrame
        Floats on dates, with a column for each currency code and NaN where it has no rate. Each
        row holds equal worths, such as EUR 1, USD 1.09 and JPY 174.
    source : str
        Who published them, or their file.
    notes : tuple of str
        How a file's columns were read.
    warnings : tuple of str
        Doubts about them.
    """

    frame: pd.DataFrame
    source: str = "your own rates"
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        frame = self.frame
        if not (
            isinstance(frame, pd.DataFrame)
            and isinstance(frame.index, pd.DatetimeIndex)
            and frame.index.is_unique
            and frame.columns.is_unique
            and all(map(pd.api.types.is_numeric_dtype, frame.dtypes))
            and not ((frame <= 0) | np.isinf(frame)).any(axis=None)
            and (frame.count(axis=1) > 1).any()
        ):
            raise CopasymError(
                "Exchange rates are a table of numbers above zero, with one row for each date and "
                "a column for each of two or more currencies. For columns such as EURUSD, use "
                "read_rates."
            )
        dates = frame.index.tz_localize(None).as_unit("s").rename(None)
        object.__setattr__(self, "frame", frame.set_axis(dates).astype(float).sort_index())

    def __repr__(self) -> str:
        first, last = self.frame.index[[0, -1]]
        return f"Rates({self.source}: {len(self.codes)} currencies, {first:%F} to {last:%F})"

    @property
    def codes(self) -> list[str]:
        return sorted(self.frame.columns)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for equal rates, so it can key a cache."""
        digest = hashlib.sha256(repr(self.codes).encode())
        digest.update(index_numbers(self.frame.index).tobytes())
        digest.update(self.frame[self.codes].fillna(0).to_numpy().tobytes())
        return digest.hexdigest()

    def price(self, code: str, base: str) -> pd.Series:
        """What one unit of `code` is worth in `base`, on the dates that have both."""
        return (self.frame[base] / self.frame[code]).dropna()

    def only(self, codes: Iterable[str]) -> "Rates":
        return replace(self, frame=self.frame[sorted(set(codes))])

    def completed(self, other: "Rates") -> "Rates":
        """With the currencies that only `other` has, crossed through one that both have."""
        shared = self.frame.columns.intersection(other.frame.columns)
        if shared.empty:
            return self
        theirs = other.frame.reindex(self.frame.index)
        link = (self.frame[shared] * theirs[shared]).count().idxmax()
        added = theirs.drop(columns=shared).mul(self.frame[link] / theirs[link], axis=0)
        source = self.source if other.source in self.source else f"{self.source} and {other.source}"
        return replace(self, frame=self.frame.join(added), source=source)


def carried(rate: pd.Series, dates: pd.Index) -> pd.Series:
    """The rate on each date: carried over a holiday, and NaN in a longer gap or past its end."""
    found = rate.reindex(dates, method="ffill", tolerance=_LONGEST_CARRY)
    return found.where(dates <= rate.index[-1])

"""Every choice that turns loaded series into numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np

from copasym_core.errors import CopasymError
from copasym_core.inference.resampling import DEFAULT_SEED
from copasym_core.margins.calendars import Calendar, Schedule
from copasym_core.margins.filters import MAX_AR, FilterSpec, Innovations, Volatility
from copasym_core.margins.returns import Frequency
from copasym_core.risk.figures import check_risk
from copasym_data.scalars import as_counts, as_date, as_number, as_numbers, as_pair, as_whole
from copasym_data.series import Series

Flip = Literal["auto", "yes", "no"]

MAX_LAG = 10


@dataclass(frozen=True)
class Settings:
    """Every choice that turns a dataset into a pair. Lists, dicts and NumPy numbers will do.

    Attributes
    ----------
    pair : two names
        Empty for the dataset's `default_pair`.
    start, end : date, Timestamp or text such as "2015-01-31" or "2015"
        Both ends count.
    lags : {name: rows}
        That series' earlier move is paired with the other's move of today.
    calendar : "shared" or "own"
        Whether returns are taken between the dates that both series have, or each one's own.
    frequency : "daily", "weekly" or "monthly"
        "daily" keeps the rows as they are.
    filter : "none", "garch" or "gjr"
        The volatility model. By default GJR-GARCH, and none for plain values.
    ar, ar_orders : int, {name: int}
        The AR order of the mean, and the series that have another.
    innovations : "normal", "t" or "skewt"
        The law of the filter's shocks.
    flip : "auto", "yes" or "no"
        Reverse the second series. "auto" does so where Kendall's τ is clearly negative.
    confidence, seed : float, int
        The level of intervals and verdicts, from 0.5 to 0.99, and the seed of every resample.
    """

    pair: tuple[str, ...] = ()
    start: date | None = None
    end: date | None = None
    lags: tuple[tuple[str, int], ...] = ()
    calendar: Calendar = "shared"
    frequency: Frequency = "daily"
    filter: Volatility | None = None
    ar: int = 1
    ar_orders: tuple[tuple[str, int], ...] = ()
    innovations: Innovations = "t"
    flip: Flip = "auto"
    confidence: float = 0.95
    seed: int = DEFAULT_SEED

    # For type checkers, since more is accepted than is stored.
    if TYPE_CHECKING:

        def __init__(
            self,
            pair: Sequence[str] = ...,
            start: date | str | None = ...,
            end: date | str | None = ...,
            lags: Mapping[str, int] | Sequence[tuple[str, int]] = ...,
            calendar: Calendar = ...,
            frequency: Frequency = ...,
            filter: Volatility | None = ...,
            ar: int = ...,
            ar_orders: Mapping[str, int] | Sequence[tuple[str, int]] = ...,
            innovations: Innovations = ...,
            flip: Flip | bool = ...,
            confidence: float = ...,
            seed: int = ...,
        ) -> None: ...

    def __post_init__(self) -> None:
        vars(self).update(
            pair=as_pair(self.pair),
            start=as_date(self.start, "start"),
            end=as_date(self.end, "end", last=True),
            lags=as_counts(self.lags, "lag", MAX_LAG),
            ar=as_whole(self.ar, "AR order", MAX_AR),
            ar_orders=as_counts(self.ar_orders, "AR order", MAX_AR),
            confidence=as_number(self.confidence, "confidence level"),
            seed=as_whole(self.seed, "seed", 2**32 - 1),
        )
        if isinstance(self.flip, bool | np.bool_):
            vars(self).update(flip="yes" if self.flip else "no")
        # Beyond 0.99 there are too few resamples to place a band.
        if not 0.5 <= self.confidence <= 0.99:
            raise CopasymError(
                f"The confidence level is {self.confidence}. Use 0.5 to 0.99; a 5% test is 0.95."
            )
        for name, value, allowed in (
            ("calendar", self.calendar, get_args(Calendar)),
            ("frequency", self.frequency, get_args(Frequency)),
            ("filter", "gjr" if self.filter in (None, "") else self.filter, get_args(Volatility)),
            ("innovations", self.innovations, get_args(Innovations)),
            ("flip", self.flip, get_args(Flip)),
        ):
            if value not in allowed:
                raise CopasymError(f"The {name} is “{value}”. Use one of: {', '.join(allowed)}.")
        if self.start and self.end and self.start > self.end:
            raise CopasymError(
                f"The start ({self.start}) is after the end ({self.end}). Swap them."
            )

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.start, self.end, self.calendar, self.frequency)

    def without_pair(self) -> "Settings":
        """For a screen or a portfolio, to which one pair and its reversal make no difference."""
        return replace(self, pair=(), flip="auto")

    def lag_of(self, name: str) -> int:
        return dict(self.lags).get(name, 0)

    def filter_for(self, series: Series) -> FilterSpec:
        volatility = self.filter or ("none" if series.kind == "values" else "gjr")
        if volatility == "none":
            return FilterSpec("none", 0, "normal")
        order = dict(self.ar_orders).get(series.name, self.ar)
        return FilterSpec(volatility, order, self.innovations)


@dataclass(frozen=True)
class RiskSettings:
    """The portfolio and the levels behind a pair's risk figures.

    Attributes
    ----------
    weights : two numbers
        Shares of the portfolio, in the pair's order. A negative one is a short position.
    level, crash : float
        The level of value at risk, and the worst share of each series that makes a joint crash.
    model : str
        The model to set against Gaussian and t; empty for the best asymmetric one.
    """

    weights: tuple[float, float] = (0.5, 0.5)
    level: float = 0.99
    crash: float = 0.05
    model: str = ""

    def __post_init__(self) -> None:
        vars(self).update(
            weights=as_numbers(self.weights, "weight"),
            level=as_number(self.level, "risk level"),
            crash=as_number(self.crash, "crash share"),
            model=str(self.model or ""),
        )
        check_risk(self.weights, self.level, self.crash)

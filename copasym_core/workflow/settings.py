"""Every choice that turns loaded series into numbers."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, get_args

from copasym_core.errors import CopasymError
from copasym_core.inference.resampling import DEFAULT_SEED
from copasym_core.margins.calendars import Calendar, Schedule
from copasym_core.margins.filters import MAX_AR, FilterSpec, Innovations, Volatility
from copasym_core.margins.returns import Frequency
from copasym_core.risk.figures import check_risk
from copasym_data.series import Series

Flip = Literal["auto", "yes", "no"]

MAX_LAG = 10


@dataclass(frozen=True)
class Settings:
    # Empty for the first two series.
    pair: tuple[str, ...] = ()
    start: date | None = None
    end: date | None = None
    # (name, rows): that series' earlier move is paired with the other's move of today.
    lags: tuple[tuple[str, int], ...] = ()
    calendar: Calendar = "shared"
    frequency: Frequency = "daily"
    # None for GJR-GARCH, except on plain values, which are left as they are.
    filter: Volatility | None = None
    ar: int = 1
    # (name, order) for series whose AR order differs from `ar`.
    ar_orders: tuple[tuple[str, int], ...] = ()
    innovations: Innovations = "t"
    # Whether the tail methods reverse the second series; "auto" does where τ is negative.
    flip: Flip = "auto"
    confidence: float = 0.95
    seed: int = DEFAULT_SEED

    def __post_init__(self) -> None:
        # Beyond 0.99 there are too few resamples to place a band.
        if not 0.5 <= self.confidence <= 0.99:
            raise CopasymError(
                f"The confidence level is {self.confidence}. Use 0.5 to 0.99; a 5% test is 0.95."
            )
        for name, value, allowed in (
            ("calendar", self.calendar, get_args(Calendar)),
            ("frequency", self.frequency, get_args(Frequency)),
            ("filter", self.filter or "gjr", get_args(Volatility)),
            ("innovations", self.innovations, get_args(Innovations)),
            ("flip", self.flip, get_args(Flip)),
        ):
            if value not in allowed:
                raise CopasymError(f"The {name} is “{value}”. Use one of: {', '.join(allowed)}.")
        for order in (self.ar, *dict(self.ar_orders).values()):
            _check_whole("AR order", order, MAX_AR)
        for _, rows in self.lags:
            _check_whole("lag", rows, MAX_LAG)
        _check_whole("seed", self.seed, 2**32 - 1)
        if len(self.pair) not in (0, 2):
            raise CopasymError("A pair needs exactly two names.")
        if self.start and self.end and self.start > self.end:
            raise CopasymError(
                f"The start ({self.start}) is after the end ({self.end}). Swap them."
            )

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.start, self.end, self.calendar, self.frequency)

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
    # Shares of the portfolio in the two series. A negative one is a short position.
    weights: tuple[float, float] = (0.5, 0.5)
    level: float = 0.99
    # A joint crash has both series in their worst share of this size.
    crash: float = 0.05
    # The model to set against Gaussian and t; empty for the best asymmetric one.
    model: str = ""

    def __post_init__(self) -> None:
        check_risk(self.weights, self.level, self.crash)


def _check_whole(name: str, value: int, largest: int) -> None:
    if not isinstance(value, int) or not 0 <= value <= largest:
        raise CopasymError(f"The {name} is {value}. Use a whole number from 0 to {largest:,}.")

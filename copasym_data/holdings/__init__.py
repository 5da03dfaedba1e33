"""What a portfolio holds, and which loaded series those names mean."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import pandas as pd

from copasym_data.errors import CopasymError
from copasym_data.names import listed
from copasym_data.sample import load_sample
from copasym_data.series import Dataset

Unit = Literal["share", "money"]

MAX_HOLDINGS = 500
# Shares are put into money on a portfolio of this size, unless its value is given.
NOTIONAL = 1_000_000.0
# Squares of anything larger overflow, and no portfolio is that large.
_LARGEST = 1e100
_SAMPLE_HEDGE = {"S&P 500": 0.9, "VIX": 0.1}


class HoldingError(CopasymError):
    """Holdings that cannot be used. Leaving out those in `names` cures it."""

    def __init__(self, message: str, names: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.names = tuple(names)


@dataclass(frozen=True, repr=False)
class Holdings:
    """The positions of a portfolio.

    Attributes
    ----------
    positions : tuple of (str, float)
        Each series' name and amount, negative for a short. A mapping or a pandas Series will do.
    unit : {"money", "share"}
        Whether the amounts are market values, or fractions of the portfolio's value.
    value : float
        The portfolio's value, which turns shares into money.
    """

    positions: tuple[tuple[str, float], ...]
    unit: Unit = "money"
    value: float = NOTIONAL

    def __post_init__(self) -> None:
        given: Any = self.positions
        try:
            pairs = given.items() if isinstance(given, Mapping | pd.Series) else given
            positions = tuple((str(name), float(amount)) for name, amount in pairs)
            value = float(self.value)
        except (TypeError, ValueError):
            raise CopasymError(
                'Give the holdings as names with numbers, such as {"DAX": 600, "CAC": 400}.'
            ) from None
        if unusable := [name for name, amount in positions if not abs(amount) < _LARGEST]:
            raise HoldingError(
                f"The amount of {quoted(unusable)} is missing or no finite number. Give one.",
                unusable,
            )
        if self.unit not in get_args(Unit):
            raise CopasymError(f"The unit of the holdings is “{self.unit}”. Use money or share.")
        if not 0 < value < _LARGEST:
            raise CopasymError(f"The portfolio's value is {value:g}. Give a number above zero.")
        object.__setattr__(self, "positions", positions)
        object.__setattr__(self, "value", value)

    def __repr__(self) -> str:
        first = ", ".join(f"{name} {amount:.10g}" for name, amount in self.positions[:3])
        more = f", … {len(self.positions):,} in all" if self.positions[3:] else ""
        return f"Holdings({first}{more}; {self.unit})"

    @classmethod
    def of(cls, given: Any) -> "Holdings":
        """The holdings themselves, or money by name."""
        return given if isinstance(given, cls) else cls(given)

    @classmethod
    def equal(cls, names: Sequence[str]) -> "Holdings":
        """Equal parts of the named series."""
        return cls(tuple((name, 1 / len(names)) for name in names), "share")

    @property
    def names(self) -> list[str]:
        return [name for name, _ in self.positions]

    @property
    def amounts(self) -> list[float]:
        return [amount for _, amount in self.positions]

    @property
    def base(self) -> float:
        """The amount that is 100%. In money it is longs plus shorts, since the net may be zero."""
        return math.fsum(map(abs, self.amounts)) if self.unit == "money" else 1.0

    def in_money(self, amount: float) -> float:
        return amount if self.unit == "money" else amount * self.value

    def in_unit(self, unit: Unit) -> "Holdings":
        """The same portfolio, as shares or as money."""
        value = self.in_money(self.base) or self.value
        factor = self.in_money(1.0) / (value if unit == "share" else 1.0)
        positions = tuple((name, factor * amount) for name, amount in self.positions)
        return Holdings(positions, unit, value)

    def without(self, names: Iterable[str]) -> "Holdings":
        """The other holdings. Shares grow in proportion, so that as much stays invested."""
        gone = set(names)
        kept = [(name, amount) for name, amount in self.positions if name not in gone]
        before, after = sum(map(abs, self.amounts)), sum(abs(amount) for _, amount in kept)
        growth = before / after if self.unit == "share" and after else 1.0
        return replace(self, positions=tuple((name, growth * amount) for name, amount in kept))

    def matched(self, data: Dataset) -> "Holdings":
        """Under the series' full names, with lots of one series added up and zeros left out."""
        totals: dict[str, float] = {}
        problems: dict[str, str] = {}
        known = set(data.names)
        for typed, amount in (position for position in self.positions if position[1]):
            try:
                name = typed if typed in known else data.find(typed)
            except CopasymError as problem:
                problems[typed] = str(problem)
            else:
                totals[name] = totals.get(name, 0.0) + amount
        if problems:
            raise holding_error(problems)
        held = tuple((name, amount) for name, amount in totals.items() if amount)
        if len(held) < 2:
            found = f"Only “{held[0][0]}” is held" if held else "The holdings are all zero or empty"
            raise HoldingError(
                f"{found}, and dependence needs two series. Give at least two an amount other "
                "than zero."
            )
        if len(held) > MAX_HOLDINGS:
            raise HoldingError(
                f"There are {len(held):,} holdings, over the limit of {MAX_HOLDINGS}. Keep the "
                "largest."
            )
        return replace(self, positions=held)


def quoted(names: Sequence[str]) -> str:
    return listed([f"“{name}”" for name in names])


def holding_error(problems: Mapping[str, str]) -> HoldingError:
    """The first holding's problem in full, and the names of the others."""
    first, *others = problems
    more = f" Nor can these be used: {quoted(others)}." if others else ""
    return HoldingError(problems[first] + more, problems)


def pair_holdings(
    data: Dataset, pair: Sequence[str] = (), weights: Sequence[float] = (0.5, 0.5)
) -> Holdings:
    """The portfolio where none is given. The sample's own pair is a hedge, not half in VIX."""
    names = pair or data.default_pair
    if tuple(weights) == (0.5, 0.5) and set(names) == set(_SAMPLE_HEDGE):
        sample = load_sample()
        if all(data[name].fingerprint == sample[name].fingerprint for name in names):
            return Holdings(tuple(_SAMPLE_HEDGE.items()), "share")
    return Holdings(tuple(zip(names, weights, strict=True)), "share")

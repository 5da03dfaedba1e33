"""The lines that holdings are made of, and the errors that name them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from copasym_data.errors import CopasymError
from copasym_data.names import Names, listed

MAX_HOLDINGS = 2_000
CASH = "CASH"
# With more of the portfolio unpriced, the figures need the user's consent.
MOST_UNPRICED = 0.01
NO_PRICES = "No prices are loaded"


class HoldingError(CopasymError):
    """Holdings that cannot be used. Leaving out those in `names` cures it."""

    def __init__(self, message: str, names: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.names = tuple(names)


class LeftOut(NamedTuple):
    """A line of the portfolio whose risk is not measured.

    Attributes
    ----------
    name : str
    amount : float
        Its market value, in the holdings' unit.
    reason : str
    notional : float
        What a future or the like exposes the portfolio to, where the file says so.
    """

    name: str
    amount: float
    reason: str = NO_PRICES
    notional: float = 0.0

    @property
    def size(self) -> float:
        """A future is worth nothing on the day, and still moves with its notional."""
        return max(abs(self.amount), abs(self.notional))


class Lot(NamedTuple):
    """An amount of one name, in a currency. "" is the portfolio's own."""

    name: str
    amount: float
    currency: str = ""


def quoted(names: Sequence[str]) -> str:
    return listed([f"“{name}”" for name in names])


def holding_error(problems: Mapping[str, str]) -> HoldingError:
    """The first holding's problem in full, and the names of the others."""
    first, *others = problems
    more = f" Nor can these be used: {quoted(others)}." if others else ""
    return HoldingError(problems[first] + more, problems)


def full_name(typed: str, known: Names) -> str | None:
    """The series that is meant, or CASH, or None."""
    if typed.strip().upper() == CASH and not known.spelled(typed):
        return CASH
    return known.only(typed)


def check_count(held: list[str], least: int) -> None:
    if len(held) < least:
        found = f"Only “{held[0]}” is held" if held else "The holdings are all zero or empty"
        raise HoldingError(
            f"{found}, and dependence needs two series. Give at least two an amount other "
            "than zero."
        )
    if len(held) > MAX_HOLDINGS:
        raise HoldingError(
            f"There are {len(held):,} holdings, over the limit of {MAX_HOLDINGS:,}. Keep the "
            "largest."
        )

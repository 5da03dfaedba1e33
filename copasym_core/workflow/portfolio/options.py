"""The choices that a portfolio's forecast has, beyond the `Settings` that it shares with a pair."""

import math
from dataclasses import dataclass
from typing import Any, Literal, get_args

from copasym_core.errors import CopasymError
from copasym_core.workflow.portfolio.currency import base_code
from copasym_data.holdings import Holdings, Unit
from copasym_data.scalars import as_number

RiskModel = Literal["adaptive", "plain"]

MAX_HORIZON = 60
AUTO, NO_LEADER = "auto", "none"
# Each one's horizon and level.
RISK_PRESETS = {"one-day": (1, 0.975), "basel": (10, 0.975), "ucits": (20, 0.99)}


@dataclass(frozen=True)
class PortfolioOptions:
    """How a portfolio's risk is forecast and judged.

    Attributes
    ----------
    risk_model : "adaptive" or "plain"
        "adaptive" follows changing correlation too, and allows for a market that leads the others.
    horizon : int
        The periods over which the positions are held, from 1 to 60.
    leader : str
        A holding whose last move enters the others' means, or "none". With "auto", the adaptive
        model takes the one that clearly leads, if any does.
    limit, limit_unit : float or None, "money" or "share"
        A risk limit, in money or as a share of the portfolio. Text such as "20%" is a share.
    currency : str
        The base currency. Without one, each return is in its series' own.
    quoted_in : tuple of (str, str)
        A series and the currency of its prices. "*" stands for all that have none.
    repairs, kept : tuple of (str, str)
        The series and date of each suspect price that is repaired, and of each that is real.
    """

    risk_model: RiskModel = "adaptive"
    horizon: int = 1
    leader: str = AUTO
    limit: float | None = None
    limit_unit: Unit = "money"
    currency: str = ""
    quoted_in: tuple[tuple[str, str], ...] = ()
    repairs: tuple[tuple[str, str], ...] = ()
    kept: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        if self.risk_model not in get_args(RiskModel):
            raise CopasymError(f"The risk model is “{self.risk_model}”. Use adaptive or plain.")
        if self.limit_unit not in get_args(Unit):
            raise CopasymError(f"The limit's unit is “{self.limit_unit}”. Use money or share.")
        if self.horizon not in range(1, MAX_HORIZON + 1):
            raise CopasymError(
                f"The horizon is {self.horizon!r}. Use a whole number from 1 to {MAX_HORIZON}, "
                "such as 10 for Basel or 20 for UCITS."
            )
        limit, unit = _read_limit(self.limit, self.limit_unit)
        vars(self).update(horizon=int(self.horizon), limit=limit, limit_unit=unit)
        vars(self).update(leader=str(self.leader), currency=base_code(self.currency))
        for name in ("quoted_in", "repairs", "kept"):
            vars(self)[name] = tuple((str(a), str(b)) for a, b in getattr(self, name))

    @property
    def adaptive(self) -> bool:
        return self.risk_model == "adaptive"

    @property
    def leader_rule(self) -> str:
        return NO_LEADER if self.leader == AUTO and not self.adaptive else self.leader

    def limit_for(self, holdings: Holdings) -> float | None:
        """In the units of the holdings' amounts."""
        if self.limit is None:
            return None
        if self.limit_unit == "share":
            return self.limit * holdings.base
        return self.limit / holdings.in_money(1.0)


def _read_limit(given: Any, unit: Unit) -> tuple[float | None, Unit]:
    if given is None:
        return None, "money"
    problem = f"The limit is {given!r}. Give an amount above zero, as 2500000, or a share, as 20%."
    if isinstance(given, str):
        text = given.strip()
        unit = "share" if text.endswith("%") else "money"
        try:
            given = float(text.removesuffix("%")) / (100 if unit == "share" else 1)
        except ValueError:
            raise CopasymError(problem) from None
    if not 0 < (limit := as_number(given, "limit")) < math.inf:
        raise CopasymError(problem)
    return limit, unit

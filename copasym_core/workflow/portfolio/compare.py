"""A second set of holdings beside the first, such as a benchmark or a proposed trade."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from copasym_core.errors import CopasymError
from copasym_core.inference.results import Result
from copasym_core.workflow.portfolio.currency import CurrencyError
from copasym_data.holdings import Holdings
from copasym_data.names import listed

if TYPE_CHECKING:
    from copasym_core.workflow.portfolio.risk import PortfolioRisk


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """Two portfolios under one model, horizon and currency, in the first one's units.

    Attributes
    ----------
    other : PortfolioRisk
        The second holdings. If either set is in shares, they are sized to the first one's value.
    difference : PortfolioRisk or None
        Long the first and short the second. None where the two hold the same.
    """

    other: "PortfolioRisk"
    difference: "PortfolioRisk | None"


def compare_holdings(risk: "PortfolioRisk", second: Holdings) -> Comparison:
    first = risk.holdings
    codes = sorted({*first.currencies, *second.currencies})
    if not risk.options.currency and first.unit == second.unit == "money" and len(codes) > 1:
        raise CurrencyError(
            f"The two sets of holdings are in different currencies ({listed(codes)}), so they "
            "cannot be compared. Choose a base currency, on the Risk page or with --currency, and "
            "they are converted."
        )
    try:
        other = risk.with_holdings(second)
    except CopasymError as problem:
        raise CopasymError(f"The holdings to compare with cannot be used. {problem}") from None
    if "share" in (first.unit, second.unit):
        shares = replace(other.holdings.in_unit("share"), value=first.in_money(first.base))
        other = replace(
            other, holdings=shares.in_unit("money") if first.unit == "money" else shares
        )
    gaps = dict(first.positions)
    for name, amount in other.holdings.positions:
        gaps[name] = gaps.get(name, 0.0) - amount
    positions = tuple((name, gap) for name, gap in gaps.items() if abs(gap) > 1e-12 * first.base)
    if not positions:
        return Comparison(other, None)
    proxies, quoted_in = second.proxies + first.proxies, second.quoted_in + first.quoted_in
    active = Holdings(positions, first.unit, first.value, proxies=proxies, quoted_in=quoted_in)
    return Comparison(other, risk.with_holdings(active))

"""Sentences on what a portfolio holds besides its priced series."""

from copasym_data.holdings import Holdings

_MOST_NAMED = 3


def share_text(share: float) -> str:
    return "Under 0.1%" if 0 < share < 0.0005 else f"{share:.1%}"


def unpriced_sentence(holdings: Holdings) -> str:
    """What stays beside the figures where lines are left out, or "" where none is."""
    lines = sorted(holdings.left_out, key=lambda line: -line.size)
    if not lines:
        return ""
    names = ", ".join(line.name for line in lines[:_MOST_NAMED])
    if len(lines) > _MOST_NAMED:
        names += f" and {len(lines) - _MOST_NAMED:,} more"
    if not holdings.left_out_is_measured:
        return f"Part of the portfolio is not priced ({names}). Its risk is not in these figures."
    notional = any(line.size > abs(line.amount) for line in lines)
    basis = ", counting derivatives at their notional" if notional else ""
    return (
        f"{share_text(holdings.left_out_share)} of the portfolio is not priced ({names}){basis}. "
        "Its risk is not in these figures."
    )


def proxies_sentence(holdings: Holdings, loaded: list[str]) -> str:
    """Which series stand in for which holdings, or "" where none does."""
    held, priced = set(holdings.names), set(loaded)
    parts = [
        f"{proxy} stands in for {name}" + (" before its prices begin" if name in priced else "")
        for name, proxy in holdings.proxies
        if name in held
    ]
    if not parts:
        return ""
    more = f"; and {len(parts) - _MOST_NAMED:,} more have proxies" if parts[_MOST_NAMED:] else ""
    return f"{'; '.join(parts[:_MOST_NAMED])}{more}. A proxy misses a holding's own risk."

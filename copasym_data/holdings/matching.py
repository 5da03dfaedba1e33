"""Which loaded series do the holdings' names mean?"""

from dataclasses import replace

from copasym_data.holdings import CASH, MAX_HOLDINGS, HoldingError, Holdings, holding_error
from copasym_data.names import Names


def full_name(typed: str, known: Names) -> str | None:
    """The series that is meant, or CASH, or None."""
    if typed.strip().upper() == CASH and not known.spelled(typed):
        return CASH
    return known.only(typed)


def unknown_names(holdings: Holdings, known: Names) -> list[str]:
    """The positions that have neither a series nor a proxy."""
    proxied = dict(holdings.proxies)
    names = dict.fromkeys(lot.name for lot in holdings.lots if lot.amount)
    return [name for name in names if name not in proxied and full_name(name, known) is None]


def renamed(holdings: Holdings, known: Names) -> Holdings:
    """Under the series' full names where they have any, with lots added up and CASH as cash."""

    def full(typed: str) -> str:
        return full_name(typed, known) or typed

    # A series may be called CASH, and then the balance has to be kept apart from it.
    is_series = CASH in known.spelled(CASH)
    balance = holdings.cash if is_series else 0.0
    lots = replace(holdings, cash=holdings.cash - balance).lots
    lots = [lot._replace(name=full(lot.name)) for lot in lots]
    named = holdings.with_lots(lots, cash=None if is_series else CASH)
    return replace(
        named,
        cash=named.cash + balance,
        proxies=tuple((full(name), full(proxy)) for name, proxy in holdings.proxies),
        quoted_in=tuple((full(name), code) for name, code in holdings.quoted_in),
    )


def match(holdings: Holdings, known: Names, skip_unknown: bool, least: int) -> Holdings:
    holdings = renamed(holdings, known)
    if unknown := unknown_names(holdings, known):
        if not skip_unknown:
            raise holding_error(dict.fromkeys(unknown, str(known.error(unknown[0]))))
        holdings = holdings.leaving_out(unknown)
    held = {name: amount for name, amount in holdings.positions if amount}
    _check_count(list(held), least)
    proxies = tuple((name, proxy) for name, proxy in holdings.proxies if name in held)
    for name, proxy in proxies:
        if proxy not in known.spelled(proxy):
            raise HoldingError(f"“{name}” has no proxy. {known.error(proxy)}", [name])
    quoted_in = tuple((name, code) for name, code in holdings.quoted_in if name in held)
    return replace(holdings, positions=tuple(held.items()), proxies=proxies, quoted_in=quoted_in)


def _check_count(held: list[str], least: int) -> None:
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

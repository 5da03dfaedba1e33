"""A portfolio's currency, in words."""

from collections import Counter
from collections.abc import Callable

from copasym_app.wording import formatting as fmt
from copasym_core.workflow.portfolio.currency import Conversion
from copasym_data.currency.ecb import ECB
from copasym_data.currency.rates import Rates
from copasym_data.names import listed


def currency_basis(conversion: Conversion) -> str:
    """One sentence for the headline: does it include exchange-rate risk?"""
    base = conversion.currency
    if conversion.foreign:
        return f"Figures are in {base}, and include the risk of unhedged exchange rates."
    if base:
        return f"Figures are in {base}, as every holding is."
    return "Returns are in each series' local currency: no exchange-rate risk is included."


def exchange_rate_finding(part: float | None, es: float, money: Callable[[float], str]) -> str:
    if part is None:
        return ""
    local = f"In local currencies, it would be {money(es - part)}."
    if abs(part) < 0.005 * abs(es):
        return f"Exchange rates hardly change expected shortfall. {local}"
    if part > 0:
        share = f", or {fmt.percent(part / es)} of it" if 0 < part <= es else ""
        return f"Exchange rates add {money(part)} to expected shortfall{share}. {local}"
    return f"Exchange rates take {money(-part)} off expected shortfall. {local}"


def currency_notes(conversion: Conversion) -> list[str]:
    """What was converted, at which rates, and whose they are."""
    rates, base = conversion.rates, conversion.currency
    if rates is None:
        return []
    notes = []
    if counts := Counter(conversion.foreign.values()):
        each = [f"{count:,} series from {code}" for code, count in counts.most_common()]
        notes.append(f"Converted to {base} day by day: {listed(each)}.")
    for code, (day, rate) in conversion.amount_rates.items():
        notes.append(
            f"Amounts in {code} are converted at 1 {base} = {fmt.significant(1 / rate, 5)} {code}, "
            f"the rate of {day:%Y-%m-%d}."
        )
    if conversion.rates_start is not None:
        notes.append(
            f"Prices before {conversion.rates_start:%Y-%m-%d} have no rates, and are not used."
        )
    return [*notes, *rates.notes, credit(rates.source)]


def describe_rates(rates: Rates) -> str:
    first, last = rates.frame.index[[0, -1]]
    return f"The rates in use are from {rates.source}, {first:%Y-%m-%d} to {last:%Y-%m-%d}."


def credit(source: str) -> str:
    if source == ECB:
        return (
            "Exchange rates: the European Central Bank's euro reference rates, which are free at "
            "ecb.europa.eu. Rates between other currencies are worked out from them."
        )
    return f"Exchange rates: from {source}."


def currency_cautions(conversion: Conversion) -> list[str]:
    found = [*conversion.rates.warnings] if conversion.rates else []
    last, base = conversion.prices_end, conversion.currency
    if conversion.rates_end is not None:
        found.append(
            f"The exchange rates end on {conversion.rates_end:%Y-%m-%d} and the prices on "
            f"{last:%Y-%m-%d}, so the forecast is from the earlier date. {_newer(conversion)}"
        )
    elif old := conversion.old_rates:
        found.append(
            f"The last rates for the amounts in {listed(old)} are over a week older than the "
            f"prices. {_newer(conversion)}"
        )
    if conversion.gaps:
        found.append(
            f"Up to {conversion.gaps:,} dates of a series have no exchange rate and are left out, "
            "so one return spans each gap."
        )
    if disputed := conversion.disputed:
        first = disputed[0]
        more = f" {len(disputed) - 1:,} more series differ in this way." if disputed[1:] else ""
        found.append(
            f"“{first.name}” is taken to be in {conversion.quoted_in[first.name]}, but its prices "
            f"came in {first.currency}.{more} If that is wrong, correct it on the Risk page or "
            "with --quoted-in."
        )
    if not base and len(codes := conversion.local_currencies) > 1:
        found.append(
            f"The series are in {listed(codes)}. To include the risk of exchange rates, "
            "choose a base currency, on the Risk page or with --currency."
        )
    return found


def _newer(conversion: Conversion) -> str:
    if conversion.rates and conversion.rates.source == ECB:
        return (
            "Fetch the ECB's current rates, on the Risk page or with --rates ecb, or load your own."
        )
    return "Load newer rates."

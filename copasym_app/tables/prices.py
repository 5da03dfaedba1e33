"""A portfolio's suspect prices, and its currencies."""

from copasym_app.tables import Table
from copasym_app.wording import formatting as fmt
from copasym_app.wording.portfolio import faults as words
from copasym_app.wording.portfolio.currency import currency_notes
from copasym_core.workflow.portfolio.currency import Conversion
from copasym_core.workflow.portfolio.faults import PriceCheck


def repairs_table(check: PriceCheck) -> Table | None:
    """Every repair that the figures include, or None where there is none."""
    faults = [one.fault for one in check.having("repaired")]
    rows = [
        (f.series, f.date, words.KINDS[f.kind], f.move, f.rows, words.repair_words(f))
        for f in faults
    ]
    columns = ["Series", "Date", "Fault", "Move as loaded", "Rows", "Repair"]
    formats = {"Move as loaded": fmt.signed}
    note = words.STAND_INS if any(fault.kind == "stale" for fault in faults) else ""
    table = Table.of("Repairs to the prices", columns, rows, formats=formats, note=note)
    return table if rows else None


def currencies_table(conversion: Conversion) -> Table | None:
    """The amounts by the currency that their series are in, or None where all are in the base."""
    if not conversion.foreign:
        return None
    foreign, holdings = conversion.foreign, conversion.holdings
    amounts: dict[str, list[float]] = {}
    for name, amount in holdings.positions:
        amounts.setdefault(foreign.get(name, conversion.currency), []).append(amount)
    value = f"Net value, {conversion.currency}"
    rows = [
        (code, len(held), holdings.in_money(sum(held)), sum(held) / holdings.base)
        for code, held in sorted(amounts.items(), key=lambda item: -abs(sum(item[1])))
    ]
    return Table.of(
        "Currencies",
        ["Quoted in", "Holdings", value, "Share of the portfolio"],
        rows,
        formats={
            value: fmt.significant,
            "Share of the portfolio": lambda share: fmt.percent(share, 1),
        },
        note=" ".join(currency_notes(conversion)),
    )

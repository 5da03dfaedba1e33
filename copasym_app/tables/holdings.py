"""The lines of a portfolio that are not priced."""

from copasym_app.tables import Cell, Table
from copasym_app.wording import formatting as fmt
from copasym_app.wording.portfolio.holdings import share_text
from copasym_data.holdings import Holdings


def left_out_table(holdings: Holdings) -> Table:
    """The largest first. Amounts in several currencies have no shares."""
    marks, base = dict(holdings.marks), holdings.base or 1.0
    addable = len(holdings.currencies) < 2

    def money(name: str, amount: float) -> Cell:
        worth = holdings.in_money(amount)
        return Cell(worth, f"{fmt.number(worth, 0)} {marks.get(name, '')}".strip())

    rows = [
        [
            line.name,
            money(line.name, line.amount) if line.size else None,
            money(line.name, line.notional) if line.notional else None,
            Cell(line.size / base, share_text(line.size / base)) if addable and line.size else None,
            line.reason,
        ]
        for line in sorted(holdings.left_out, key=lambda line: -line.size)
    ]
    columns = ["Line", "Amount", "Notional", "Share", "Why"]
    note = "They count towards the portfolio's value. Their risk is not measured."
    table = Table.of("Lines that are not priced", columns, rows, note=note)
    return table.filled() if rows else table


def left_out_records(holdings: Holdings) -> list[dict[str, str | float]]:
    """For JSON, in the holdings' unit."""
    base = holdings.base or 1.0
    return [line._asdict() | {"share": line.size / base} for line in holdings.left_out]

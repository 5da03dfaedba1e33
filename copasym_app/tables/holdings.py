"""The lines of a portfolio that are not priced."""

import pandas as pd

from copasym_app.wording.portfolio.holdings import share_text
from copasym_data.holdings import Holdings


def left_out_table(holdings: Holdings) -> pd.DataFrame:
    """As text, the largest first. Amounts in several currencies have no shares."""
    lines = sorted(holdings.left_out, key=lambda line: -line.size)
    marks, base = dict(holdings.marks), holdings.base or 1.0

    def money(name: str, amount: float) -> str:
        return f"{holdings.in_money(amount):,.0f} {marks.get(name, '')}".strip().replace("-", "−")

    table = {"Not priced": [line.name for line in lines]}
    if holdings.unit == "money":
        table["Amount"] = [money(line.name, line.amount) for line in lines]
        if any(line.notional for line in lines):
            table["Notional"] = [money(x.name, x.notional) if x.notional else "" for x in lines]
    if len(holdings.currencies) < 2:
        table["Share of the portfolio"] = [share_text(line.size / base) for line in lines]
    return pd.DataFrame(table | {"Why": [line.reason for line in lines]})


def left_out_records(holdings: Holdings) -> list[dict[str, str | float]]:
    """For JSON, in the holdings' unit."""
    base = holdings.base or 1.0
    return [line._asdict() | {"share": line.size / base} for line in holdings.left_out]

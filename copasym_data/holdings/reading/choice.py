"""Which of a file's tables hold the positions?"""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from copasym_data.holdings.reading.columns import Columns, choose_columns, name_column
from copasym_data.holdings.reading.headings import is_current
from copasym_data.holdings.reading.market import Market
from copasym_data.holdings.reading.tables import Table
from copasym_data.reader.dates.cells import parse_date
from copasym_data.reader.grid import spread_sample

_SIDE = re.compile(r"buy|sell|bought|sold|kauf|verkauf|achat|vente|compra|venta", re.IGNORECASE)
_DEALING = re.compile(r"transaction|settle|proceeds|execut", re.IGNORECASE)
_FUTURE_DATE = re.compile(r"matur|expir|accrual|dividend|earnings", re.IGNORECASE)
_MOST_TABLES = 60


@dataclass(frozen=True, eq=False)
class Candidate:
    table: Table
    columns: Columns
    # The loaded series that it names.
    named: frozenset[str]
    # Why it is no list of positions, if it is not: "trades" or "prices".
    record: str
    dated: bool

    @property
    def merit(self) -> tuple[float, ...]:
        """A statement also lists its holdings beside their dividends or results, without values."""
        weight = 0.5 if self.columns.meaning == "counts" else 1.0
        weight *= 0.5 if self.dated and self.columns.price is None else 1.0
        usable = self.columns.amounts is not None
        size = weight * len(self.table.rows) * (1 + (self.columns.quantity is not None))
        named, held = bool(self.named), not self.record
        return named and held, named, held, usable, weight * len(self.named), size


def candidates(tables: list[Table], market: Market) -> list[Candidate]:
    """The longest tables, in the file's order."""
    longest = set(sorted(tables, key=lambda table: -len(table.rows))[:_MOST_TABLES])
    return [_candidate(table, market) for table in tables if table in longest]


def _candidate(table: Table, market: Market) -> Candidate:
    columns = choose_columns(table, market, name_column(table, market), None, None)
    names = table.cells(columns.names)
    named = frozenset(filter(None, map(market.find, names)))
    dates = _dates(table, columns.names)
    return Candidate(table, columns, named, _record(table, columns, dates), bool(dates))


def _dates(table: Table, names: int) -> list[str]:
    """The first column of dates that are not all one."""
    sample = spread_sample(np.arange(len(table.rows)), 10)
    for column, heading in enumerate(table.headings):
        if column == names or column in table.numeric or _FUTURE_DATE.search(heading):
            continue
        cells = table.cells(column)
        found = [cells[k] for k in sample if parse_date(cells[k].partition(", ")[0])]
        if len(found) >= len(sample) / 3 and len(set(cells) - {""}) > 1:
            return cells
    return []


def _record(table: Table, columns: Columns, dates: list[str]) -> str:
    """Lots have dates too, but one price for each name, and no side."""
    if not dates:
        return ""
    prices, days = defaultdict[str, set[float]](set), defaultdict[str, set[str]](set)
    names = table.cells(columns.names)
    for name, date, price in zip(names, dates, table.values(columns.price), strict=True):
        days[name].add(date)
        prices[name] |= {price} if price > 0 else set()
    if min(map(len, days.values())) > max(len(set(dates)) / 2, 1):
        return "history"
    sided = sum(any(map(_SIDE.fullmatch, row)) for row in table.rows) > len(table.rows) / 3
    repriced = sum(len(found) > 1 for found in prices.values()) > len(prices) / 3
    quantities = table.values(columns.quantity)
    paid = np.sum(table.values(columns.amounts) * quantities < 0) > len(table.rows) / 3
    # Open positions may have a side and a date of opening, beside the price of the day.
    valued = columns.amounts is not None and table.roles[columns.amounts] == "value"
    dealt = any(map(_DEALING.search, table.headings))
    current = columns.price is not None and is_current(table.headings[columns.price])
    worded = not current and (dealt or (sided and not valued))
    return "trades" if repriced or paid or worded else ""


def companions(chosen: Candidate, others: list[Candidate]) -> list[Candidate]:
    """The tables that go on with it, for other accounts or classes of asset, with itself."""

    def headings(one: Candidate) -> tuple[str, ...]:
        columns = one.columns.names, one.columns.amounts
        return tuple("" if j is None else one.table.headings[j].casefold() for j in columns)

    def lines(one: Candidate) -> set[tuple[str, str]]:
        amounts = one.table.cells(one.columns.amounts or 0)
        return set(zip(one.table.cells(one.columns.names), amounts, strict=True))

    joined, seen, named = [chosen], lines(chosen), set(chosen.named)
    for other in others:
        if other is chosen or other.record or not all(headings(chosen)):
            continue
        if headings(other) != headings(chosen):
            continue
        # The ten largest repeat lines, and another month's sheet repeats names.
        repeats = 2 * len(lines(other) & seen) > len(lines(other))
        again = other.table.sheet != chosen.table.sheet and 2 * len(other.named & named) > len(
            other.named
        )
        if not (repeats or again):
            joined.append(other)
            seen, named = seen | lines(other), named | other.named
    return [one for one in others if one in joined]

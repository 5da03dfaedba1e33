"""Which column has the names, and which the amounts? The numbers decide, and headings help.

A market value is a quantity times a price, is the cost plus the gain, is in proportion to the
weights, and is near the quantity times the loaded series' last price. A cost is only the first.
"""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal

import numpy as np

from copasym_data.arrays import Floats
from copasym_data.holdings.reading.amounts import is_amount
from copasym_data.holdings.reading.currencies import converted_column
from copasym_data.holdings.reading.headings import is_current
from copasym_data.holdings.reading.market import Market
from copasym_data.holdings.reading.tables import Table
from copasym_data.names import is_ticker
from copasym_data.reader.dates.cells import parse_date
from copasym_data.reader.grid import spread_sample
from copasym_data.reader.numbers import is_currency
from copasym_data.reader.vocabulary import is_missing_mark, name_priority

Meaning = Literal["values", "weights", "counts"]

# Prices are printed rounded, so a product agrees with its value to about this much.
_ROUNDING = 0.005
# A file's prices may be some days from the loaded ones. Costs are further off, and all differently.
_DRIFT = 0.05
_MOST_COLUMNS = 40


@dataclass(frozen=True)
class Columns:
    """Where a table has what. `amounts` is None where nothing shows which column it is."""

    names: int
    amounts: int | None = None
    meaning: Meaning = "values"
    quantity: int | None = None
    price: int | None = None
    # The values in each line's own currency, where `amounts` are those in the account's.
    local: int | None = None
    # Values that were passed over for the counts, since they may be costs.
    doubted: int | None = None


def name_column(table: Table, market: Market) -> int:
    """The column that names the most loaded series. Without any, tickers, then distinct words."""

    def fit(column: int) -> tuple[int, bool, bool, int]:
        cells = {cell for cell in table.cells(column) if not is_missing_mark(cell)}
        words = [c for c in cells if not (is_amount(c) or is_currency(c) or parse_date(c))]
        # A quantity of 500 does not name the S&P 500, though 7203 names Toyota.
        named = {market.find(c) for c in cells if not is_amount(c) or market.names.spelled(c)}
        headed = name_priority(table.headings[column]) == 0 and bool(cells)
        tickers = sum(map(is_ticker, words)) > len(table.rows) / 2
        return len(named - {None}), tickers, headed, len(words)

    return max(range(len(table.headings)), key=fit)


def choose_columns(
    table: Table, market: Market, names: int, amounts: int | None, meaning: Meaning | None
) -> Columns:
    """`amounts` and `meaning` are the user's own choices, if any."""
    evidence = _Evidence(table, market.last_prices(table.cells(names)), names)
    if amounts is None and meaning is None and (found := evidence.values()):
        return found
    if amounts is None and meaning == "values":
        return evidence.values() or Columns(names)
    if amounts is None:
        amounts, meaning = evidence.weights_or_counts(meaning)
    meaning = meaning or evidence.meaning_of(amounts)
    quantity, price = evidence.quantity_and_price(amounts if meaning == "values" else None)
    return Columns(names, amounts, meaning, amounts if meaning == "counts" else quantity, price)


class _Evidence:
    """A sample of the table's columns of numbers, beside the last prices of its lines."""

    def __init__(self, table: Table, last: Floats, names: int) -> None:
        self.table, self.names, self.roles = table, names, table.roles
        rows = spread_sample(np.arange(len(table.rows)), 30)
        numeric = [j for j in table.numeric if j != names]
        numeric = [j for j in numeric if not (len(numeric) > 1 and self._is_numbering(j))]
        self.columns = {j: table.values(j)[rows] for j in numeric[:_MOST_COLUMNS]}
        self.last = last[rows]
        self.weights = [j for j in self.columns if self._is_weights(j)]
        self.plain = [j for j in self.columns if j not in self.weights and not table.is_percent(j)]

    def _is_numbering(self, column: int) -> bool:
        values = self.table.values(column)
        values = values[np.isfinite(values)]
        counts_up = len(values) > 0 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())
        return counts_up and not self.roles[column] and (column < self.names or len(values) > 4)

    def _is_weights(self, column: int) -> bool:
        if self.roles[column]:
            return self.roles[column] == "weight"
        # With a total among them, or subtotals too, weights add up to a multiple of the whole.
        total = np.nansum(self.table.values(column))
        wholes = (100, 200, 300) if self.table.is_percent(column) else (1, 2, 100)
        return len(self.columns) > 1 and any(abs(total / whole - 1) < 0.002 for whole in wholes)

    def values(self) -> Columns | None:
        """The column of market values, or None where there is none."""
        fitting = [j for j in self.plain if self.roles[j] in ("value", "notional", "amount", "")]
        scores = {j: self._score(j) for j in fitting}
        if self.weights or any(self.roles[j] == "count" for j in self.plain):
            # Beside weights or counts, a vague heading alone makes no value.
            scores = {j: s for j, s in scores.items() if s > 1 or self.roles[j] != ""}
        best = max(scores, key=scores.__getitem__, default=None)
        if best is None or scores[best] < 1:
            return None
        quantity, price = self.quantity_and_price(best)
        found = Columns(self.names, best, "values", quantity, price)
        others = [j for j in scores if j != best and not _same(self.columns[j], self.columns[best])]
        if pair := converted_column(self.table, best, others, quantity, price):
            return replace(found, local=pair[0], amounts=pair[1])
        if any(scores[j] == scores[best] for j in others):
            return Columns(self.names)
        if quantity is not None and self._may_be_cost(best, quantity):
            return replace(found, amounts=quantity, meaning="counts", doubted=best)
        return found

    def _score(self, column: int) -> float:
        values, role = self.columns[column], self.roles[column]
        fit, _, price = self._factors(column)
        current = is_current(self.table.headings[column])
        if price is not None and self.roles[price] == "cost" and not current:
            return -1
        others = [j for j in self.plain if j != column]
        return (
            3 * fit
            + 3 * any(self._follows_market(column, j) for j in others)
            + 2 * self._is_sum(column)
            - 4 * self._is_part(column)
            + 2 * self._follows_weights(column)
            + {"value": 2, "notional": 1, "amount": 1}.get(role, 0)
            + (current and bool(role))
            - (np.sum(values < 0) > 0.4 * len(values)) / 2
        )

    def _may_be_cost(self, column: int, quantity: int) -> bool:
        """Only a product speaks for it, no other column is the cost, and it is off the market."""
        vouched = self.roles[column] == "value" or self._is_sum(column)
        vouched = vouched or any(self.roles[j] == "cost" for j in self.plain)
        if vouched or self._follows_weights(column) or is_current(self.table.headings[column]):
            return False
        logs = _log_ratios(self.columns[column], self.columns[quantity] * self.last)
        return len(logs) > 1 and not self._follows_market(column, quantity)

    def _factors(self, column: int) -> tuple[float, int | None, int | None]:
        """How surely the column is a quantity times a price, from 0 to 1, and those two."""
        best: tuple[float, int | None, int | None] = (0.0, None, None)
        usable = [j for j in self.plain if j != column and (np.abs(self.columns[j]) != 1).any()]
        usable = [j for j in usable if self.roles[j] not in ("value", "notional", "other")]
        for first, second in combinations(usable, 2):
            factors = self.columns[first], self.columns[second]
            logs = _log_ratios(self.columns[column], factors[0] * factors[1])
            if len(logs) and np.mean(np.abs(logs) < _ROUNDING) >= 0.6:
                fit = 1.0
            elif len(logs) > 2 and all(map(_varies, factors)) and _in_groups(logs):
                # Prices in pence, or values converted at a rate. A few lines may agree by chance.
                fit = 0.8 if len(logs) > 4 else 0.3
            else:
                continue
            price, quantity = sorted((first, second), key=self._unlike_price)
            fit -= 0.3 * (self.roles[price] == "cost")
            best = max(best, (fit, quantity, price), key=lambda found: found[0])
        return best

    def _unlike_price(self, column: int) -> tuple[int, bool, float]:
        headed = {"price": 0, "cost": 0, "count": 2}.get(self.roles[column], 1)
        whole = np.mean(self.columns[column] % 1 == 0)
        return headed, not _near(_log_ratios(self.columns[column], self.last)), float(whole)

    def _follows_market(self, column: int, quantity: int) -> bool:
        counts = self.columns[quantity]
        if self.roles[quantity] not in ("count", "amount", ""):
            return False
        logs = _log_ratios(self.columns[column], counts * self.last)
        return _near(logs, any_level=_varies(counts))

    def _follows_weights(self, column: int) -> bool:
        ratios = (_log_ratios(self.columns[column], self.columns[j]) for j in self.weights)
        return any(len(logs) > 2 and _spread(logs) < _ROUNDING for logs in ratios)

    def _is_sum(self, column: int) -> bool:
        pairs = combinations([j for j in self.plain if j != column], 2)
        return any(self._adds_up(first, second, column) for first, second in pairs)

    def _is_part(self, column: int) -> bool:
        """With a gain it makes a market value. Accrued interest is too small to be that gain."""
        others = [j for j in self.plain if j != column]
        return not is_current(self.table.headings[column]) and any(
            self._adds_up(column, gain, whole)
            for whole in others
            for gain in others
            if gain != whole and self.roles[whole] in ("value", "amount", "")
        )

    def _adds_up(self, first: int, second: int, whole: int) -> bool:
        a, b, total = (self.columns[j] for j in (first, second, whole))
        rows = np.isfinite(a + b + total) & (a * b != 0)
        error = np.abs(a + b - total)[rows]
        smaller = np.minimum(np.abs(a), np.abs(b))[rows]
        return rows.sum() > 1 and bool(np.mean(error <= 0.01 * smaller) >= 0.6)

    def quantity_and_price(self, values: int | None) -> tuple[int | None, int | None]:
        if values in self.plain and (found := self._factors(values))[0]:
            return found[1:]
        others = [j for j in self.plain if j != values]
        prices = [j for j in others if self.roles[j] == "price"] or [
            j
            for j in others
            if not self.roles[j] and _near(_log_ratios(self.columns[j], self.last))
        ]
        counts = [j for j in others if self.roles[j] == "count"]
        if values in self.plain:
            counts += [j for j in others if self._follows_market(values, j)]
        price = max(prices, key=lambda j: is_current(self.table.headings[j]), default=None)
        return next(iter(counts), None), price

    def weights_or_counts(self, meaning: Meaning | None) -> tuple[int | None, Meaning | None]:
        """Without market values: the weights, or else the counts, or else the only column."""
        counts = [j for j in self.plain if self.roles[j] == "count"]
        price = self.quantity_and_price(None)[1]
        rest = [j for j in self.columns if j != price and self.roles[j] in ("amount", "")]
        if self.weights and meaning != "counts":
            return self.weights[0], "weights"
        if counts and meaning != "weights":
            return max(counts, key=lambda j: is_current(self.table.headings[j])), "counts"
        if len(self.columns) == 1 and self.roles[only := next(iter(self.columns))] in (
            "amount",
            "",
        ):
            return only, meaning
        if len(rest) == 1 and price is not None and meaning != "weights":
            return rest[0], "counts"
        return None, meaning

    def meaning_of(self, column: int | None) -> Meaning:
        if column is not None and (column in self.weights or self.table.is_percent(column)):
            return "weights"
        return "counts" if column is not None and self.roles[column] == "count" else "values"


def _log_ratios(first: Floats, second: Floats) -> Floats:
    """Of the sizes, in the rows where both have one."""
    rows = np.isfinite(first) & np.isfinite(second) & (first != 0) & (second != 0)
    return np.log(np.abs(first[rows])) - np.log(np.abs(second[rows]))


def _spread(logs: Floats) -> float:
    return float(np.quantile(np.abs(logs - np.median(logs)), 0.6))


def _near(logs: Floats, any_level: bool = False) -> bool:
    """Whether the ratios are about 1, or with `any_level` about equal, as in another currency."""
    if any_level and len(logs) > 2 and _spread(logs) < _DRIFT:
        return True
    return len(logs) > 0 and float(np.quantile(np.abs(logs), 0.6)) < _DRIFT


def _in_groups(logs: Floats) -> bool:
    """Whether most ratios are one of a few that several lines share."""
    alike = (np.abs(logs[:, None] - logs) < _ROUNDING / 2).sum(axis=1)
    return bool(np.mean(alike >= max(2, len(logs) / 5)) > 0.7)


def _varies(values: Floats) -> bool:
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return len(sizes) > 1 and _spread(np.log(sizes)) > _DRIFT


def _same(first: Floats, second: Floats) -> bool:
    logs = _log_ratios(first, second)
    return len(logs) > 0 and bool(np.mean(np.abs(logs) < 1e-9) > 0.8)

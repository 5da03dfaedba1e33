"""What each line of a table is: a position, cash, a derivative or bond, or a sum of others."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from copasym_data.arrays import Bools, Floats
from copasym_data.holdings import CASH
from copasym_data.holdings.reading.amounts import is_amount
from copasym_data.holdings.reading.columns import Columns
from copasym_data.holdings.reading.market import Market
from copasym_data.holdings.reading.tables import Table
from copasym_data.reader.dates.cells import parse_date
from copasym_data.reader.numbers import is_currency
from copasym_data.reader.vocabulary import is_missing_mark

OPTION, FUTURE, BOND = "An option", "A future or other derivative", "A bond"

_SUM = r"(?:sub ?-?)?total[ei]?|totaal|sum|summe|gesamt"
_SUM_WORD = re.compile(rf"\b(?:{_SUM})s?\b", re.IGNORECASE)
_OF_ALL = r"(?:grand|net|portfolio|account|positions|holdings|market|value|assets)"
_SUM_ALONE = re.compile(rf"(?:{_OF_ALL} ?)*(?:{_SUM})s?(?: {_OF_ALL})*\W*", re.IGNORECASE)
CASH_WORD = re.compile(
    r"\b(?:cash|money market|sweep|pending|unsettled|collateral|deposits?|receivables?|payables?|"
    r"other assets|buying power|liquidit\w+|guthaben|barmittel|esp[èe]ces|efectivo|kontanter)\b"
    r"|^(?:(?:u\.?s\.?|canadian|australian) dollars?|euros?|(?:pound )?sterling|japanese yen)$",
    re.IGNORECASE,
)
# What a line's own description says, and what a cell that gives its class says.
_KINDS = {
    OPTION: (
        r"\d{6} ?[CP]\d|\d [CP]$|\b(?:call|put)s?\b.*\d|\d.*\b(?:call|put)s?\b",
        r"(?:[\w ]+ )?options?|opt|calls?|puts?|warrants?",
    ),
    FUTURE: (r"\b(?:futures?|fut|e-?mini|swap|forward)\b.*\d", r"futures?|fut|swaps?|forwards?"),
    BOND: (r"\d ?%.*\d|\b(?:bond|note|bill)s?\b.*\d", r"(?:\w+ )?bonds?|fixed income"),
}
_FUND = re.compile(r"\b(?:etf|fund|trust|index)\b", re.IGNORECASE)
# No position is spelled out in more lines than this.
_LONGEST_RUN = 200


@dataclass(frozen=True, eq=False)
class Lines:
    """A table's rows with their names and numbers."""

    table: Table
    columns: Columns
    # As written, "" where the cell is blank.
    names: list[str]
    known: Bools
    amounts: Floats
    quantities: Floats
    prices: Floats

    @classmethod
    def of(cls, table: Table, columns: Columns, market: Market) -> "Lines":
        cells = table.cells(columns.names)
        names = [c if market.find(c) or not is_missing_mark(c) else "" for c in cells]
        # "USD" is a part of the series EUR_USD, and in a statement it is cash.
        wide = len(table.headings) > 2
        partial = [wide and _is_money(name) and not market.names.spelled(name) for name in names]
        known = np.array([bool(market.find(name)) for name in names]) & ~np.array(partial)
        numbers = map(table.values, (columns.amounts, columns.quantity, columns.price))
        return cls(table, columns, names, known, *numbers)

    @property
    def column(self) -> int:
        """Of the amounts."""
        assert self.columns.amounts is not None
        return self.columns.amounts

    def is_bare(self, row: int) -> bool:
        """Whether it lacks the quantity and the price that the table gives its positions."""
        given = self.columns.quantity is not None or self.columns.price is not None
        return given and bool(np.isnan(self.prices[row]) and np.isnan(self.quantities[row]))

    def words(self, row: int) -> list[str]:
        cells = (cell for cell in self.table.rows[row] if not is_missing_mark(cell))
        return [cell for cell in cells if not (is_amount(cell) or parse_date(cell))]

    def label(self, row: int) -> str:
        """The name, or for want of one the fullest description."""
        words = (word for word in self.words(row) if not is_currency(word))
        return self.names[row] or max(words, key=len, default="")


def _is_money(name: str) -> bool:
    return is_currency(name) or name.casefold() == "cash"


def sums(lines: Lines) -> tuple[Bools, Bools]:
    """The lines that sum others, and the lots that only spell out the line above them."""
    details = _details(lines)
    amounts = np.where(details, 0, np.nan_to_num(lines.amounts))
    totals = np.zeros(len(amounts), dtype=bool)
    priced = np.isfinite(lines.prices) & np.isfinite(lines.quantities)
    for row in np.flatnonzero(~details).tolist():
        labels = [word for word in lines.words(row) if word != lines.names[row]]
        labels += [] if lines.known[row] else [lines.names[row]]
        totals[row] = not priced[row] and any(map(_SUM_ALONE.fullmatch, labels))
    # A ticker with no quantity of its own may head its options, and carry their sum.
    for row in np.flatnonzero(lines.known & (amounts != 0)).tolist():
        if lines.is_bare(row) and not details[row + 1 : row + 2].any():
            below = np.where(totals, 0, amounts)[row : row + _LONGEST_RUN]
            totals[row] |= _adds_up(below, 0, shortest=1, rounded=True)
    candidates = np.flatnonzero((amounts != 0) & ~(totals | lines.known | priced))
    # Subtotals are found on the way down, and then no longer hide a total that stands on top.
    for row in (*candidates, *candidates[::-1]):
        totals[row] = totals[row] or _is_total(lines, row, np.where(totals, 0, amounts))
    return totals, details


def _is_total(lines: Lines, row: int, amounts: Floats) -> bool:
    words = lines.words(row)
    called_total, is_cash = (any(map(found.search, words)) for found in (_SUM_WORD, CASH_WORD))
    bare = lines.is_bare(row)
    if called_total and bare and not is_cash:
        return True
    # Round amounts add up by chance, as 25, 25 and 50 do, so they need a second sign.
    marked = called_total or not lines.label(row) or (bare and not is_cash)
    if not marked and (_is_round(amounts[row]) or is_cash):
        return False
    return _adds_up(amounts, row, shortest=1 if marked else 2, rounded=marked)


def _adds_up(amounts: Floats, row: int, shortest: int, rounded: bool) -> bool:
    """Whether the lines next above or below it, or all the others, add up to it."""
    above, below = amounts[:row][::-1], amounts[row + 1 :]
    target, step = amounts[row], _last_digit(amounts)
    for run in (above[above != 0], below[below != 0]):
        partial, count = np.cumsum(run), np.arange(1, len(run) + 1)
        # Each amount was rounded by up to half of its last digit.
        slack = np.minimum(step * np.sqrt(count) * rounded, 0.002 * abs(target))
        fits = (np.abs(partial - target) <= slack + 1e-9 * abs(target)) & (count >= shortest)
        # In a long list of short numbers, some neighbours always add up.
        if (fits if rounded or not _is_round(target, 5) else fits[-1:]).any():
            return True
    return bool(rounded and abs(amounts.sum() - 2 * target) <= 1e-6 * abs(target))


def _last_digit(amounts: Floats) -> float:
    steps = (1, 0.1, 0.01, 1e-3, 1e-4)
    return next((s for s in steps if np.allclose(amounts / s, np.round(amounts / s), 0, 1e-4)), 0)


def _is_round(amount: float, digits: int = 3) -> bool:
    return float(f"{amount:.{digits}g}") == amount


def _details(lines: Lines) -> Bools:
    """Lots that follow their position's line, under its name or under none, and add up to it."""
    details, alone = np.zeros(len(lines.names), dtype=bool), []
    for row in np.flatnonzero(lines.known).tolist():
        total, end = 0.0, row + 1
        while not details[row] and end < min(len(details), row + _LONGEST_RUN):
            name = lines.names[end]
            if name and name != lines.names[row] and not parse_date(name):
                break
            total, end = total + np.nan_to_num(lines.amounts[end]), end + 1
            if total and abs(total / lines.amounts[row] - 1) < 1e-4:
                if name == lines.names[row] and (end == row + 2 or _is_round(total)):
                    alone.append(slice(row + 1, end))
                else:
                    details[row + 1 : end] = True
                break
    # Two equal lines are two lots, unless the table spells out its other positions too.
    if details.any():
        for rows in alone:
            details[rows] = True
    return details


def kinds(lines: Lines, rows: Sequence[int]) -> dict[int, str]:
    """CASH, or why the line has no series, for the rows that are no plain position."""
    table, ordinary = lines.table, [row for row in rows if lines.known[row]] or rows
    # A column that says "Cash" of ordinary stocks is the type of the account.
    telling = [
        j
        for j in range(len(table.headings))
        if j == lines.columns.names
        or 2 * sum(bool(CASH_WORD.search(table.rows[k][j])) for k in ordinary) <= len(ordinary)
    ]
    with np.errstate(all="ignore"):
        multiples = np.abs(lines.amounts / (lines.quantities * lines.prices))
    in_pence = any("GB" in cell or "pence" in cell for cell in table.headings)
    sized = [multiple for multiple in multiples[ordinary] if 0 < multiple < np.inf]
    usual = np.median(sized) if sized else 1.0
    found = {}
    for row in rows:
        cells = [table.rows[row][j] for j in telling] + [table.sections[row]]
        words = [cell for cell in cells if cell and not is_amount(cell)]
        british = in_pence or any(word.upper() in ("GBP", "GBX") for word in words)
        multiple = multiples[row] / usual if lines.columns.meaning == "values" else np.nan
        kind = _instrument(words, 1.0 if british else multiple, lines.known[row], lines.names[row])
        if kind:
            found[row] = kind
        elif not lines.known[row] and _is_cash(lines, row, words):
            found[row] = CASH
    return found


def _instrument(words: list[str], multiple: float, known: bool, name: str) -> str:
    """An option or bond may stand under its stock's ticker, and must not be added to the stock."""
    words = [word for word in words if not (known and word == name)]
    is_fund = any(map(_FUND.search, words))
    for kind, (described, classed) in _KINDS.items():
        by_text = not is_fund and any(re.search(described, word, re.IGNORECASE) for word in words)
        by_class = any(re.fullmatch(classed, word, re.IGNORECASE) for word in words)
        if kind == BOND and (by_text or by_class):
            # A fund of bonds has prices of its own. A bond's price is for 100 of its face value.
            if abs(multiple * 100 - 1) < 0.1 or (by_text and not any(map(CASH_WORD.search, words))):
                return kind
        elif by_text or by_class:
            return kind
    return OPTION if abs(multiple / 100 - 1) < 1e-3 and not known else ""


def _is_cash(lines: Lines, row: int, words: list[str]) -> bool:
    price, name = lines.prices[row], lines.names[row]
    worded = any(map(CASH_WORD.search, words))
    if is_currency(name) and worded:
        return True
    # A money fund keeps its price at 1. A company with Cash in its name has a price of its own.
    at_par = np.isnan(price) or price in (0, 1, 100)
    value, units = lines.amounts[row], lines.quantities[row]
    if (
        np.isnan(price)
        and lines.columns.meaning == "values"
        and abs(value - units) < 1 < units / 100
    ):
        return True
    return bool(price == 1 or (at_par and (worded or is_currency(name))))

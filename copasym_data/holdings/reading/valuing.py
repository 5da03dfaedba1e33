"""A table's lines as lots, cash and unpriced lines, in money or in shares."""

import math
import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from copasym_data.arrays import Bools, Floats
from copasym_data.currency.codes import checked_code, main_unit
from copasym_data.errors import CopasymError
from copasym_data.holdings import CASH, LeftOut, Lot, quoted
from copasym_data.holdings.lots import NO_PRICES
from copasym_data.holdings.reading import currencies
from copasym_data.holdings.reading.amounts import is_amount
from copasym_data.holdings.reading.columns import Columns
from copasym_data.holdings.reading.headings import is_current, role_of, scale_of
from copasym_data.holdings.reading.lines import FUTURE, OPTION, Lines, kinds, sums
from copasym_data.holdings.reading.market import Market, bare_ticker
from copasym_data.holdings.reading.tables import SHAPE, Table
from copasym_data.reader.options import Log

_NO_NAME = "The line has no name"
# "Short" in such a column is the term of a gain, and "Sell" an opinion.
_NO_SIDE = re.compile(r"term|period|tax|duration|rating|recommend|analyst|signal", re.IGNORECASE)
_SIDE = re.compile(r"side|direction|\b[lb]/s\b", re.IGNORECASE)


@dataclass
class Valued:
    """What the tables have given so far."""

    lots: list[Lot] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    marks: dict[str, str] = field(default_factory=dict)
    quoted_in: dict[str, str] = field(default_factory=dict)
    currency: str = ""
    # Whether the user says that all values are in `currency`, whatever the file suggests.
    given_currency: bool = False
    # The names of the lines that were taken for cash, and for sums of others.
    cash_lines: list[str] = field(default_factory=list)
    totals: list[str] = field(default_factory=list)
    log: Log = field(default_factory=Log)

    @property
    def amounts(self) -> list[float]:
        return [lot.amount for lot in self.lots] + [line.amount for line in self.left_out]


def add_table(valued: Valued, table: Table, columns: Columns, market: Market) -> None:
    lines = Lines.of(table, columns, market)
    totals, details = sums(lines)
    rows = _meant(lines, np.flatnonzero(~(totals | details)).tolist())
    valued.totals += [_total_label(lines, row) for row in np.flatnonzero(totals).tolist()]
    if details.any():
        valued.log.note("Lots that only spell out the line above them were not counted again.")
    if not rows:
        return
    found = kinds(lines, rows)
    if columns.meaning == "counts":
        amounts, marks = _counted(lines, rows, found, market, valued.log)
    elif columns.meaning == "weights":
        amounts, marks = _weights(lines, rows, valued.log), [""] * len(table.rows)
    else:
        amounts, marks = _values(lines, rows, bool(totals.any()), market, valued)
    amounts = np.where(_shorts(lines, valued.log), -np.abs(amounts), amounts)
    if note := table.parsed(lines.column)[1]:
        valued.log.note(note)
    for row in rows:
        _add_line(valued, lines, row, amounts[row], marks[row], found.get(row, ""), market)
    held = set(rows) - found.keys()
    names = [_name(lines, k, market) if k in held else "" for k in range(len(table.rows))]
    # A fund may convert its prices with its values, and then they show nothing of the listings.
    product = (lines.quantities * lines.prices)[rows]
    as_values = np.isclose(product, lines.amounts[rows], rtol=0.005).mean() > 0.8
    converted = as_values and not any(marks) and currencies.has_several(table)
    price = None if converted else columns.price
    valued.quoted_in |= currencies.quote_currencies(table, names, price, market, valued.log)


def _total_label(lines: Lines, row: int) -> str:
    return lines.names[row] or " ".join(lines.words(row)[:2]) or "(no name)"


def _meant(lines: Lines, rows: list[int]) -> list[int]:
    """A line without an amount is a footnote, unless it names a series or has a bad amount."""
    cells = lines.table.cells(lines.column)
    has_quantities = lines.columns.quantity is not None and len(lines.table.headings) > 2
    kept, unread = [], []
    for row in rows:
        held = bool(np.nan_to_num(lines.quantities[row]))
        blank = not cells[row].strip("-– ")
        if np.isfinite(lines.amounts[row]) or (held and not lines.known[row]):
            kept.append(row)
        elif has_quantities and not held and (blank or not lines.known[row]):
            continue
        elif lines.known[row] or (lines.names[row] and not blank):
            unread.append(lines.names[row])
    if unread:
        raise CopasymError(f"{quoted(unread)} has no readable amount. {SHAPE}")
    return kept


def _name(lines: Lines, row: int, market: Market) -> str:
    """As written, but without a venue or description round the ticker of a loaded series."""
    name = lines.names[row]
    if name == CASH and lines.known[row]:
        # A loaded series has this ticker. Spelled otherwise, it finds that, and is no balance.
        return name.capitalize()
    return bare_ticker(name) if lines.known[row] and not market.names.only(name) else name


def _add_line(
    valued: Valued, lines: Lines, row: int, amount: float, mark: str, kind: str, market: Market
) -> None:
    label = lines.label(row)
    if kind == CASH and np.isfinite(amount):
        valued.lots.append(Lot(CASH, amount, mark))
        valued.cash_lines.append(label)
    elif np.isfinite(amount) and label and not kind:
        valued.lots.append(Lot(_name(lines, row, market) or label, amount, mark))
    elif amount or (kind and np.nan_to_num(lines.quantities[row])):
        if kind and lines.known[row]:
            label = f"{label} ({max(lines.words(row), key=len)})"
        reason = kind if kind not in ("", CASH) else _NO_NAME
        if np.isnan(amount):
            reason = (
                f"{kind or NO_PRICES}, so its {lines.quantities[row]:,.10g} units have no value"
            )
        label = label or f"Row {lines.table.first_row + row:,}"
        notional = _notional(lines, row) if kind in (FUTURE, OPTION) else 0.0
        valued.left_out.append(LeftOut(label, float(np.nan_to_num(amount)), reason, notional))
        valued.marks |= {label: mark} if mark else {}


def _notional(lines: Lines, row: int) -> float:
    table = lines.table
    columns = [j for j in table.numeric if table.roles[j] == "notional"]
    if lines.columns.meaning != "values" or not columns:
        return 0.0
    return float(np.nan_to_num(table.values(columns[0])[row]))


def _shorts(lines: Lines, log: Log) -> Bools:
    """Some files give a short's value without its sign."""
    table, shorts = lines.table, lines.quantities < 0
    for column, heading in enumerate(table.headings):
        if column == lines.columns.names or _NO_SIDE.search(heading):
            continue
        words = ("short", "sell", "s") if _SIDE.search(heading) else ("short", "sell")
        said = np.array([cell.casefold() in words for cell in table.cells(column)])
        if flipped := [lines.label(k) for k in np.flatnonzero(said & (lines.amounts > 0)).tolist()]:
            log.note(f"Taken as short, by “{table.title(column)}”: {quoted(flipped)}.")
        shorts |= said
    return shorts


def _check_one_kind(lines: Lines, rows: list[int]) -> bool:
    """Whether the amounts have percent signs."""
    cells = lines.table.cells(lines.column)
    signed = ["%" in cells[row] for row in rows if lines.amounts[row] and is_amount(cells[row])]
    if any(signed) and not all(signed):
        raise CopasymError("Some amounts are percentages and some are not. Use one kind for all.")
    return any(signed)


def _values(
    lines: Lines, rows: list[int], has_total: bool, market: Market, valued: Valued
) -> tuple[Floats, list[str]]:
    _check_one_kind(lines, rows)
    table, columns = lines.table, lines.columns
    column = lines.column
    local = (
        lines.quantities * lines.prices if columns.local is None else table.values(columns.local)
    )
    scale = scale_of(table.headings[column])
    if scale > 1:
        valued.log.note(f"“{table.headings[column]}” was read in units of {scale:,.0f}.")
    common = columns.local is not None or _in_one_currency(lines, rows, has_total)
    if valued.given_currency:
        return lines.amounts * scale, [""] * len(table.rows)
    rough = lines.quantities * market.last_prices(lines.names)
    account, marks = currencies.value_currencies(
        table, column, local / scale, rough / scale, common, valued.currency, valued.log
    )
    if valued.currency and account != valued.currency:
        marks = [mark or account for mark in marks]
    valued.currency = valued.currency or account
    return lines.amounts * scale, marks


def _in_one_currency(lines: Lines, rows: list[int], has_total: bool) -> bool:
    """Values in several currencies have no total, and are out of proportion to their weights."""
    table, amounts = lines.table, lines.amounts[rows]
    whole = np.nansum(amounts)
    if has_total and (np.abs(lines.amounts - whole) < 1e-4 * abs(whole)).any():
        return True
    for column in (j for j in table.numeric if table.roles[j] == "weight"):
        weights = table.values(column)[rows]
        scale = np.nansum(weights) / (whole or 1)
        if np.nanmax(np.abs(amounts * scale - weights), initial=0) < 2e-4 * np.nansum(weights):
            return True
    return False


def _weights(lines: Lines, rows: list[int], log: Log) -> Floats:
    """A workbook stores 57% as 0.57, whatever the heading says, so the sum has to decide."""
    table, column = lines.table, lines.column
    gross, net = np.nansum(np.abs(lines.amounts[rows])), np.nansum(lines.amounts[rows])
    whole = any(math.isclose(total, 1, abs_tol=0.1) for total in (gross, net))
    said_percent = "%" in table.headings[column] and not table.typed[rows, column].any()
    percent = _check_one_kind(lines, rows) or gross > 5 or (said_percent and not whole)
    scale = 100 if percent else 1
    if gross <= 5 and (percent or not whole):
        log.note(f"The weights were read as adding up to {net / scale:.1%} of the portfolio.")
    return lines.amounts / scale


def _counted(
    lines: Lines, rows: list[int], found: dict[int, str], market: Market, log: Log
) -> tuple[Floats, list[str]]:
    """At the file's price where it is said to be the market's, and else at the series' last."""
    table, columns = lines.table, lines.columns
    last = market.last_prices(lines.names)
    heading = "" if columns.price is None else table.headings[columns.price]
    unusable = role_of(heading) == "cost" or "pence" in heading.casefold()
    own = np.where(unusable, np.nan, lines.prices)
    from_series = np.isfinite(last) & ~(is_current(heading) & np.isfinite(own))
    from_series[list(found)] = False
    prices = np.where(from_series, last, own)
    held = [row for row in rows if lines.known[row] and lines.amounts[row] and row not in found]
    if unpriced := [lines.names[row] for row in held if np.isnan(prices[row])]:
        raise CopasymError(
            f"The amounts are counts, and {quoted(unpriced)} has no price in the loaded data to "
            "value them at. Give each holding's value in money (quantity times price), or its "
            "percentage."
        )
    codes = next(iter(currencies.currency_columns(table)), [""] * len(prices))
    for row in rows:
        if (series := market.series_of(lines.names[row])) and from_series[row] and series.currency:
            codes[row] = checked_code(series.currency)
        if row in found:
            prices[row] = 1.0 if found[row] == CASH else np.nan
    units = [main_unit(code) for code in codes]
    if valued := [lines.names[row] for row in rows if from_series[row]]:
        log.note(f"Counts were valued at each series' last price{_on(market.last_dates(valued))}.")
    if any(not from_series[row] for row in held):
        log.note(f"Counts were valued at the file's “{heading or 'price'}”.")
    if columns.doubted is not None:
        log.note(
            f"“{table.title(columns.doubted)}” was not taken for the market value: it is far from "
            "the counts times the loaded prices, and may be the cost."
        )
    amounts = lines.amounts * prices * [size for _, size in units]
    return np.where(lines.amounts == 0, 0, amounts), [code for code, _ in units]


def _on(dates: list[pd.Timestamp]) -> str:
    if len(dates) > 1:
        return f", from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}"
    return f", of {dates[0]:%Y-%m-%d}" if dates else ""

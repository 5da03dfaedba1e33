"""Holdings from a broker's or fund's file, from pasted text, or typed as NAME=AMOUNT.

bytes → `tables` → the table of positions (`choice`) → its `columns` → its `lines` → `valuing`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from copasym_data.currency.codes import CODES
from copasym_data.errors import CopasymError
from copasym_data.holdings import CASH, Holdings, Lot, quoted
from copasym_data.holdings.reading.amounts import is_amount, numbers
from copasym_data.holdings.reading.choice import Candidate, candidates, companions
from copasym_data.holdings.reading.columns import Columns, Meaning, choose_columns
from copasym_data.holdings.reading.currencies import stated_currency
from copasym_data.holdings.reading.lines import CASH_WORD
from copasym_data.holdings.reading.lists import Rows
from copasym_data.holdings.reading.market import Market
from copasym_data.holdings.reading.tables import SHAPE, Table, find_tables
from copasym_data.holdings.reading.valuing import Valued, add_table
from copasym_data.reader.layout.table import find_column
from copasym_data.series import Dataset

MEANINGS: dict[Meaning, str] = {"values": "market values", "weights": "weights", "counts": "counts"}


@dataclass(frozen=True)
class HoldingOptions:
    """Overrides of what is otherwise worked out from the file.

    Attributes
    ----------
    table : int, optional
        Which table to read, from 1, counted over all sheets.
    names, amounts : str, optional
        A column's heading, or its number from 1.
    meaning : {"values", "weights", "counts"}, optional
        What the amounts are.
    currency : str, optional
        The code of the currency that all the values are in.
    """

    table: int | None = None
    names: str | None = None
    amounts: str | None = None
    meaning: Meaning | None = None
    currency: str | None = None

    def __post_init__(self) -> None:
        if self.currency and self.currency.upper() not in CODES:
            raise CopasymError(f"“{self.currency}” is no currency. Give a code such as EUR or USD.")
        object.__setattr__(self, "currency", self.currency and self.currency.upper())
        if self.meaning not in (None, *get_args(Meaning)):
            raise CopasymError(f"The amounts are “{self.meaning}”. Use values, weights or counts.")


@dataclass(frozen=True)
class Layout:
    """What a file has to choose from, and what was chosen. Places count from 0."""

    tables: tuple[str, ...]
    table: int
    columns: tuple[str, ...]
    names: int
    amounts: int | None
    meaning: Meaning


class LayoutError(CopasymError):
    """A table that cannot be read as it was taken. Another choice from `layout` may cure it."""

    def __init__(self, message: str, layout: Layout) -> None:
        super().__init__(message)
        self.layout = layout


@dataclass(frozen=True)
class ReadHoldings:
    """Holdings under the names as written.

    `notes` are what was assumed on the way, and `steps` tell how a file was read.
    """

    holdings: Holdings
    notes: tuple[str, ...] = ()
    steps: tuple[str, ...] = ()
    layout: Layout | None = None


def read_holdings(
    content: bytes | str,
    known: Dataset | Sequence[str] = (),
    options: HoldingOptions | None = None,
) -> ReadHoldings:
    """Read a broker's or fund's file, or a list of names and amounts.

    Parameters
    ----------
    content : bytes or str
        A file's bytes, in any format that prices may have, or pasted text.
    known : Dataset or sequence of str
        The loaded series. Their names show the column of names, and their last prices show the
        column of values and put a value on counts.
    options : HoldingOptions, optional

    Returns
    -------
    ReadHoldings
    """
    market, options = Market(known), options or HoldingOptions()
    tables, file = find_tables(content, market.names)
    found = candidates(tables, market)
    if not found:
        raise CopasymError(f"No holdings were found. {SHAPE}")
    chosen = _chosen(found, options, market)
    table, columns = chosen.table, chosen.columns
    place = next(k for k, one in enumerate(found) if one.table is table)
    labels = tuple(one.table.label for one in found)
    titles = tuple(map(table.title, range(len(table.headings))))
    layout = Layout(labels, place, titles, columns.names, columns.amounts, columns.meaning)
    found[place] = chosen
    try:
        _check_usable(chosen, options)
        parts = [chosen] if options.table else companions(chosen, found)
        currency = options.currency or stated_currency(file)
        valued = Valued(currency=currency, given_currency=bool(options.currency))
        for part in parts:
            add_table(valued, part.table, part.columns, market)
        if columns.meaning == "values":
            _add_cash_outside(valued, parts, file)
        said = options.meaning or columns.meaning != "values" or len(table.numeric) > 1
        holdings = _holdings(valued, columns.meaning == "weights", may_be_shares=not said)
    except CopasymError as problem:
        raise LayoutError(str(problem), layout) from None
    column = columns.amounts or 0
    if len(table.numeric) > 1 and not (options.amounts or table.roles[column]):
        meaning = MEANINGS[columns.meaning]
        valued.log.note(f"“{titles[column]}” was taken for the {meaning} by its numbers alone.")
    if not options.table:
        _note_unread(valued, parts, found)
    steps = _steps(layout, [found.index(part) for part in parts], valued)
    return ReadHoldings(holdings, tuple(valued.log.notes), steps, layout)


def typed_holdings(words: Sequence[str], known: Dataset | Sequence[str] = ()) -> ReadHoldings:
    """NAME=AMOUNT, where the last "=" counts, since tickers have them too."""
    rows = [[part.strip() for part in word.rpartition("=")[::2]] for word in words]
    for word, (name, amount) in zip(words, rows, strict=True):
        if not (name and is_amount(amount)):
            raise CopasymError(f"“{word}” is no holding. Write it as DAX=250000 or DAX=60%.")
    table = Table(["", ""], rows, np.zeros((len(rows), 2), bool), [""] * len(rows))
    shares, valued = table.is_percent(1), Valued()
    add_table(valued, table, Columns(0, 1, "weights" if shares else "values"), Market(known))
    return ReadHoldings(_holdings(valued, shares, not shares), tuple(valued.log.notes))


def _chosen(found: list[Candidate], options: HoldingOptions, market: Market) -> Candidate:
    if options.table is not None and not 1 <= options.table <= len(found):
        listing = "; ".join(f"{k}, {one.table.label}" for k, one in enumerate(found[:12], 1))
        raise CopasymError(f"There is no table {options.table}. Choose from: {listing}.")
    chosen = found[options.table - 1] if options.table else max(found, key=lambda one: one.merit)
    if not (options.names or options.amounts or options.meaning):
        return chosen
    table = chosen.table
    names, amounts = (
        find_column(str(wanted), [table.headings], len(table.headings)) if wanted else None
        for wanted in (options.names, options.amounts)
    )
    names = chosen.columns.names if names is None else names
    return replace(chosen, columns=choose_columns(table, market, names, amounts, options.meaning))


def _check_usable(chosen: Candidate, options: HoldingOptions) -> None:
    table, columns = chosen.table, chosen.columns
    if chosen.record == "history" and not options.table:
        raise CopasymError(
            "That is a history, with the same names on date after date, and not holdings. Load "
            "prices as the data, and give the holdings of one date. If these are lots, choose the "
            "table by hand to add them up."
        )
    if chosen.record and not options.table:
        raise CopasymError(
            "That looks like a list of trades, and not of what is held. Export the positions, or "
            "choose this table by hand to add up its lines."
        )
    if columns.amounts is not None:
        return
    titles = [table.title(j) for j in table.numeric if j != columns.names]
    if all(table.roles[j] in ("cost", "price", "other") for j in table.numeric):
        raise CopasymError(
            "No column holds market values, weights or counts"
            + (f", only {quoted(titles)}. Add one that does." if titles else f". {SHAPE}")
        )
    raise CopasymError(
        f"It is unclear which column has the amounts: {quoted(titles)}. Choose one, or head it "
        "“Value” or “Weight”, and put an amount that has a comma in quotes."
    )


def _add_cash_outside(valued: Valued, parts: list[Candidate], file: Rows) -> None:
    """A summary's cash counts where it and the table add up to another figure of the file."""
    if valued.cash_lines or len(file) == sum(len(part.table.rows) for part in parts):
        return
    inside = {tuple(filter(None, row)) for part in parts for row in part.table.rows}
    outside = [row for row in file if tuple(filter(None, row)) not in inside][:400]
    cells = [(k, cell) for k, row in enumerate(outside) for cell in row if is_amount(cell)]
    figures = numbers([cell for _, cell in cells], np.zeros(len(cells), bool), None, False)[0]
    invested = math.fsum(valued.amounts)
    stated = ""
    for (k, cell), figure in zip(cells, figures, strict=True):
        label = next(filter(CASH_WORD.search, outside[k][:3]), "")
        if not (label and abs(figure) > 0.05):
            continue
        if (np.abs(figures - invested - figure) < 0.025).any():
            marks = {lot.currency for lot in valued.lots}
            valued.lots.append(Lot(CASH, figure, marks.pop() if len(marks) == 1 else ""))
            valued.cash_lines.append(f"{label.rstrip(':')}, from outside the table")
            return
        if len(label) < 30 and sum(map(bool, outside[k])) < 5:
            stated = stated or f"{label} {cell}"
    if stated:
        valued.log.note(f"“{stated}” stands outside the table, and was not counted as cash.")


def _holdings(valued: Valued, shares: bool, may_be_shares: bool) -> Holdings:
    """Bare amounts that add up to 1 are shares."""
    if not (valued.lots or valued.left_out):
        raise CopasymError(f"No holdings were found. {SHAPE}")
    gross, net = sum(map(abs, valued.amounts)), sum(valued.amounts)
    if may_be_shares and gross < 5 and not any(lot.currency for lot in valued.lots):
        shares = any(math.isclose(total, 1, abs_tol=0.005) for total in (gross, net))
    empty = Holdings(
        (),
        "share" if shares else "money",
        left_out=tuple(valued.left_out),
        marks=tuple(valued.marks.items()),
        quoted_in=tuple(valued.quoted_in.items()),
        currency=valued.currency,
    )
    return empty.with_lots(valued.lots)


def _note_unread(valued: Valued, parts: list[Candidate], found: list[Candidate]) -> None:
    """Another table of positions must not go missing unseen."""
    held = frozenset[str]().union(*(part.named for part in parts))
    first = parts[0].table
    for number, other in enumerate(found, 1):
        alike = other.table.headings == first.headings and other.table.sheet != first.sheet
        valued_too = other.columns.amounts is not None and other.columns.meaning != "counts"
        more = other.named - held and valued_too and not other.dated
        if other not in parts and not other.record and (alike or more):
            valued.log.note(
                f"Table {number}, {other.table.label}, also lists holdings, and was not read."
            )


def _steps(layout: Layout, places: list[int], valued: Valued) -> tuple[str, ...]:
    steps = []
    if len(places) > 1:
        numbers = ", ".join(str(place + 1) for place in places)
        steps.append(f"Tables {numbers} of {len(layout.tables)} were read as one.")
    elif len(layout.tables) > 1:
        label = layout.tables[layout.table]
        steps.append(f"Table {layout.table + 1} of {len(layout.tables)} was read, {label}.")
    if len(layout.columns) > 2:
        names, amounts = (layout.columns[j or 0] for j in (layout.names, layout.amounts))
        steps.append(f"Names are from “{names}”, and {MEANINGS[layout.meaning]} from “{amounts}”.")
    if cash := [name for name in dict.fromkeys(valued.cash_lines) if name.upper() != CASH]:
        steps.append(f"Counted as cash: {quoted(cash)}.")
    if valued.totals:
        totals = quoted(list(dict.fromkeys(valued.totals)))
        steps.append(f"Passed over as sums of other lines: {totals}.")
    return tuple(steps)

"""Holdings from a file, from pasted text, or typed as NAME=AMOUNT."""

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from copasym_data.errors import CopasymError
from copasym_data.holdings import Holdings, quoted
from copasym_data.names import find_name
from copasym_data.reader.formats.containers import load_grids
from copasym_data.reader.formats.encoding import decode
from copasym_data.reader.numbers import is_currency, is_number, parse_numbers
from copasym_data.reader.options import Decimal, Log, ReadOptions

Rows = list[list[str]]

_MAX_BYTES, _MAX_ROWS, _MAX_COLUMNS = 5 * 2**20, 5_000, 600
_SHAPE = "Give one holding a line: its name, then its amount, as in “DAX 60%” or “DAX; 250000”."
_BINARY = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1")
_SCALES = {"k": 1e3, "m": 1e6, "mm": 1e6, "mn": 1e6, "mio": 1e6, "bn": 1e9}
_SCALED = re.compile(rf"(.*\d) ?({'|'.join(_SCALES)})\.?", re.IGNORECASE)
# Headings, in lower case.
_MONEY = re.compile(r"value|amount|exposure|notional|wert|betrag|montant|valeur|importe|valor")
_SHARE = re.compile(r"%|weight|percent|pct|alloc|\bshare\b|gewicht|anteil|poids|peso|pond")
_COUNT = re.compile(r"quantity|\bqty\b|\bshares\b|\bunits\b|stück|anzahl|quantité|cantidad")
_OTHER = re.compile(r"price|cost|gain|change|return|p&l|yield|kurs\b")
_TOTAL = re.compile(r"((grand|sub|net|portfolio|account) ?)?(totale?|sum|summe|gesamt)\b.*")
_CASH = re.compile(r"(\w{3} )?cash\b.*")


@dataclass(frozen=True)
class ReadHoldings:
    """Holdings under the names as written, and what was assumed or left out on the way."""

    holdings: Holdings
    notes: tuple[str, ...] = ()


def read_holdings(content: bytes | str, known: Sequence[str] = ()) -> ReadHoldings:
    """A file's bytes, or text. `known` are the loaded series, which show the column of names."""
    if len(content) > _MAX_BYTES:
        raise CopasymError(f"That is too large for a list of holdings. {_SHAPE}")
    if isinstance(content, bytes) and (
        content.startswith(_BINARY) or content.lstrip().startswith(b"<")
    ):
        grids = load_grids(content, ReadOptions(), Log())
        sheets = [[grid.row(k) for k in grid.filled_rows()[: _MAX_ROWS + 1]] for grid in grids]
        rows = max(sheets, key=lambda sheet: sum(map(_is_holding, sheet)), default=[])
        stored = any(grid.typed is not None and grid.typed.any() for grid in grids)
        return _from_rows(rows, known, stored)
    text = content if isinstance(content, str) else decode(content, None, Log())
    return _from_rows(_split(text, known), known, stored=False)


def typed_holdings(words: Sequence[str]) -> ReadHoldings:
    """NAME=AMOUNT, where the last "=" counts, since tickers have them too."""
    rows = [[part.strip() for part in word.rpartition("=")[::2]] for word in words]
    for word, (name, amount) in zip(words, rows, strict=True):
        if not (name and _is_amount(amount)):
            raise CopasymError(f"“{word}” is no holding. Write it as DAX=250000 or DAX=60%.")
    names, cells = zip(*rows, strict=True)
    return _holdings(names, cells, "", False, [])


def _is_amount(cell: str) -> bool:
    scaled = _SCALED.fullmatch(cell)
    return is_number(scaled[1] if scaled else cell)


def _is_holding(row: list[str]) -> bool:
    return sum(map(bool, row)) > 1 and any(map(_is_amount, row))


def _split(text: str, known: Sequence[str]) -> Rows:
    """By a separator that can be nothing else, or by whichever makes the most holdings."""
    lines = [line for line in text.splitlines() if line.strip() and not line.startswith("sep=")]
    if len(lines) == 1:
        lines = re.split(r"; *|, +", lines[0])
    lines = lines[: _MAX_ROWS + 1]
    plain = [_cells(lines, mark) for mark in "\t;|"]
    commas = _cells(lines, ",")
    if not any('"' in line for line in lines):
        plain.append([[cell.strip() for cell in line.split(", ")] for line in lines])
    others = [
        commas,
        *([_split_last(line, mark) for line in lines] for mark in "=:"),
        [_split_words(line, known) for line in lines],
    ]

    def fit(reading: Rows) -> tuple[int, int, bool]:
        rows = [row for row in reading if _is_holding(row)]
        named = sum(any(_is_known(cell, known) for cell in row) for row in rows[:20])
        # A comma also splits "DAX 1,500", into a name that ends in a number.
        torn = reading is commas and all(re.search(r" [-$€£]*\d+$", row[0]) for row in rows)
        return len(rows), named, not torn

    best = max(others, key=fit)
    enough = sum(map(_is_holding, best)) / 2
    return next((rows for rows in plain if sum(map(_is_holding, rows)) > enough), best)


def _cells(lines: list[str], mark: str) -> Rows:
    try:
        rows = csv.reader(io.StringIO("\n".join(lines)), delimiter=mark, skipinitialspace=True)
        return [[cell.strip() for cell in row] for row in rows]
    except csv.Error:
        return []


def _split_last(line: str, mark: str) -> list[str]:
    return [part.strip(" \t\"',") for part in line.rpartition(mark)[::2]]


def _split_words(line: str, known: Sequence[str]) -> list[str]:
    """A name may end in a number and an amount may hold spaces: "CAC 40 250 000"."""
    if len(columns := re.split(r"\s{2,}", line.strip())) > 1:
        return columns
    words = line.split()
    if len(words) > 12:
        return [line]
    cuts = [(" ".join(words[:k]), " ".join(words[k:])) for k in range(1, len(words))]
    options = [[name, amount] for name, amount in cuts if _is_amount(amount)]
    if not options and len(words) > 1 and _is_amount(words[0]):
        return [" ".join(words[1:]), words[0]]
    exact = [option for option in options if option[0].casefold() in map(str.casefold, known)]
    return exact[-1] if exact else options[0] if options else words


def _is_known(cell: str, known: Sequence[str]) -> bool:
    try:
        return bool(cell and known and (cell in known or find_name(cell, known)))
    except CopasymError:
        return False


def _from_rows(rows: Rows, known: Sequence[str], stored: bool) -> ReadHoldings:
    rows = [row for row in rows if any(row)]
    if len(rows) > _MAX_ROWS or any(len(row) > _MAX_COLUMNS for row in rows):
        raise CopasymError(f"That is too long for a list of holdings. Is it prices? {_SHAPE}")
    if len(rows) == 2 and sum(map(_is_amount, rows[1])) > 1 and not _is_holding(rows[0]):
        # The names run across the top, with the amounts below.
        rows = [list(column) for column in zip(*rows, strict=False)]
    body = [row for row in rows if _is_holding(row)]
    if not body:
        raise CopasymError(f"No holdings were found. {_SHAPE}")
    width = max(map(len, body))
    rows = [row[:width] + [""] * (width - len(row)) for row in rows]
    body = [row for row in rows if _is_holding(row)]
    name_column = max(range(width), key=lambda j: _naming([row[j] for row in body], known))
    start = next(
        (k for k, row in enumerate(rows) if _opens_table(row, name_column, body, known)), 0
    )
    headings = [cell.casefold() for cell in rows[start - 1]] if start else [""] * width
    notes: list[str] = []
    rows = _without_totals(rows[start:], name_column, known, notes)
    column = _amount_column(rows, headings, name_column, notes)
    rows = [row for row in rows if _is_holding(row) or _is_meant(row, name_column, column, known)]
    if unread := [r[name_column] for r in rows if not (r[name_column] and _is_amount(r[column]))]:
        problem = f"{quoted(unread)} has no readable amount" if unread[0] else "A line has no name"
        raise CopasymError(f"{problem}. {_SHAPE}")
    shorts = [any(cell.casefold() == "short" for cell in row) for row in rows]
    names, cells = ([row[j] for row in rows] for j in (name_column, column))
    return _holdings(names, cells, headings[column], stored, notes, shorts)


def _naming(cells: list[str], known: Sequence[str]) -> tuple[int, int]:
    """How much a column looks like the names: known series first, then distinct words."""
    words = {cell for cell in cells if cell and not _is_amount(cell) and not is_currency(cell)}
    return sum(_is_known(cell, known) for cell in cells[:20]), len(words)


def _opens_table(row: list[str], name_column: int, body: Rows, known: Sequence[str]) -> bool:
    """A title such as "Account: 1234" also has a word and a number."""
    name = row[name_column]
    if _is_known(name, known):
        return True
    titled = name.endswith(":") or re.match(r"(account|portfolio|as of|date)\b", name.casefold())
    usual = np.median([sum(map(bool, other)) for other in body])
    return _is_holding(row) and bool(name) and not titled and sum(map(bool, row)) >= usual - 1


def _is_meant(row: list[str], name_column: int, column: int, known: Sequence[str]) -> bool:
    """A line without an amount is a footnote, unless it names a series or has a bad amount."""
    return _is_known(row[name_column], known) or bool(row[name_column] and row[column])


def _without_totals(rows: Rows, name_column: int, known: Sequence[str], notes: list[str]) -> Rows:
    kept = []
    exact = {name.casefold() for name in known}
    for row in rows:
        name = row[name_column].casefold()
        label = name or next(filter(None, row)).casefold()
        unlabelled_sum = not name and row is rows[-1] and _is_amount(label)
        if name not in exact and _CASH.fullmatch(label):
            notes.append("Cash has no price risk, and was left out.")
        elif name in exact or not (_TOTAL.fullmatch(label) or unlabelled_sum):
            kept.append(row)
    if not kept:
        raise CopasymError(f"No holdings were found. {_SHAPE}")
    return kept


def _amount_column(rows: Rows, headings: list[str], name_column: int, notes: list[str]) -> int:
    counts = [sum(_is_amount(row[j]) for row in rows) for j in range(len(headings))]
    counts[name_column] = 0
    numeric = [j for j, count in enumerate(counts) if count and count >= max(counts) / 2]
    if len(numeric) > 1 and numeric[0] < name_column:
        numberings = ([str(k + first) for k in range(len(rows))] for first in (0, 1))
        if [row[numeric[0]] for row in rows] in numberings:
            del numeric[0]
    usable = [j for j in numeric if not (_COUNT.search(headings[j]) or _OTHER.search(headings[j]))]
    if numeric and not usable:
        raise CopasymError(
            f"The column “{headings[numeric[0]]}” holds no market values. Give each holding's "
            "value in money (quantity times price), or its percentage."
        )
    if len(numeric) == 1:
        return numeric[0]
    for pattern in (_MONEY, _SHARE):
        if named := [j for j in usable if pattern.search(headings[j])]:
            notes.append(f"The amounts are from the column “{headings[named[0]]}”.")
            return named[0]
    raise CopasymError(
        "It is unclear which column has the amounts. Head it “Value” or “Weight”, and put an "
        f"amount that has a comma in quotes. {_SHAPE}"
    )


def _holdings(
    names: Sequence[str],
    cells: Sequence[str],
    heading: str,
    stored: bool,
    notes: list[str],
    shorts: Sequence[bool] = (),
) -> ReadHoldings:
    headed = bool(_SHARE.search(heading))
    amounts = _numbers(cells, stored, headed, notes)
    if any(shorts):
        amounts = np.where(shorts, -np.abs(amounts), amounts)
    signed = ["%" in cell for cell, amount in zip(cells, amounts, strict=True) if amount]
    if any(signed) and not all(signed):
        raise CopasymError("Some amounts are percentages and some are not. Use one kind for all.")
    gross, net = np.abs(amounts).sum(), amounts.sum()
    fractions = any(math.isclose(total, 1, abs_tol=0.005) for total in (gross, net))
    if any(signed) or (headed and not fractions and (gross > 5 or "%" in heading)):
        amounts = amounts / 100
    shares = any(signed) or headed or (fractions and gross < 5)
    positions = tuple(zip(names, amounts.tolist(), strict=True))
    holdings = Holdings(positions, "share" if shares else "money")
    return ReadHoldings(holdings, tuple(dict.fromkeys(notes)))


def _numbers(cells: Sequence[str], stored: bool, shares: bool, notes: list[str]) -> np.ndarray:
    """`stored` says that a spreadsheet kept numbers as numbers, so their point is a decimal one."""
    scaled = [_SCALED.fullmatch(cell) for cell in cells]
    bare = [(m[1] if m else cell).replace("%", "") for m, cell in zip(scaled, cells, strict=True)]

    def settle(cell: str) -> Decimal:
        # Nobody holds money to three decimals, while a percentage or a million may have them.
        small = shares or any(scaled) or any("%" in one for one in cells)
        mark: Decimal = "comma" if ("," in cell) == small else "point"
        notes.append(f"“{cell}” was read as having a {'decimal' if small else 'thousands'} mark.")
        return mark

    typed = np.array([stored and _is_float(cell) for cell in bare])
    values = parse_numbers(pa.array(bare), typed, None, settle).values
    return values * [_SCALES[match[2].lower()] if match else 1 for match in scaled]


def _is_float(cell: str) -> bool:
    return bool(re.fullmatch(r"-?\d+(\.\d+)?(e[-+]?\d+)?", cell))

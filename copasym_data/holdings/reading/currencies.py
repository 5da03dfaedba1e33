"""The currencies that a file states: of its account, of its amounts and of its prices."""

import re
from collections.abc import Sequence

import numpy as np

from copasym_data.arrays import Floats
from copasym_data.currency.codes import CODES, checked_code, main_unit
from copasym_data.errors import CopasymError
from copasym_data.holdings import quoted
from copasym_data.holdings.reading.amounts import SHARED_SIGNS, certain_code, mark_in, written
from copasym_data.holdings.reading.lists import Rows
from copasym_data.holdings.reading.market import Market
from copasym_data.holdings.reading.tables import Table
from copasym_data.reader.options import Log
from copasym_data.reader.vocabulary import is_missing_mark

_ACCOUNT = re.compile(r"\b(base|account|fund|portfolio|reporting)\b", re.IGNORECASE)
_STATED = re.compile(
    r"(?i:(?:base|account|fund|portfolio|reporting) (?:currency|ccy)|(?:values|amounts) in)"
    r"\W+([A-Z]{3})\b"
)
# Ratios this close are one rate, rounded.
_ROUNDING = 0.005


def currency_columns(table: Table) -> list[list[str]]:
    """The codes of each column that holds nothing else, the most varied first."""
    found = []
    # A cost or a gain may have a currency of its own beside it.
    for column in (j for j, role in enumerate(table.roles) if role not in ("cost", "other")):
        cells = [cell if not is_missing_mark(cell) else "" for cell in table.cells(column)]
        coded = [cell for cell in cells if cell.upper() in CODES or cell == "GBX"]
        if coded and len(coded) >= 0.8 * sum(map(bool, cells)):
            codes = {cell: checked_code(cell) for cell in set(coded)}
            found.append([codes.get(cell, "") for cell in cells])
    return sorted(found, key=lambda codes: -len(set(codes) - {""}))


def has_several(table: Table) -> bool:
    return any(len(set(codes) - {""}) > 1 for codes in currency_columns(table))


def _line_codes(table: Table, *columns: int | None) -> list[str]:
    """Each line's currency, from a column of codes or else from marks on the given columns."""
    if found := currency_columns(table):
        return found[0]
    marked = [_marks(table, column) for column in columns if column is not None]
    return max(marked, key=lambda marks: len(set(marks)), default=[""] * len(table.rows))


def _marks(table: Table, column: int) -> list[str]:
    return [part.mark if (part := written(cell)) else "" for cell in table.cells(column)]


def _rates(top: Floats, bottom: Floats, codes: Sequence[str]) -> dict[str, float]:
    """The one ratio that each currency's lines have, or nothing where they have several."""
    with np.errstate(all="ignore"):
        ratios = np.abs(top / bottom)
    usable, labels, rates = np.isfinite(ratios) & (ratios > 0), np.array(codes), {}
    for code in set(labels[usable]) - {""}:
        own = ratios[usable & (labels == code)]
        rates[str(code)] = float(np.median(own))
        if np.mean(np.abs(own / rates[code] - 1) < _ROUNDING) < 0.6:
            return {}
    return rates


def converted_column(
    table: Table, column: int, others: Sequence[int], quantity: int | None, price: int | None
) -> tuple[int, int] | None:
    """The local and the account's values, where `column` is one and the table has the other."""
    product = table.values(quantity) * table.values(price)

    def of_account(j: int) -> tuple[int, bool, bool]:
        heading = table.headings[j]
        headed = bool(_ACCOUNT.search(heading)) - bool(re.search("(?i)lo[ck]al|native", heading))
        rates = _rates(table.values(j), product, ["any"] * len(product))
        return headed, not rates or not _is_one(rates["any"]), bool(mark_in(heading))

    for other in others:
        codes = [code or "any" for code in _line_codes(table, column, other, price)]
        rates = _rates(table.values(other), table.values(column), codes)
        sized = np.isfinite(table.values(other)).sum() > len(rates) or "value" in table.roles[other]
        differ = not all(map(_is_one, rates.values()))
        if rates and differ and sized and of_account(column) != of_account(other):
            local, account = sorted((column, other), key=of_account)
            return local, account
    return None


def _is_one(rate: float) -> bool:
    """Pence and bonds' prices are hundredths, and no other currency."""
    return any(abs(rate / unit - 1) < _ROUNDING for unit in (1, 0.01))


def stated_currency(file: Rows) -> str:
    """The account's currency, where a line of the file gives it."""
    stated = (_STATED.search(" ".join(row)) for row in file if len(row) < 50)
    return next((found[1] for found in stated if found and found[1] in CODES), "")


def value_currencies(
    table: Table, amounts: int, local: Floats, rough: Floats, common: bool, account: str, log: Log
) -> tuple[str, list[str]]:
    """The account's currency, and the currency of each line's value where that is its own.

    A column of codes may be that of the values, or only that of the prices.

    Parameters
    ----------
    table, amounts : Table, int
        With the column of values.
    local, rough : array
        Each line's quantity times its price in the file, and times its series' last price.
    common : bool
        Whether weights or a total show the values to be in one currency.
    account : str
        The account's currency, where the file states it.
    """
    heading, marks = table.headings[amounts], _marks(table, amounts)
    columns = [[main_unit(code)[0] for code in codes] for codes in currency_columns(table)]
    codes = columns[0] if columns else [""] * len(marks)
    rates = _rates(table.values(amounts), local, codes)
    converted = not all(map(_is_one, rates.values()))
    if converted:
        account = next((code for code, rate in rates.items() if _is_one(rate)), account)
    elif np.isnan(local).all():
        converted = _far_off(table.values(amounts), rough, codes)
    constant = [found for codes in columns[1:] if len(found := set(codes) - {""}) == 1]
    several = len(set(codes) - {""}) > 1
    if constant and several:
        account, converted = account or constant[0].pop(), True
    if sign := mark_in(heading).rstrip("."):
        code = code_for(sign, [account, *([] if several else codes)], log)
        # A guess at a sign marks the amounts, and says nothing of the account.
        if certain_code(sign) or code == account:
            return code, line_marks(marks, [""] * len(marks), code, log)
        codes = [code] * len(marks)
    elif converted or _ACCOUNT.search(heading) or (common and several):
        codes = [""] * len(marks)
    elif several:
        log.note(f"Each line's “{table.title(amounts)}” was taken to be in that line's currency.")
    return account, line_marks(marks, codes, account, log)


def _far_off(values: Floats, rough: Floats, codes: Sequence[str]) -> bool:
    """Whether one currency's lines are all off by more than prices move, and by about as much."""
    with np.errstate(all="ignore"):
        logs = np.log(np.abs(values / rough))
    for code in set(codes) - {""}:
        own = logs[np.isfinite(logs) & (np.array(codes) == code)]
        if len(own) and not (code == "GBP" and abs(np.median(own) + np.log(100)) < 0.5):
            offset = abs(np.median(own))
            if offset > np.log(2) or (len(own) > 2 and offset > max(0.03, 3 * np.std(own))):
                return True
    return False


def line_marks(marks: Sequence[str], codes: Sequence[str], account: str, log: Log) -> list[str]:
    """A cell's own mark comes before the line's currency. The account's needs no mark."""
    found = [
        code_for(mark, [code, account], log) if mark else code
        for mark, code in zip(marks, codes, strict=True)
    ]
    unclear = {mark for mark, code in zip(marks, found, strict=True) if mark and not code}
    if unclear and len(set(marks) - {""}) > 1:
        raise CopasymError(
            f"“{min(unclear)}” could be one of several currencies. Write its code, as in “SEK 100”."
        )
    return ["" if code == account else code for code in found]


def code_for(mark: str, nearby: Sequence[str], log: Log) -> str:
    """A shared sign is the currency that the file names `nearby`, or else the usual one."""
    if code := certain_code(mark):
        return code
    candidates = ("SEK", "NOK", "DKK", "ISK") if mark == "kr" else SHARED_SIGNS.get(mark, ())
    if named := [code for code in nearby if code in candidates]:
        return named[0]
    if mark not in SHARED_SIGNS:
        return ""
    log.note(f"“{mark}” was taken for {candidates[0]}. If it is another currency, give that code.")
    return candidates[0]


def quote_currencies(
    table: Table, names: Sequence[str], price: int | None, market: Market, log: Log
) -> dict[str, str]:
    """The file's currency for each loaded series, unless its price is that of another listing."""
    codes = next(iter(currency_columns(table)), [""] * len(names))
    rows = [k for k, name in enumerate(names) if codes[k] and market.find(name)]
    with np.errstate(all="ignore"):
        logs = np.log(table.values(price)[rows] / market.last_prices([names[k] for k in rows]))
    found, doubtful = {}, []
    # Pounds in the file may be pence in the series, and the other way round.
    for place, k in enumerate(rows):
        if codes[k] in ("GBP", "GBX") and abs(abs(logs[place]) - np.log(100)) < 1:
            codes[k] = "GBX" if logs[place] < 0 else "GBP"
            logs[place] -= np.sign(logs[place]) * np.log(100)
    # Prices that agree, or are all off by one rate, are of the same day and can be held to it.
    priced = logs[np.isfinite(logs)]
    in_step = len(priced) > 2 and np.ptp(priced) < _ROUNDING
    same_day = in_step or 3 * np.sum(np.abs(priced) < _ROUNDING / 5) > len(priced)
    for k, gap in zip(rows, np.abs(logs), strict=True):
        series = market.series_of(names[k])
        if series and series.currency:
            continue
        if gap > (4 * _ROUNDING if same_day else np.log(2)):
            doubtful.append(names[k])
        else:
            found[names[k]] = codes[k]
    if doubtful := [name for name in dict.fromkeys(doubtful) if name not in found]:
        log.note(
            f"The file's price of {quoted(doubtful)} is not the loaded one, and may be of another "
            "listing, so its currency was not taken for the series'."
        )
    return found

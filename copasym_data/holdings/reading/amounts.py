"""Amounts as people write them: 1.5m, $12,500,000, EUR 100 and 60%."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from copasym_data.arrays import Bools, Floats
from copasym_data.currency.codes import CODES
from copasym_data.reader.numbers import is_number, parse_numbers
from copasym_data.reader.options import Decimal

_SCALES = {"k": 1e3, "m": 1e6, "mm": 1e6, "mn": 1e6, "mio": 1e6, "bn": 1e9}
_SCALED = re.compile(rf"(.*\d) ?({'|'.join(_SCALES)})\.?(\)?)", re.IGNORECASE)
# Far more often a ticker or a word of a name, as in "AMD 100" or "TOP 40", than a currency.
_WRITTEN_CODES = CODES - {"ALL", "AMD", "BBD", "COP", "PEN", "TOP"}
_SIGN = r"[A-Z]{0,3}[$£¥]|[€₹₩₽₺₪฿円元원]|zł|Kč|руб\.?|kr\.?|Fr\.|Rs\.?"
_MARK = re.compile(rf"{_SIGN}|(?<![A-Za-z])[A-Z]{{3}}(?![A-Za-z])")
# fmt: off
_CERTAIN = {
    "€": "EUR", "£": "GBP", "₹": "INR", "₩": "KRW", "원": "KRW", "₽": "RUB", "руб": "RUB",
    "₺": "TRY", "₪": "ILS", "฿": "THB", "円": "JPY", "zł": "PLN", "Kč": "CZK", "US$": "USD",
    "C$": "CAD", "CA$": "CAD", "A$": "AUD", "AU$": "AUD", "NZ$": "NZD", "HK$": "HKD", "S$": "SGD",
    "SG$": "SGD", "NT$": "TWD", "R$": "BRL", "MX$": "MXN", "JP¥": "JPY", "CN¥": "CNY",
}
# Signs that several currencies share, the usual one first.
SHARED_SIGNS = {
    "$": ("USD", "CAD", "AUD", "NZD", "HKD", "SGD", "TWD", "MXN", "ARS", "CLP"),
    "¥": ("JPY", "CNY", "CNH"), "元": ("CNY", "TWD"), "Fr": ("CHF",), "Rs": ("INR", "PKR", "LKR"),
}
# fmt: on


class Written(NamedTuple):
    """A cell taken apart: "-$1.5m" is "-1.5", a million and "$"."""

    number: str
    scale: float
    mark: str


@lru_cache(maxsize=2**16)
def written(cell: str) -> Written | None:
    """None where the cell is no amount."""
    if len(cell) > 45 or not any(map(str.isdigit, cell)):
        return None
    text, mark = unicodedata.normalize("NFKC", cell), ""
    if mark := mark_in(text):
        before, _, after = text.partition(mark)
        if re.search(r"\d", before) and re.search(r"\d", after):
            return None
        text = before.strip() + after.strip()
        # "$100 CAD" says which dollar.
        if mark in SHARED_SIGNS and (code := mark_in(text)) in SHARED_SIGNS[mark]:
            text, mark = text.replace(code, "").strip(), code
    scaled = _SCALED.fullmatch(text)
    number, scale = (scaled[1] + scaled[3], _SCALES[scaled[2].lower()]) if scaled else (text, 1.0)
    return Written(number.replace("%", ""), scale, mark.rstrip(".")) if is_number(number) else None


def is_amount(cell: str) -> bool:
    return written(cell) is not None


def mark_in(text: str) -> str:
    """The first currency code or sign in a cell or a heading."""
    marks = (found[0] for found in _MARK.finditer(text))
    return next((m for m in marks if m in _WRITTEN_CODES or re.fullmatch(_SIGN, m)), "")


def certain_code(mark: str) -> str:
    """The currency that a mark leaves in no doubt, or ""."""
    return next((code for code in (mark, mark[:3]) if code in CODES), _CERTAIN.get(mark, ""))


def numbers(
    cells: Sequence[str], typed: Bools, decimal: Decimal | None, small: bool
) -> tuple[Floats, str]:
    """A column's amounts, NaN where there is none, and a note where "1.234" had to be decided.

    `small` numbers, such as percentages, may have three decimals. Nobody holds money to three.
    """
    parts = [written(cell) or Written("", 1.0, "") for cell in cells]
    scales = np.array([part.scale for part in parts])
    small = small or bool((scales > 1).any()) or any("%" in cell for cell in cells)
    notes = [""]

    def settle(cell: str) -> Decimal:
        notes.append(f"“{cell}” was read as having a {'decimal' if small else 'thousands'} mark.")
        return "comma" if ("," in cell) == small else "point"

    texts = pa.array([part.number for part in parts], pa.string())
    return parse_numbers(texts, typed, decimal, settle).values * scales, notes[-1]

"""Cells to numbers: decimal marks, thousands marks, currency and percent signs."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from copasym_data.arrays import Bools, Floats
from copasym_data.reader.grid import matches
from copasym_data.reader.options import Decimal

_CURRENCY = (
    r"(?:[A-Z]{0,3}[$€£¥₹₩₽₺₪฿\\]|円|元|원|zł|Kč|TL|руб\.?|kr\.?|Fr\.|Rs\.?|"
    r"USD|EUR|GBP|GBp|GBX|JPY|CHF|CAD|AUD|NZD|HKD|SGD|CNY|INR|BRL|MXN|SEK|NOK|DKK|PLN|ZAR|KRW)"
)
# Applied in turn, by Python to single cells and by Arrow to whole columns.
_CLEANING = (
    (r"^(?:'|=\")|\"$", ""),
    (r"[−–‒‐‑▲△]", "-"),
    (_CURRENCY + r"|%|bps?$|p$", ""),
    (r"(\d)[ '’](\d{3})", r"\1\2"),
    (r"(\d)[ '’](\d{3})", r"\1\2"),
    (r"^ +| +$", ""),
    (r"^\( *(.*\d) *\)$|^(.*\d)-$", r"-\1\2"),
    (r"^([-+]) +", r"\1"),
)
_POINT = r"^[-+]?(?:\d+\.?\d*|\.\d+|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}(?:\.\d*)?)(?:[eE][-+]?\d+)?$"
_COMMA = r"^[-+]?(?:\d+|\d*,\d+|[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?)(?:[eE][-+]?\d+)?$"
# Bond prices: 110-16 is 110 and 16/32, and a further digit or a plus is a part of a 32nd.
_TICKS = re.compile(r"([4-9]\d|1\d\d)[-'’]([0-2]\d|3[01])([0-35-8+]?)", re.ASCII)
_EIGHTHS = {"": 0, "0": 0, "1": 1, "2": 2, "3": 3, "+": 4, "5": 4, "6": 5, "7": 6, "8": 7}
# What research files write for a missing value. CRSP has more codes among its returns.
_CODES = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999, 999.99, 9999, 99999, 999999)
_RETURN_CODES = (-44, -55, -66, -77, -88)


def without_codes(values: Floats) -> Floats:
    """NaN for the codes that stand well clear of the other values."""
    marked = np.isin(values, _CODES + _RETURN_CODES)
    if not marked.any():
        return values
    others = values[~marked & np.isfinite(values)]
    lowest, highest = others.min(initial=0), np.abs(others).max(initial=0)
    # A portfolio can lose 90%, but not 99.99% exactly.
    below = values < np.where(values % 1, 1, 1.2) * lowest
    clear = np.where(values > 0, (values > 10 * highest) & (highest > 0), below)
    clear &= ~np.isin(values, _RETURN_CODES) | (lowest >= -1 and highest < 20)
    return np.where(marked & clear, np.nan, values)


def _clean(text: str) -> str:
    text = unicodedata.normalize("NFKC", text)
    for pattern, replacement in _CLEANING:
        text = re.sub(pattern, replacement, text, flags=re.ASCII)
    return text


def _marks(text: str) -> tuple[bool, bool]:
    """Whether a cell reads as a number with a decimal point, and with a decimal comma."""
    if len(text) > 40:
        return False, False
    if not re.fullmatch(r"[-\d.,]+(?<!-)", text, re.ASCII):
        text = _clean(text)
    return bool(re.match(_POINT, text, re.ASCII)), bool(re.match(_COMMA, text, re.ASCII))


def is_number(text: str) -> bool:
    return bool(text) and (any(_marks(text)) or bool(_TICKS.fullmatch(text)))


def is_currency(text: str) -> bool:
    return bool(re.fullmatch(_CURRENCY, text))


def decimal_shown(cells: list[str]) -> set[Decimal]:
    """The decimal marks that these cells leave in no doubt."""
    marks = set(map(_marks, cells))
    shown: dict[Decimal, bool] = {"point": (True, False) in marks, "comma": (False, True) in marks}
    return {mark for mark, seen in shown.items() if seen}


@dataclass(frozen=True, eq=False)
class Numbers:
    # NaN where a cell is empty or is no number.
    values: Floats
    # Cells that hold text and no number.
    unread: Bools
    percent: bool = False
    comma: bool = False
    ticks: bool = False


def parse_numbers(
    cells: pa.Array, typed: Bools, decimal: Decimal | None, settle: Callable[[str], Decimal]
) -> Numbers:
    """A whole column. `settle` is asked about a cell like "1.234" that the column cannot decide."""
    filled = pc.binary_length(cells).to_numpy() > 0
    plain = matches(cells, r"^-?\d+(?:\.\d+)?(?:e[-+]?\d+)?$")
    if decimal != "comma" and not matches(cells.filter(filled & ~plain), r"[\d０-９]").any():
        # The usual case needs no cleaning, once one cell shows that "." is the decimal mark.
        sample = cells.filter(plain)[:200].to_pylist()
        if decimal or typed[plain].all() or any(decimal_shown([cell]) for cell in sample):
            return _finite(_cast(cells, plain), filled)

    if (ticks := _from_ticks(cells)) is not None:
        return Numbers(ticks, filled & np.isnan(ticks), ticks=True)
    text = cells if pc.all(pc.string_is_ascii(cells)).as_py() else pc.utf8_normalize(cells, "NFKC")
    signed = matches(text, "%")
    percent = bool(signed.sum() > filled.sum() / 2)
    if matches(text, r"[^-\d.,]|-$").any():
        for pattern, replacement in _CLEANING:
            text = pc.replace_substring_regex(text, pattern, replacement)
    point, comma = matches(text, _POINT), matches(text, _COMMA) & ~typed
    by_point = _cast(pc.replace_substring(text, ",", ""), point)
    by_comma = _cast(pc.replace_substring(pc.replace_substring(text, ".", ""), ",", "."), comma)
    doubtful = point & comma & (by_point != by_comma)
    if decimal is None and doubtful.any():
        only_point, only_comma = (point & ~comma & ~typed).any(), (comma & ~point).any()
        if only_point != only_comma:
            decimal = "point" if only_point else "comma"
        else:
            decimal = _by_size(by_point, by_comma, doubtful) or settle(
                cells[int(doubtful.argmax())].as_py()
            )
    use_comma = comma & (~point | (doubtful & (decimal == "comma")))
    values = np.where(use_comma, by_comma, by_point)
    # A column that mixes "1.5%" with 0.015 keeps one unit.
    if signed.any() and not percent:
        values[signed] /= 100
    numbers = _finite(values, filled)
    return Numbers(numbers.values, numbers.unread, percent, bool(use_comma.any()))


def _from_ticks(cells: pa.Array) -> Floats | None:
    """A column that is all in 32nds. A Swiss 110'165 is a thousand times more, and rarely fits."""
    fits = matches(cells, f"^{_TICKS.pattern}$")
    if not fits.any() or fits.sum() < 0.95 * matches(cells, r"\d").sum():
        return None
    texts = cells.filter(fits).to_pylist()
    varied = len(set(texts)) >= 20 and len({text[-3:] for text in texts}) > 10
    if not varied and all(map(any, map(_marks, texts))):
        return None
    parts = (match.groups() for text in texts if (match := _TICKS.fullmatch(text)))
    values = np.full(len(cells), np.nan)
    values[fits] = [int(whole) + (int(n) + _EIGHTHS[rest] / 8) / 32 for whole, n, rest in parts]
    return values


def _by_size(by_point: Floats, by_comma: Floats, doubtful: Bools) -> Decimal | None:
    """ "998" beside "1.002" shows a thousands mark, and "2" beside it a decimal one."""
    certain = np.abs(by_point[~doubtful & np.isfinite(by_point) & (by_point != 0)])
    if not len(certain):
        return None
    sizes = [np.median(np.abs(values[doubtful])) for values in (by_point, by_comma)]
    off_point, off_comma = np.abs(np.log(np.array(sizes) / np.median(certain)))
    if abs(off_point - off_comma) < np.log(20):
        return None
    return "point" if off_point < off_comma else "comma"


def _cast(cells: pa.Array, valid: Bools) -> Floats:
    values = np.full(len(cells), np.nan)
    values[valid] = pc.cast(pc.utf8_ltrim(cells.filter(valid), "+"), pa.float64()).to_numpy()
    return values


def _finite(values: Floats, filled: Bools) -> Numbers:
    # Squares of anything larger overflow, and no measurement is that large.
    values[np.abs(values) > 1e100] = np.nan
    return Numbers(values, filled & np.isnan(values))


def is_random_walk(values: Floats) -> bool:
    """Whether numbers in order move as a price does: up and down, by small and unrelated steps.

    A date or a time runs one way, and an average keeps its direction for a while.
    """
    values = values[np.isfinite(values)]
    if len(values) < 10 or values.min() <= 0:
        return False
    steps = np.diff(np.log(values))
    steps = steps[steps != 0]
    if len(steps) < len(values) / 3:
        return False
    turns = np.mean(np.diff(np.sign(steps)) != 0)
    return bool(turns > 0.3 and 0.2 < np.mean(steps > 0) < 0.8 and np.median(np.abs(steps)) < 0.08)

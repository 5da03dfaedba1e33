"""Dates that look like plain numbers, and that only their whole column gives away."""

import calendar
import datetime
import re
from itertools import pairwise

_DAY, _MONTH, _YEAR = r"(0[1-9]|[12]\d|3[01])", r"(0[1-9]|1[0-2])", r"((?:1[89]|20)\d\d)"
# Fewer different cells than this could fit a pattern by chance.
_ENOUGH = 6


def spell_out(cells: list[str]) -> list[str]:
    """The cells with separators put in, where all the numbers among them follow one code."""
    numbers = [c for c in dict.fromkeys(cells[:2000]) if re.fullmatch(r"[0-9][0-9./]*", c)]
    if len(numbers) < _ENOUGH:
        return cells
    for spell in (_months, _packed, _taiwanese):
        if spell(numbers):
            numbers = [c for c in dict.fromkeys(cells) if re.fullmatch(r"[0-9][0-9./]*", c)]
            spelt = dict(zip(numbers, spell(numbers) or numbers, strict=True))
            return [spelt.get(cell, cell) for cell in cells]
    return cells


def _all_fit(pattern: str, cells: list[str]) -> bool:
    return all(re.fullmatch(pattern, cell) for cell in cells)


def _months(cells: list[str]) -> list[str] | None:
    """2014.12 and 12.2014. A spreadsheet writes October as 2014.1."""
    if _all_fit(rf"{_MONTH}\.{_YEAR}", cells):
        return [f"{cell[3:]}-{cell[:2]}" for cell in cells]
    # Beside 2014.10, 2014.1 is January; and 2014.2 fits no pattern here.
    padded = cells if any(c.endswith(".10") for c in cells) else [c.ljust(7, "0") for c in cells]
    if _all_fit(rf"{_YEAR}\.{_MONTH}", padded) and len({cell[5:] for cell in padded}) > 1:
        return [cell.replace(".", "-") for cell in padded]
    return None


def _packed(cells: list[str]) -> list[str] | None:
    """YYMMDD, DDMMYYYY and their like. A spreadsheet drops their leading zeros."""
    width = max(map(len, cells))
    padded = [cell.zfill(width + width % 2) for cell in cells]
    either = f"(?:{_DAY}{_MONTH}|{_MONTH}{_DAY})"
    if width == 6 and not _all_fit(_YEAR + _MONTH, cells):
        fits = _all_fit(rf"\d\d{_MONTH}{_DAY}", padded) or _all_fit(rf"{either}\d\d", padded)
    else:
        fits = _all_fit(either + _YEAR, padded) and not _all_fit(_YEAR + _MONTH + _DAY, cells)
    return [f"{c[:2]}/{c[2:4]}/{c[4:]}" for c in padded] if fits else None


def _taiwanese(cells: list[str]) -> list[str] | None:
    """Taiwan's exchange counts years from 1912, so 113/01/02 is in 2024."""
    if _all_fit(rf"1?\d\d/{_MONTH}/{_DAY}", cells) and any(len(cell) == 9 for cell in cells):
        return [f"{int(cell[:-6]) + 1911}{cell[-6:]}" for cell in cells]
    return None


def spell_year_fractions(cells: list[str]) -> list[str]:
    """R's 2014.25. Only a column known to hold dates can be read so: an index passes 2,014 too."""
    years = {c: float(c) for c in cells if re.fullmatch(rf"{_YEAR}(?:\.[0-9]+)?", c)}
    if len(years) < max(_ENOUGH, len(set(cells)) / 2) or not any(y % 1 for y in years.values()):
        return cells
    rises = sum(a < b for a, b in pairwise(years.values()))
    if 0.1 < rises / (len(years) - 1) < 0.9:
        return cells
    # Months are given by their start or their middle, to two decimals or more.
    monthly = any(
        all(abs((12 * year - shift + 0.5) % 1 - 0.5) < 0.07 for year in years.values())
        for shift in (0, 0.5)
    )

    def day(value: float) -> str:
        if monthly:
            year, month = divmod(int(12 * value + 0.25), 12)
            return f"{year}-{month + 1:02}"
        length = 365 + calendar.isleap(int(value))
        passed = datetime.timedelta(int(value % 1 * length + 0.25))
        return str(datetime.date(int(value), 1, 1) + passed)

    return [day(years[cell]) if cell in years else cell for cell in cells]

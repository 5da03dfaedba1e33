"""Dates that look like plain numbers, and that only their whole column gives away."""

import calendar
import datetime
import re
from itertools import pairwise

_DAY, _MONTH, _YEAR = r"(0[1-9]|[12]\d|3[01])", r"(0[1-9]|1[0-2])", r"((?:1[89]|20)\d\d)"
# Fewer different cells than this could fit a pattern by chance.
_ENOUGH = 6


def spell_out(cells: list[str]) -> list[str]:
    """The cells as written dates, where all the numbers among them follow one code.

    Prices can fit a code too, so the caller needs another sign that these are dates.
    """
    distinct = [cell for cell in dict.fromkeys(cells) if len(cell) < 20]
    numbers = [cell for cell in distinct if re.fullmatch(r"[0-9]+(\.[0-9]+)?", cell)]
    slashed = [cell for cell in distinct if re.fullmatch(r"[0-9]{2,3}/[0-9/]+", cell)]
    codes = [(spell, numbers) for spell in (_months, _timed, _packed, _fractions)]
    codes.append((_taiwanese, slashed))
    for spell, coded in codes:
        if len(coded) >= _ENOUGH and (dates := spell(coded)):
            spelt = dict(zip(coded, dates, strict=True))
            return [spelt.get(cell, cell) for cell in cells]
    return cells


def _all_fit(pattern: str, cells: list[str]) -> bool:
    return all(re.fullmatch(pattern, cell) for cell in cells)


def _months(cells: list[str]) -> list[str] | None:
    """2014.12 and 12.2014. A spreadsheet writes October as 2014.1. 20144 is a quarter."""
    if len(cells) >= 8 and _all_fit(rf"{_YEAR}[1-4]", cells):
        return [f"{cell[:4]}Q{cell[4]}" for cell in cells]
    if _all_fit(rf"{_MONTH}\.{_YEAR}", cells):
        return [f"{cell[3:]}-{cell[:2]}" for cell in cells]
    padded = cells if any(c.endswith(".10") for c in cells) else [c.ljust(7, "0") for c in cells]
    if _all_fit(rf"{_YEAR}\.{_MONTH}", padded):
        return [cell.replace(".", "-") for cell in padded]
    return None


def _timed(cells: list[str]) -> list[str] | None:
    """YYYYMMDDhhmm, with or without minutes and seconds, which has the size of an epoch time."""
    if _all_fit(rf"{_YEAR}{_MONTH}{_DAY}([01]\d|2[0-4])([0-5]\d){{0,2}}", cells):
        return [
            f"{c[:4]}-{c[4:6]}-{c[6:8]} {c[8:10]}:{c[10:12] or '00'}:{c[12:] or '00'}"
            for c in cells
        ]
    return None


def _packed(cells: list[str]) -> list[str] | None:
    """YYMMDD, DDMMYYYY and their like. A spreadsheet drops their leading zeros."""
    width = max(map(len, cells))
    padded = [cell.zfill(width + width % 2) for cell in cells]
    either, year_first = f"(?:{_DAY}{_MONTH}|{_MONTH}{_DAY})", rf"\d\d{_MONTH}{_DAY}"
    if width == 5:
        # Excel's day numbers leave this pattern within a month.
        fits = len(cells) > 31 and _all_fit(year_first, padded)
    elif width == 6 and not _are_months(cells):
        fits = _all_fit(year_first, padded) or _all_fit(rf"{either}\d\d", padded)
    else:
        fits = _all_fit(either + _YEAR, padded) and not _all_fit(_YEAR + _MONTH + _DAY, cells)
    return [f"{c[:2]}/{c[2:4]}/{c[4:]}" for c in padded] if fits else None


def _are_months(cells: list[str]) -> bool:
    """YYYYMM, where month 13 may hold a year's total. 180101, 180201, … are first days instead."""
    one_ending = len(cells) > 12 and len({cell[4:] for cell in cells}) == 1
    return _all_fit(rf"{_YEAR}(?:{_MONTH}|13)", cells) and not one_ending


def _taiwanese(cells: list[str]) -> list[str] | None:
    """Taiwan's exchange counts years from 1912, so 113/01/02 is in 2024."""
    if _all_fit(rf"1?\d\d/{_MONTH}/{_DAY}", cells) and any(len(cell) == 9 for cell in cells):
        return [f"{int(cell[:-6]) + 1911}{cell[-6:]}" for cell in cells]
    return None


def _fractions(cells: list[str]) -> list[str] | None:
    """R's 2014.25. Quarters as 2014.4 and weeks as 2014.52 never get late in the year."""
    if not _all_fit(rf"{_YEAR}(?:\.[0-9]+)?", cells):
        return None
    years = list(map(float, cells))
    rising = sum(a < b for a, b in pairwise(years)) / (len(years) - 1)
    if 0.1 < rising < 0.9 or max(year % 1 for year in years) < 0.7:
        return None
    # Months are given by their start or their middle, to two decimals or more.
    if any(all(abs((12 * y + shift) % 1 - 0.5) < 0.07 for y in years) for shift in (0, 0.5)):
        months = (divmod(int(12 * year + 0.25), 12) for year in years)
        return [f"{year}-{month + 1:02}" for year, month in months]
    return [str(_calendar_day(year)) for year in years]


def _calendar_day(year: float) -> datetime.date:
    passed = year % 1 * (365 + calendar.isleap(int(year)))
    return datetime.date(int(year), 1, 1) + datetime.timedelta(int(passed + 0.25))

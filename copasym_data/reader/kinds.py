"""Prices, returns, percent returns, levels or plain values? The guess is always shown."""

import re
from dataclasses import replace

import numpy as np

from copasym_data.arrays import Floats
from copasym_data.series import Kind, Series

KIND_NAMES: dict[Kind, str] = {
    "prices": "prices",
    "returns": "returns",
    "percent": "percent returns",
    "levels": "levels (yields or spreads)",
    "values": "plain values",
}
_RATE = re.compile(
    r"yield|yld|spread|rendite|\bytm\b|^dgs\d|利回り"
    r"|\dyr\b|\b\d{1,2}[ -]?(y|yr|year|mo|month)\b|\d年",
    re.IGNORECASE,
)
_PRICE = re.compile(r"\b(nav|price|fund|etf)\b", re.IGNORECASE)
_PERCENT = re.compile(r"%|pct|percent", re.IGNORECASE)
# As fractions, returns with a larger deviation would be wilder than any market's month.
_PERCENT_DEVIATION = 0.2
# Even a calm currency moves by more than 0.03% a day.
_CALM_PERCENT = 0.03


def guess_kind(values: Floats, label: str, dated: bool, percent_sign: bool) -> Kind:
    """`values` are in time order, and `label` is all that the file calls them."""
    if _wanders(values) or (dated and not percent_sign and _steady_size(values)):
        named_rate = bool(_RATE.search(label)) and not _PRICE.search(label)
        if percent_sign or (named_rate and np.median(np.abs(values)) < 25):
            return "levels"
        # A stray price at or below zero is an error to report, not a reason to change the kind.
        strays = np.sum(values <= 0) <= max(0.02 * len(values), 3)
        return "prices" if strays or _steady_size(values) else "levels"
    if percent_sign:
        return "percent"
    if len(values) >= 20 and not 0.01 < np.mean(values < 0) < 0.9:
        return "values"
    if values.std() < _PERCENT_DEVIATION and values.min() > -1:
        return "percent" if _PERCENT.search(label) and values.std() > _CALM_PERCENT else "returns"
    named = _PERCENT.search(label) or re.search(r"\bret", label, re.IGNORECASE)
    return "percent" if (dated or named) and values.std() < 30 else "values"


def among_fractions(table: list[Series]) -> list[Series]:
    """Beside fractions, a like series that passes −1 on one wild day is a fraction too.

    Oil did so in April 2020. Alone, it cannot be told from a managed currency in percent.
    """
    wild = [
        s
        for s in table
        if s.kind == "percent"
        and s.values.min() <= -1
        and s.values.std() < _PERCENT_DEVIATION
        and s.values.abs().median() < _CALM_PERCENT
    ]
    others = {s.kind for s in table if s not in wild}
    if "returns" not in others or "percent" in others:
        return table
    return [replace(s, kind="returns") if s in wild else s for s in table]


def _wanders(values: Floats) -> bool:
    """A level stays near its last value. Independent draws are as far from it as from any other."""
    if len(values) < 20:
        return bool(values.min() > 0)
    return bool(np.mean(np.abs(np.diff(values))) <= 0.9 * np.mean(np.abs(values - values.mean())))


def _steady_size(values: Floats) -> bool:
    """Prices, but for the zeros and minus signs that some vendors use as marks."""
    sizes = np.abs(values[values != 0])
    if len(sizes) < 20:
        return False
    usual = np.median(sizes)
    return bool(np.mean(np.abs(np.diff(sizes))) < 0.1 * usual and sizes.min() > max(2, usual / 10))

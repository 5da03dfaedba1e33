"""Prices, returns, percent returns, levels or plain values? The guess is always shown."""

import re

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.data.series import Kind

KIND_NAMES: dict[Kind, str] = {
    "prices": "prices",
    "returns": "returns",
    "percent": "percent returns",
    "levels": "levels (yields or spreads)",
    "values": "plain values",
}
_RATE = re.compile(
    r"yield|spread|rendite|\bytm\b|^dgs\d|\b\d{1,2} ?(y|yr|mo)\b|利回り", re.IGNORECASE
)
# As fractions, returns with a larger deviation would be wilder than any market's month.
_PERCENT_DEVIATION = 0.2


def guess_kind(values: Floats, label: str, dated: bool, percent_sign: bool) -> Kind:
    """`values` are in time order."""
    n = len(values)
    # A level stays near its last value. Independent draws are as far from it as from any other.
    step = np.mean(np.abs(np.diff(values))) if n > 1 else 0.0
    spread = np.mean(np.abs(values - values.mean()))
    wandering = step <= 0.9 * spread if n >= 20 else values.min() > 0
    negative = np.mean(values < 0)
    if wandering or (
        dated
        and not percent_sign
        and step < 0.1 * np.median(values) > 0 == negative
        and np.median(values) > 2
    ):
        # A stray price at or below zero is an error to report, not a reason to change the kind.
        positive = np.sum(values <= 0) <= max(0.02 * n, 3 if n >= 20 else 0)
        rate = percent_sign or (bool(_RATE.search(label)) and np.median(np.abs(values)) < 25)
        return "prices" if positive and not rate else "levels"
    if percent_sign:
        return "percent"
    if not 0.1 < negative < 0.9 and n >= 20:
        return "values"
    if values.std() < _PERCENT_DEVIATION and values.min() > -1:
        return "returns"
    named = bool(re.search(r"%|\bret|pct|percent", label, re.IGNORECASE))
    return "percent" if (dated or named) and values.std() < 30 else "values"

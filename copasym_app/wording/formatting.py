"""Numbers as people read them."""

import math

from copasym_core.copulas.base import Parameter

MISSING = "–"


def _minus(text: str) -> str:
    # A rounded zero has no sign.
    return text.lstrip("-") if not text.strip("-0.%") else text.replace("-", "−")


def number(value: float | None, digits: int = 3) -> str:
    if value is None or math.isnan(value):
        return MISSING
    return _minus(f"{value:,.{digits}f}".replace("inf", "∞"))


def significant(value: float | None, digits: int = 3) -> str:
    """That many significant digits, without an exponent or the loss of a whole number's."""
    if not value or not math.isfinite(value):
        return number(value, 0)
    return number(value, min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), 12))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent(share: float | None, digits: int = 0) -> str:
    return MISSING if share is None or math.isnan(share) else _minus(f"{share:.{digits}%}")


def signed(share: float) -> str:
    """A percentage with its sign, and with enough digits that a small one does not show as zero."""
    text = percent(share, 1 if abs(share) >= 0.001 else 2)
    return f"+{text}" if share > 0 and text.strip("0.%") else text


def level(share: float) -> str:
    """95%, 8.6% or 99.75%: no more digits than it has, and one at most from 1 to 99%."""
    return f"{round(100 * share, 1 if 0.01 <= share <= 0.99 else 3):g}%"


def pvalue(p: float | None, n_resamples: int = 0) -> str:
    if p is None or math.isnan(p):
        return MISSING
    if n_resamples and p <= 1 / (1 + n_resamples) and p > 0.001:
        return f"≤ {p:.3f}"
    if p <= 0.001:
        return "< 0.001"
    return f"{p:.3f}" if p < 0.1 else f"{p:.2f}"


def p_is(p: float, n_resamples: int = 0) -> str:
    text = pvalue(p, n_resamples)
    return f"p = {text}" if text[0].isdigit() else f"p {text}"


def estimate(parameter: Parameter, value: float) -> str:
    return "∞" if value >= parameter.infinite_from else number(value, parameter.digits)

"""Prices, returns, percent returns, levels or plain values? A close call is said to be one."""

import re
from collections.abc import Sequence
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
    r"yield|yld|ytm|spread|rendite|rendement|rendimiento|zins|interest|overnight|coupon|fed ?funds"
    r"|[a-z]ibor|\b(?:sofr|sonia|eonia|[e€]str|saron|effr|dff|selic|repo|oas)\b|t-?bill|\btaux\b"
    r"|^(?:d?gs|d?tb|dfii|sveny)\d|^t\d+y|^baml|^\^(?:tnx|irx|fvx|tyx)|利回り|金利|利率|收益率|금리|ставка"
    r"|\dyr\b|\b\d{1,2}[ -]?(?:y|yr|year|mo|month)s?\b|\b\d\d?年|^iu[dm][a-z]{4,5}\b",
    re.IGNORECASE,
)
_MAYBE_RATE = re.compile(r"(?<![a-z])(?:rates?|taxa|tasa|tasso|percent)\b", re.IGNORECASE)
_PRICE = re.compile(
    r"(?i:\b(?:nav|price|fund|etf|fx|currency|change|c[aâ]mbio)\b|exchange|\bspot\b)"
    r"|USD|EUR(?!I)|GBP|JPY|CHF|[$€£]/"
)
_PERCENT = re.compile(r"%|pct|percent", re.IGNORECASE)
# Most rates in percent are below the first, and nearly all below the second.
_USUAL_RATE, _HIGHEST_RATE = 10, 25
# As fractions, returns with a larger deviation would be wilder than any market's month.
_PERCENT_DEVIATION = 0.2
# Even a calm currency moves by more than 0.03% a day.
_CALM_PERCENT = 0.03
# What a series may be instead, and the kind that it then has.
_OTHERWISE: dict[Kind, tuple[str, Kind]] = {
    "prices": ("an interest rate", "levels"),
    "levels": ("a price", "prices"),
    "returns": ("in percent, which would make its risk figures 100 times smaller", "percent"),
    "percent": ("in fractions, which would make its risk figures 100 times larger", "returns"),
}


def guess_kinds(
    table: Sequence[Series],
    hints: Sequence[str] | None = None,
    signed: Sequence[bool] | None = None,
    caption: str = "",
) -> list[Series]:
    """The series of one table, each with its kind and, for a close call, its doubt.

    `hints` is all that the file calls each series, `signed` whether its cells have percent signs,
    and `caption` what the file calls the whole table.
    """
    hints, signed = hints or [one.name for one in table], signed or [False] * len(table)
    # Among many larger prices, a small one is a price too.
    small = 2 * sum(one.values.median() < _USUAL_RATE for one in table) >= len(table)
    guesses = [_guess(*parts, caption, small) for parts in zip(table, hints, signed, strict=True)]
    sure = {kind for kind, doubt in guesses if not doubt}
    found = []
    for one, (kind, doubt) in zip(table, guesses, strict=True):
        # Returns in one table mostly share a unit. Oil passed −1 on one day in April 2020.
        if doubt and kind in ("returns", "percent") and not any(signed):
            if kind in sure:
                doubt = _OTHERWISE[kind][1] in sure
            elif _OTHERWISE[kind][1] in sure and _is_calm(one.values.to_numpy(), kind):
                kind = _OTHERWISE[kind][1]
        # The risk-free return of a table of factors is as steady as a level.
        if one.name == "RF" and (unit := sure & {"percent", "returns"}):
            kind, doubt = min(unit), False
        found.append(replace(one, kind=kind, kind_doubt=_doubt(one.name, kind) if doubt else ""))
    return found


def _doubt(name: str, kind: Kind) -> str:
    what, other = _OTHERWISE[kind]
    return (
        f"“{name}” was read as {KIND_NAMES[kind]}, but may be {what}. If so, read it as "
        f"{KIND_NAMES[other]}, on the Data page or with --input {other}."
    )


def _is_calm(values: Floats, kind: Kind) -> bool:
    """Whether, but for a wild day, it moves no more than the other unit allows."""
    return kind == "returns" or bool(np.median(np.abs(values)) < _CALM_PERCENT)


def _guess(series: Series, hint: str, signed: bool, caption: str, small: bool) -> tuple[Kind, bool]:
    """The kind, and whether it was a close call."""
    values = series.values.to_numpy()
    if _wanders(values) or (series.dated and not signed and _steady_size(values)):
        return ("levels", False) if signed else _price_or_rate(values, hint, caption, small)
    if signed:
        return "percent", False
    if len(values) >= 20 and not 0.01 < np.mean(values < 0) < 0.9:
        return "values", False
    deviation, named = values.std(), bool(_PERCENT.search(hint))
    if deviation < _PERCENT_DEVIATION and values.min() > -1:
        if named and deviation > _CALM_PERCENT:
            return "percent", False
        # A day's 8% is a wild coin as a fraction, and a short bond in percent.
        daily = (
            series.dated and len(values) > 1 and np.median(np.diff(series.positions)) < 5 * 86_400
        )
        return "returns", bool(named or deviation > (0.08 if daily else 0.15))
    if not (series.dated or named or re.search(r"(?i)\bret", hint)) or deviation >= 30:
        return "values", False
    # A fraction cannot pass −1, and one in percent that never does is very calm.
    seldom = np.sum(values <= -1) <= (1 if deviation < _PERCENT_DEVIATION else 0)
    return "percent", bool(seldom and deviation < 0.3 and not named)


def _price_or_rate(values: Floats, hint: str, caption: str, small: bool) -> tuple[Kind, bool]:
    # A stray price at or below zero is an error to report, not a reason to change the kind.
    if np.sum(values <= 0) > max(0.02 * len(values), 3) and not _steady_size(values):
        return "levels", False
    if np.median(np.abs(values)) >= _HIGHEST_RATE:
        return "prices", False
    named, priced = _RATE.search(hint), _PRICE.search(hint)
    if named and not re.search(r"(?i)\b(?:nav|fund|etf|futures?)\b", hint):
        # Investing.com heads a yield "Price", and a bond's price is far above any rate.
        return "levels", bool(re.search(r"(?i)\bprice\b", hint) and np.median(values) > 15)
    if priced and not _RATE.search(caption):
        return "prices", False
    likely = _moves_like_rate(values)
    if _PERCENT.search(hint):
        return "levels", False
    if _RATE.search(caption) and not _PRICE.search(caption):
        return "levels", not likely
    if _MAYBE_RATE.search(f"{hint} {caption}") and not _PRICE.search(f"{hint} {caption}"):
        return ("levels", False) if likely else ("prices", True)
    return ("levels", True) if likely else ("prices", small and _could_be_rate(values, hint))


def _could_be_rate(values: Floats, hint: str) -> bool:
    """A yield moves as a penny stock does. A currency or a fund's unit is calmer."""
    if len(values) < 20 or re.search(r"(?i)clos|净值", hint):
        return False
    move = np.mean(np.abs(np.diff(values))) / np.mean(np.abs(values))
    return bool(move > 0.009 and (values.round(4) == values).all())


def _moves_like_rate(values: Floats) -> bool:
    """A price moves by a share of itself. A rate moves as far when it is low, or only in steps."""
    if len(values) < 20 or values.min() <= 0:
        return len(values) >= 20 and bool(np.sort(np.abs(values))[2] < 0.05 * np.median(values))
    steps = np.abs(np.diff(values))
    if 0.7 < np.mean(steps == 0) < 1 and np.all(np.round(values * 20, 6) % 1 == 0):
        return True
    low, high = np.quantile(values, [0.2, 0.8])
    shares = steps / values[1:]
    when_low, when_high = (shares[rows].mean() for rows in (values[1:] <= low, values[1:] >= high))
    return bool(high > 3 * low and high < 15 and when_low > 4 * when_high)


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
    usual, step = np.median(sizes), np.mean(np.abs(np.diff(sizes)))
    pegged = values.min() > 0 and step < 0.02 * usual
    return bool(pegged or (step < 0.1 * usual and sizes.min() > max(2, usual / 10)))

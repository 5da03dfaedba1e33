"""Prices, returns, levels or plain values? A close call is said to be one."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from copasym_data.arrays import Floats
from copasym_data.zeros import missing_zeros

Kind = Literal["prices", "returns", "percent", "log-returns", "log-percent", "levels", "values"]

KIND_NAMES: dict[Kind, str] = {
    "prices": "prices",
    "returns": "returns",
    "percent": "percent returns",
    "log-returns": "log returns",
    "log-percent": "percent log returns",
    "levels": "levels (yields or spreads)",
    "values": "plain values",
}
RETURN_KINDS: tuple[Kind, ...] = ("returns", "percent", "log-returns", "log-percent")
# Each unit of simple returns, and the same unit of log returns.
LOG_KINDS: dict[Kind, Kind] = {"returns": "log-returns", "percent": "log-percent"}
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
# "LN" in capitals is London, as in "VOD LN return", and "catalog returns" are no logarithms.
_LOG = re.compile(
    r"(?:(?<![A-Za-z])(?:(?i:log)|[Ll]n)|Log)[ _.(-]*(?i:ret|rend|chang|chg|diff|growth)"
    r"|(?i:ret\w*?[ _.,(-]+(?:log|ln)\b|(?<![a-z])(?:d_?log|dln|ln?ret)|logarit|continuously.comp)"
    r"|[Ss]tetige|[対对對]数|логарифм"
)
_SIMPLE = re.compile(r"simple|arithmetic|discrete", re.IGNORECASE)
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
    "log-returns": (
        "in percent, which would make its risk figures 100 times smaller",
        "log-percent",
    ),
    "log-percent": (
        "in fractions, which would make its risk figures 100 times larger",
        "log-returns",
    ),
}


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table: its finite values in time order, and what is known of them."""

    name: str
    values: pd.Series
    # All that the source calls it, and whether its cells have percent signs.
    headings: str = ""
    percent_signs: bool = False
    kind: Kind = "values"
    # Where the kind was a close call, a sentence that says so.
    doubt: str = ""

    @property
    def hint(self) -> str:
        return f"{self.name} {self.headings}".strip()


def guess_kinds(table: Sequence[Column], caption: str = "") -> list[Column]:
    """Decide what the columns of one table hold.

    Parameters
    ----------
    table : list of Column
    caption : str
        What the source calls the whole table.

    Returns
    -------
    list of Column
        Each with its `kind` and `doubt`, and without its zeros that stand for missing values.
    """
    table = [_without_missing_zeros(one) for one in table]
    # Among many larger prices, a small one is a price too.
    small = 2 * sum(one.values.median() < _USUAL_RATE for one in table) >= len(table)
    guesses = [_guess(one, caption, small) for one in table]
    sure = Counter(kind for kind, doubt in guesses if not doubt)
    units = [one for one, guess in zip(table, guesses, strict=True) if guess[0] in LOG_KINDS]
    usual_move = float(np.median([one.values.std(ddof=0) for one in units])) if units else 0.0
    found = []
    for one, guess in zip(table, guesses, strict=True):
        kind, doubt = _among_others(one, *guess, sure, len(table), usual_move)
        if kind == "prices":
            one = _without_missing_zeros(one, priced=True)
        if kind in LOG_KINDS and is_headed_log(one.hint, caption):
            kind = LOG_KINDS[kind]
        found.append(replace(one, kind=kind, doubt=_doubt(one.name, kind) if doubt else ""))
    return found


def is_headed_log(heading: str, caption: str = "") -> bool:
    """Whether returns are said to be logarithms. Their numbers alone cannot show it."""
    return bool(_LOG.search(heading) or (_LOG.search(caption) and not _SIMPLE.search(heading)))


def to_log_returns(returns: Any, kind: Kind) -> Any:
    """Returns of any of the `RETURN_KINDS`, as an array or in pandas, as log returns."""
    fractions = returns / 100 if kind.endswith("percent") else returns
    return fractions if kind.startswith("log") else np.log1p(fractions)


def from_log_returns(logs: Any, kind: Kind) -> Any:
    """The inverse of `to_log_returns`."""
    fractions = logs if kind.startswith("log") else np.expm1(logs)
    return 100 * fractions if kind.endswith("percent") else fractions


def _without_missing_zeros(column: Column, priced: bool = False) -> Column:
    missing = missing_zeros(column.values.to_numpy(), priced)
    return replace(column, values=column.values[~missing]) if missing.any() else column


def _among_others(
    column: Column, kind: Kind, doubt: bool, sure: Counter[Kind], width: int, usual_move: float
) -> tuple[Kind, bool]:
    """A table mostly holds one kind, which a column takes unless it clearly shows another."""
    values, hint = column.values.to_numpy(), column.hint
    usual = next((one for one, count in sure.items() if 2 * count > width), None)
    if column.percent_signs:
        return kind, doubt
    if kind in LOG_KINDS:
        return _unit_among_others(column, kind, doubt, sure, usual)
    # The risk-free return of a table of factors is as steady as a level.
    if column.name == "RF" and (unit := sure.keys() & LOG_KINDS.keys()):
        return min(unit), False
    if usual == kind or _RATE.search(hint) or _PRICE.search(hint):
        return kind, doubt
    if usual in LOG_KINDS and np.abs(values).max() < usual_move / 2:
        return usual, False
    if usual == "levels" and kind == "prices" and np.median(values) < _HIGHEST_RATE:
        return usual, True
    if usual == "prices" and kind == "levels" and not _PERCENT.search(hint):
        # A share that has fallen to a few cents moves as a rate does, and so do its zeros.
        positive = values[~missing_zeros(values, priced=True)].min() > 0
        if positive and values.max() >= _USUAL_RATE:
            return usual, True
    return kind, doubt


def _unit_among_others(
    column: Column, kind: Kind, doubt: bool, sure: Counter[Kind], usual: Kind | None
) -> tuple[Kind, bool]:
    values, other = column.values.to_numpy(), _OTHERWISE[kind][1]
    # Oil passed −1 on one day in April 2020, and is calm in fractions on all the others.
    calm = kind == "returns" or bool(np.median(np.abs(values)) < _CALM_PERCENT)
    if doubt and kind in sure:
        return kind, other in sure
    if doubt and other in sure and calm:
        return other, True
    # A money-market fund in percent moves as a share does in fractions.
    if kind == "returns" and usual == "percent":
        return usual, True
    return kind, doubt


def _doubt(name: str, kind: Kind) -> str:
    what, other = _OTHERWISE[kind]
    return (
        f"“{name}” was read as {KIND_NAMES[kind]}, but may be {what}. If so, read it as "
        f"{KIND_NAMES[other]}, on the Data page or with --input {other}."
    )


def _guess(column: Column, caption: str, small: bool) -> tuple[Kind, bool]:
    """The kind that a column shows by itself, and whether it is a close call."""
    values, hint, signed = column.values.to_numpy(), column.hint, column.percent_signs
    dated = isinstance(column.values.index, pd.DatetimeIndex)
    if _is_persistent(values) or (dated and not signed and _steady_size(values)):
        return ("levels", False) if signed else _price_or_rate(values, hint, caption, small)
    if signed:
        return "percent", False
    if len(values) >= 20 and not 0.01 < np.mean(values < 0) < 0.9:
        return "values", False
    deviation, named = values.std(), bool(_PERCENT.search(hint))
    lost_all = 0 if is_headed_log(hint, caption) else np.sum(values <= -1)
    if deviation < _PERCENT_DEVIATION and not lost_all:
        if named and deviation > _CALM_PERCENT:
            return "percent", False
        # A day's 8% is a wild coin as a fraction, and a short bond in percent.
        steps = np.diff(column.values.index.to_numpy())
        daily = dated and len(values) > 1 and np.median(steps) < np.timedelta64(5, "D")
        return "returns", bool(named or deviation > (0.08 if daily else 0.15))
    if not (dated or named or re.search(r"(?i)\bret", hint)) or deviation >= 30:
        return "values", False
    # A fraction cannot pass −1, and one in percent that never does is very calm.
    seldom = lost_all <= (1 if deviation < _PERCENT_DEVIATION else 0)
    return "percent", bool(seldom and deviation < 0.3 and not named)


def _price_or_rate(values: Floats, hint: str, caption: str, small: bool) -> tuple[Kind, bool]:
    if values.max() < 0:
        return "levels", False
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


def _is_persistent(values: Floats) -> bool:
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

"""The user's own rates. Which way each column runs is worked out, checked and said."""

import re
from collections import Counter
from dataclasses import dataclass
from os import PathLike

import numpy as np
import pandas as pd

from copasym_data.currency.codes import CODES
from copasym_data.currency.ecb import ecb_rates
from copasym_data.currency.rates import Rates
from copasym_data.errors import CopasymError
from copasym_data.names import listed
from copasym_data.reader import read_files
from copasym_data.series import Dataset, Series

# Median gaps to the ECB's rates, in logarithms. Two fixings of one day differ by under the first.
_SAME, _FAR = 0.02, 0.1
# What a file with one code over each column is likely to be against.
_USUAL_BASES = ("EUR", "USD", "GBP", "CHF", "JPY")
_CURE = "Head each column like “USD per EUR”, for the dollars that one euro buys."


@dataclass(frozen=True, eq=False)
class _Quote:
    """A column that gives the price of one `unit` in `money`."""

    series: Series
    unit: str
    money: str

    def turned(self) -> "_Quote":
        return _Quote(self.series, self.money, self.unit)

    def gap(self) -> float:
        """How far it is from the ECB's rate, or NaN where the ECB has none to compare."""
        ecb = ecb_rates()
        if not {self.unit, self.money} <= set(ecb.codes):
            return np.nan
        ratios = (self.series.values / ecb.price(self.unit, self.money)).dropna()
        return float(np.abs(np.log(ratios)).median())

    def __str__(self) -> str:
        values = self.series.values
        return (
            f"“{self.series.name}” was read as {self.money} per {self.unit}: 1 {self.unit} = "
            f"{values.iloc[-1]:.6g} {self.money} on {values.index[-1]:%Y-%m-%d}."
        )


def read_rates(source: Dataset | pd.DataFrame | str | PathLike[str]) -> Rates:
    """Exchange rates from a table of dates and rates.

    Parameters
    ----------
    source : Dataset, DataFrame or path
        Columns headed like “USD per EUR”, or as markets write that: EURUSD, EUR/USD. One code
        will do where the numbers match the ECB's, as in the ECB's own file.

    Returns
    -------
    Rates
        Its `notes` say which way each column was read.
    """
    if isinstance(source, pd.DataFrame):
        source = Dataset.from_frame(source, "prices", label="your own rates")
    data = source if isinstance(source, Dataset) else read_files(source)
    named = {one: codes for one in data if len(codes := _codes_in(one.name)) in (1, 2)}
    if not named:
        raise CopasymError(
            f"No column of {data.label} names a currency or a pair: {listed(data.names)}. {_CURE}"
        )
    for one in named:
        _check(one)
    quotes = [_of_pair(one, *codes) for one, codes in named.items() if len(codes) == 2]
    quotes += _of_single({one: codes[0] for one, codes in named.items() if len(codes) == 1})
    frame, used = _crossed(quotes)
    notes = [str(quote) for quote in used]
    if unused := [one.name for one in data if one not in {quote.series for quote in used}]:
        notes.append(f"Not used as exchange rates: {listed(unused)}.")
    doubts = [
        f"{quote} That is far from the ECB's rate. Check its direction and its unit."
        for quote in used
        if quote.gap() > _FAR
    ]
    return Rates(frame, data.label, tuple(notes), (*doubts, *data.warnings))


def _codes_in(heading: str) -> list[str]:
    # Yahoo leaves the dollar out of its pairs: JPY=X is USDJPY.
    text = re.sub(r"^([A-Z]{3})=X", r"USD\1", heading.upper())
    words = [word for word in re.findall("[A-Z]+", text) if len(word) in (3, 6)]
    parts = [[word[:3], word[3:]] if word[3:] else [word] for word in words]
    return list(dict.fromkeys(code for part in parts if CODES.issuperset(part) for code in part))


def _check(series: Series) -> None:
    if not series.dated or (series.values.index != series.values.index.normalize()).any():
        raise CopasymError(f"The rates “{series.name}” need dates, with one row a day. Add them.")
    if (lowest := series.values.min()) <= 0:
        raise CopasymError(
            f"The rates “{series.name}” include {lowest:g} on {series.values.idxmin():%Y-%m-%d}. "
            "Give the rates themselves, all above zero, and not their changes."
        )


def _of_pair(series: Series, first: str, second: str) -> _Quote:
    if re.search(r"(?<![a-z])per(?![a-z])", series.name, re.IGNORECASE):
        return _Quote(series, second, first)
    # Markets write EUR/USD for dollars per euro, and many people write USD/EUR for the same.
    quote = _Quote(series, first, second)
    return quote.turned() if quote.gap() > max(_SAME, 5 * quote.turned().gap()) else quote


def _of_single(columns: dict[Series, str]) -> list[_Quote]:
    """All such columns are against one currency, and run one way. Only the numbers can tell."""
    if not columns:
        return []
    per_base = [
        [_Quote(one, base, code) for one, code in columns.items() if code != base]
        for base in _USUAL_BASES
    ]
    readings = per_base + [[quote.turned() for quote in quotes] for quotes in per_base]
    gaps = pd.Series([pd.Series([q.gap() for q in quotes]).median() for quotes in readings])
    close = gaps[gaps < _SAME].sort_values()
    if close.empty or (len(close) > 1 and close.iloc[1] < 2 * close.iloc[0]):
        raise CopasymError(
            f"The heading “{next(iter(columns)).name}” does not say against which currency the "
            f"rates are, or which way they run, and the numbers do not show it. {_CURE}"
        )
    return readings[close.index[0]]


def _crossed(quotes: list[_Quote]) -> tuple[pd.DataFrame, list[_Quote]]:
    """Every currency against the one most often named, and the quotes that this took."""
    anchor = Counter(code for q in quotes for code in (q.unit, q.money)).most_common(1)[0][0]
    dates = pd.concat([quote.series.values for quote in quotes], axis=1, sort=True).index
    worth, used = {anchor: pd.Series(1.0, dates)}, []
    reached = [anchor]
    for code in reached:
        for quote in quotes:
            if quote.unit == code and quote.money not in worth:
                new, values = quote.money, worth[code] * quote.series.values
            elif quote.money == code and quote.unit not in worth:
                new, values = quote.unit, worth[code] / quote.series.values
            else:
                continue
            worth[new] = values
            reached.append(new)
            used.append(quote)
    if apart := [quote for quote in quotes if quote.unit not in worth]:
        raise CopasymError(
            f"No column links “{apart[0].series.name}” to {anchor}. Add one, such as "
            f"“{apart[0].unit} per {anchor}”."
        )
    return pd.DataFrame(worth), used

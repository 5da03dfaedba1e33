"""What the loaded data can tell of a file's lines: which series they name, and its last price."""

import math
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from copasym_data.arrays import Floats
from copasym_data.names import Names
from copasym_data.series import Dataset, Series

# A bare ticker is the American listing, so only these venues can go: BA.L is not BA.
_VENUES = r"NASDAQ|NYSE|NYSEARCA|AMEX|ARCA|BATS|XNAS|XNYS|ARCX|US"
_WRAPPED_TICKERS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?:.*\()?(?:{_VENUES}) ?: ?([\w./-]+)\)?",
        rf"([\w./-]+)(?:[:._](?:{_VENUES})|\.(?:N|O|OQ)| U[SNWQ](?: Equity)?)",
        r".+ \(((?-i:[A-Z][A-Z./-]{0,5}))\)",
        r"((?-i:[A-Z][A-Z./-]{0,5})) [-–|] .+",
    )
]


def bare_ticker(cell: str) -> str:
    """The AAPL of "AAPL US Equity", "NASDAQ:AAPL" or "Apple Inc (AAPL)", or else ""."""
    found = (pattern.fullmatch(cell) for pattern in _WRAPPED_TICKERS) if len(cell) < 120 else ()
    return next((match[1] for match in found if match), "")


class Market:
    """The loaded series, or their names alone."""

    def __init__(self, known: Dataset | Sequence[str]) -> None:
        self.series = {one.name: one for one in known} if isinstance(known, Dataset) else {}
        self.names = Names(known.names if isinstance(known, Dataset) else known)
        self._found: dict[str, str | None] = {}

    def find(self, cell: str) -> str | None:
        """The series that a cell names."""
        if cell not in self._found:
            spelled = self.names.spelled(bare_ticker(cell))
            wrapped = spelled[0] if len(spelled) == 1 else None
            self._found[cell] = self.names.only(cell) or wrapped
        return self._found[cell]

    def series_of(self, cell: str) -> Series | None:
        return self.series.get(self.find(cell) or "")

    def last_prices(self, cells: Sequence[str]) -> Floats:
        """NaN where a cell names no series that has a price."""
        return np.array([_last_price(self.series_of(cell)) for cell in cells])

    def last_dates(self, cells: Sequence[str]) -> list[pd.Timestamp]:
        series = filter(None, map(self.series_of, cells))
        return sorted({one.values.index[-1] for one in series if one.dated})


def _last_price(series: Series | None) -> float:
    if series is None:
        return math.nan
    price = series.values.iloc[-1] if series.kind == "prices" else series.last_price
    return float(price) if price and price > 0 else math.nan

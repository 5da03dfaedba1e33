"""The sample: four market series that the `arch` package ships."""

from functools import cache
from importlib.metadata import distribution

import pandas as pd

from copasym_data.series import Dataset, Series

# The first two are the default pair.
_SOURCES = (
    ("S&P 500", "sp500", "Adj Close"),
    ("VIX", "vix", "vix"),
    ("NASDAQ", "nasdaq", "Adj Close"),
    ("WTI", "wti", "DCOILWTICO"),
)


@cache
def load_sample() -> Dataset:
    """Daily closes of the S&P 500, the VIX, the NASDAQ and WTI oil, which need no download.

    Returns
    -------
    Dataset
        Four series of prices in US dollars.

    Examples
    --------
    >>> load_sample().names
    ['S&P 500', 'VIX', 'NASDAQ', 'WTI']
    """
    series = []
    for name, key, column in _SOURCES:
        # Read from the file: importing `arch` only for its data would cost a second.
        path = distribution("arch").locate_file(f"arch/data/{key}/{key}.csv.gz")
        table = pd.read_csv(str(path), na_values=".")
        dates = pd.DatetimeIndex(pd.to_datetime(table["Date"], format="%m/%d/%Y")).rename(None)
        values = pd.Series(table[column].to_numpy("float64"), dates).dropna()
        series.append(Series(name, values, "prices", "arch package", currency="USD"))
    note = "Daily closes from Yahoo Finance and FRED, as shipped with the arch package."
    return Dataset(tuple(series), "Sample data", (note,))

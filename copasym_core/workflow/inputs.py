"""The names of `copasym_data` that scripts get from `copasym_core` too."""

from copasym_data.currency.ecb import fetch_ecb_rates
from copasym_data.currency.own import read_rates
from copasym_data.currency.rates import Rates
from copasym_data.holdings import Holdings
from copasym_data.reader import ReadOptions, read_files
from copasym_data.sample import load_sample
from copasym_data.series import Dataset, Series
from copasym_data.yahoo import download

__all__ = [
    "Dataset",
    "Holdings",
    "Rates",
    "ReadOptions",
    "Series",
    "download",
    "fetch_ecb_rates",
    "load_sample",
    "read_files",
    "read_rates",
]

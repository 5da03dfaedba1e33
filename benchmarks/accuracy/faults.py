"""How often real prices look faulty, and how often a fault put into them is found.

python -m benchmarks.accuracy.faults [false_alarms] [found] [stand_ins]
"""

import time
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.common import heading, reference_file, row, run_parts
from copasym_core.margins.faults import find_faults
from copasym_core.workflow.portfolio.api import portfolio_risk
from copasym_data.reader import read_files
from copasym_data.series import Dataset, Series

STOCKS, PANEL = "us_stocks_2000_2022.csv", "panel_1990_2015.csv"
TRIALS = 300
RATIOS = {
    "5-for-4 split": 4 / 5,
    "4-for-3 split": 3 / 4,
    "3-for-2 split": 2 / 3,
    "2-for-1 split": 1 / 2,
    "10-for-1 split": 1 / 10,
    "1-for-2 reverse split": 2,
    "1-for-10 reverse split": 10,
    "Pence, then pounds": 1 / 100,
}
TICKS = {"Tick of a tenth": 0.1, "Tick 25% too high": 1.25}
RUNS = {"Stale for 5 rows": 5, "Stale for 60 rows": 60}


def false_alarms() -> None:
    heading(["File", "Prices", "Suspects", "CPU ms a series"])
    for name in (STOCKS, PANEL):
        series = read_files(reference_file(name)).series
        start = time.process_time()
        kinds = Counter(fault.kind for fault in find_faults(series))
        each = 1000 * (time.process_time() - start) / len(series)
        row(name, f"{sum(len(one.values) for one in series):,}", dict(kinds), f"{each:.1f}")


def spoiled(series: Series, case: str, at: int) -> Series:
    prices = series.values.copy()
    if case in RATIOS:
        prices.iloc[at:] *= RATIOS[case]
    elif case in TICKS:
        prices.iloc[at] *= TICKS[case]
    else:
        prices.iloc[at : at + RUNS[case]] = prices.iloc[at - 1]
    return replace(series, values=prices)


def found() -> None:
    """A random stock on a random day, beside two others."""
    stocks = read_files(reference_file(STOCKS)).series
    heading(["Fault", "Found", "With the right ratio"])
    for case in (*RATIOS, *TICKS, *RUNS):
        rng, hits, exact = np.random.default_rng(0), 0, 0
        for _ in range(TRIALS):
            one, *others = (stocks[k] for k in rng.choice(len(stocks), 3, replace=False))
            at = int(rng.integers(5, len(one.values) - 61))
            days = one.values.index[at - 3 * (case in RUNS) : at + 1]
            faults = [f for f in find_faults([spoiled(one, case, at)], others) if f.label in days]
            hits += bool(faults)
            exact += any(np.isclose(fault.ratio, RATIOS.get(case, 0)) for fault in faults)
        row(case, f"{hits / TRIALS:.0%}", f"{exact / TRIALS:.0%}" if case in RATIOS else "")


def shortfall(prices: pd.DataFrame, repair: bool = False) -> float:
    data = Dataset.from_frame(prices, "prices")
    return portfolio_risk(data, dict.fromkeys(data.names, 1.0), repair=repair).shortfall


def stand_ins() -> None:
    """ES over the clean ES, where one of three random stocks is stale for its last 60 rows."""
    stocks, rng = read_files(reference_file(STOCKS)).to_frame(), np.random.default_rng(1)
    ratios = []
    for _ in range(60):
        end = rng.integers(1000, len(stocks))
        clean = stocks.iloc[end - 1000 : end, rng.choice(stocks.shape[1], 3, replace=False)]
        stale = clean.copy()
        stale.iloc[-60:, 0] = clean.iloc[-61, 0]
        ways = shortfall(stale), shortfall(clean.iloc[:-60]), shortfall(stale, repair=True)
        ratios.append(np.array(ways) / shortfall(clean))
    heading(["Stale prices", "5%", "Median", "95%"])
    quantiles = np.quantile(ratios, [0.05, 0.5, 0.95], axis=0).T
    for way, values in zip(("As loaded", "Dates dropped", "Stand-ins"), quantiles, strict=True):
        row(way, *(f"{value:.2f}" for value in values))


if __name__ == "__main__":
    run_parts(false_alarms, found, stand_ins)

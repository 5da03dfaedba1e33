"""How the time to read and match holdings grows with their count.

python -m benchmarks.timing.holdings
"""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd

from copasym_data.errors import CopasymError
from copasym_data.holdings.history import held_series, overlap
from copasym_data.holdings.reading import read_holdings
from copasym_data.series import Dataset, Series

DATES = pd.bdate_range("2003-01-01", periods=5000)


def cpu_seconds(work: Callable[[], object]) -> str:
    start = time.process_time()
    with suppress(CopasymError):
        work()
    return f"{time.process_time() - start:.2f} s"


def fund(count: int, rng: np.random.Generator) -> tuple[Dataset, str]:
    """Series with holidays of their own, and a fund's file that holds them all."""
    series, lines = [], ["Ticker,Name,Market Value,Shares,Price,Cost,Gain,Currency"]
    for k in range(count):
        price, shares = round(rng.uniform(10, 300), 2), int(rng.integers(100, 9999))
        value, cost = shares * price, shares * price * rng.uniform(0.5, 1.5)
        dates = DATES.delete(rng.choice(40, 10, replace=False))
        series.append(Series(f"T{k}-A", pd.Series(price, dates), "prices"))
        lines.append(
            f'T{k}/A,Company {k},"{value:,.2f}",{shares},{price},{cost:.2f},{value - cost:.2f},USD'
        )
    return Dataset(tuple(series)), "\n".join(lines)


def main() -> None:
    rng = np.random.default_rng(0)
    for count in (500, 1000, 2000):
        data, text = fund(count, rng)
        read = read_holdings(text, data).holdings
        indexes = {one.name: one.values.index for one in held_series(data, read.matched(data))}
        steps = {
            "read": partial(read_holdings, text, data),
            "match": partial(read.matched, data),
            "overlap": partial(overlap, indexes),
        }
        print(f"{len(indexes):,} holdings:", *(f"{k} {cpu_seconds(v)}" for k, v in steps.items()))
    names = data.names[:500]
    prices = pd.DataFrame(rng.uniform(10, 300, (1000, 500)).round(2), DATES[:1000], names).to_csv()
    print("500 series of prices as holdings:", cpu_seconds(partial(read_holdings, prices, data)))


if __name__ == "__main__":
    main()

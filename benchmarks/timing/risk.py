"""How long a portfolio's risk takes, and how much memory.

python -m benchmarks.timing.risk [against_release] [speed] [wide]
"""

import json
import subprocess
import sys

import numpy as np

import copasym_app  # noqa: F401
from benchmarks.accuracy.risk import Design, garch_prices
from benchmarks.baseline import RELEASE, run_script, side_by_side, speed_up
from benchmarks.common import (
    heading,
    peak_megabytes,
    reference_file,
    row,
    run_parts,
    seconds,
    target,
    timed,
)
from copasym_core.workflow.portfolio.api import portfolio_risk
from copasym_core.workflow.portfolio.backtest import backtest_portfolio
from copasym_data.holdings import Holdings
from copasym_data.reader import read_files

_STOCKS = "us_stocks_2000_2022.csv"
# In the names that every release has. The first run loads the libraries.
_ONE_DAY = """
import sys, time
import copasym_core as cs
data = cs.read_files([sys.argv[1]])
for _ in range(2):
    start = time.perf_counter()
    cs.book_risk(data, cs.Holdings.equal(data.names)).effect
print(time.perf_counter() - start)
"""


def against_release() -> None:
    file = reference_file(_STOCKS).resolve()
    times = side_by_side(lambda tree: run_script(tree, _ONE_DAY, file), commit=RELEASE)
    target(
        "one day, over the release's time",
        1 / speed_up("20 stocks", *times, commit=RELEASE),
        at_most=1.5,
    )


def speed() -> None:
    stocks = read_files([reference_file(_STOCKS)])
    equal = Holdings.equal(stocks.names)
    timed("20 stocks, 20 days", lambda: portfolio_risk(stocks, equal, horizon=20).effect, at_most=1)
    for horizon, most in ((1, 8), (10, 30)):
        risk = portfolio_risk(stocks, equal, horizon=horizon)
        name = f"20 stocks, {horizon}-day backtest"
        timed(name, lambda risk=risk: backtest_portfolio(risk).scores, most, repeats=3)


def measure(series: int, horizon: int) -> None:
    """Prints the seconds and megabytes of every figure, for ten years of daily prices."""
    design = Design(series, 2501)
    data = garch_prices(design.returns(np.random.default_rng(0), design.rows, asymmetric=True))

    def assess() -> object:
        risk = portfolio_risk(data, Holdings.equal(data.names), horizon=horizon)
        return risk.effect, risk.figures, risk.shares

    print(json.dumps([seconds(assess, 1), peak_megabytes()]))


def wide() -> None:
    heading(["Holdings", "Days", "Seconds", "MB"])
    for series, horizon in ((500, 1), (500, 20), (2000, 1)):
        # A process for each, since the peak of memory cannot be reset.
        source = f"from benchmarks.timing.risk import measure; measure({series}, {horizon})"
        time, memory = json.loads(subprocess.check_output([sys.executable, "-c", source]))
        row(f"{series:,}", horizon, f"{time:.1f}", f"{memory:,.0f}")
        if series == 500:
            target("500 holdings, MB", memory, at_most=2048)


if __name__ == "__main__":
    run_parts(against_release, speed, wide)

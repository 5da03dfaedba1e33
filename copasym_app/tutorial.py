"""Write the tutorial's two files into the current folder: `python -m copasym_app.tutorial`.

The companies are invented. Each follows the sample's markets, with noise of its own, so the prices
have the real crises of those years.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from copasym_data.sample import load_sample

_MARKETS = ["S&P 500", "NASDAQ", "WTI"]
# Each ticker's name, its betas to those markets, and the number of shares held.
_COMPANIES = {
    "ALDR": ("Alder Bank", (1.2, 0.0, 0.0), 60_000),
    "BRCH": ("Birch Software", (0.0, 1.1, 0.0), 40_000),
    "CEDR": ("Cedar Oil", (0.5, 0.0, 0.5), 50_000),
    "HAZL": ("Hazel Foods", (0.6, 0.0, 0.0), 30_000),
    "LRCH": ("Larch Chips", (0.0, 1.3, 0.0), 20_000),
    "ROWN": ("Rowan Steel", (1.0, 0.0, 0.2), 25_000),
}
_NOISE, _LAST_PRICE = 0.003, (20, 80)


def prices() -> pd.DataFrame:
    markets = load_sample().to_frame()[_MARKETS].loc["2007":].dropna()
    moves = np.log(markets).diff().fillna(0)
    random, columns = np.random.default_rng(1), {}
    for ticker, (_, betas, _) in _COMPANIES.items():
        logs = (moves @ betas + _NOISE * random.standard_t(6, len(moves))).cumsum()
        columns[ticker] = random.uniform(*_LAST_PRICE) * np.exp(logs - logs.iloc[-1])
    return pd.DataFrame(columns).round(4).rename_axis("Date")


def statement(table: pd.DataFrame) -> str:
    """As a broker writes it: a title, costs beside values, an option, cash and a total."""
    lines, values = [], []
    for ticker, (name, _, count) in _COMPANIES.items():
        price, bought_at = table[ticker].iloc[[-1, -500]].round(2)
        values.append(count * price)
        lines.append(f"{ticker},{name},{count},{price},{count * bought_at:.2f},{values[-1]:.2f}")
    option, cash = 12_000, 250_000
    rows = [
        f"Positions as of {table.index[-1]:%Y-%m-%d} (invented)",
        "",
        "Symbol,Description,Quantity,Price,Cost Basis,Market Value",
        *lines,
        f"ALDR 190315P00040000,Put Alder Bank 40 Mar 2019,100,1.20,15000.00,{option:.2f}",
        f"Cash,,,,,{cash:.2f}",
        f"Total,,,,,{sum(values) + option + cash:.2f}",
    ]
    return "\n".join(rows) + "\n"


def main() -> None:
    table = prices()
    files = {"prices.csv": table.to_csv(lineterminator="\n"), "positions.csv": statement(table)}
    if taken := [name for name in files if Path(name).exists()]:
        sys.exit(f"{taken[0]} is already here, and was left alone. Run this in an empty folder.")
    try:
        for name, text in files.items():
            Path(name).write_text(text, "utf-8")
    except OSError as problem:
        sys.exit(f"{problem.filename} cannot be written: {problem.strerror}. Use another folder.")
    print("Wrote", " and ".join(files))


if __name__ == "__main__":
    main()

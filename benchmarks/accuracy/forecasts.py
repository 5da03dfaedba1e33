"""The forecast's breaches on real portfolios, over the number that it should have.

python -m benchmarks.accuracy.forecasts [tuned] [untried] [closing_times]
"""

from functools import cache

import copasym_app  # noqa: F401
from benchmarks.common import heading, reference_file, row, run_parts, target
from copasym_core.workflow.portfolio.api import portfolio_risk
from copasym_core.workflow.portfolio.backtest import backtest_portfolio
from copasym_data.holdings import Holdings
from copasym_data.reader import read_files
from copasym_data.series import Dataset

_PANEL, _STOCKS = "panel_1990_2015.csv", "us_stocks_2000_2022.csv"
# Equal parts, with a minus sign for a short. No names stand for all the series.
_TUNED = (
    (_PANEL, "DAX CAC"),
    (_PANEL, "DAX CAC FTSE SMI"),
    (_STOCKS, ""),
    (_PANEL, "SP500 GOLD OIL_Brent"),
    (_PANEL, "DAX -CAC"),
)
# Chosen after the method was fixed, and before any of them was run.
_UNTRIED = (
    (_PANEL, "NIKKEI HSI"),
    (_PANEL, "EUR_USD GBP_USD JPY_USD CHF_USD CAD_USD"),
    (_PANEL, "NASDAQ EURSTOXX HSI GOLD"),
    (_STOCKS, "JPM BAC XOM CVX"),
    (_STOCKS, "AAPL MSFT -KO -PEP"),
)


@cache
def _data(file: str) -> Dataset:
    return read_files([reference_file(file)])


def _holdings(file: str, names: str) -> Holdings:
    words = names.split() or _data(file).names
    amounts = {word.lstrip("-"): (-1 if word[0] == "-" else 1) / len(words) for word in words}
    return Holdings(tuple(amounts.items()), "share")


def _one_day(portfolios: tuple[tuple[str, str], ...]) -> list[float]:
    models = ["Adaptive", "Plain", "Historical", "EWMA"]
    heading(["Portfolio", *models, "Verdict", "FZ0 t: twin, historical, EWMA", "Effect"])
    ratios = []
    for file, names in portfolios:
        risk = portfolio_risk(_data(file), _holdings(file, names))
        scores = backtest_portfolio(risk).scores
        plain = backtest_portfolio(risk.with_options(risk_model="plain")).scores["observed"]
        found = scores["observed"], plain, scores["historical"], scores["ewma"]
        verdict = ", ".join(found[0].coverage.failures(0.95)) or "passed"
        leads = ", ".join(f"{scores[m].versus:.1f}" for m in ("symmetric", "historical", "ewma"))
        effect = f"{risk.effect.effect:+.1%} ({risk.effect.lower:+.1%} to {risk.effect.upper:+.1%})"
        row(names or "20 stocks", *(f"{s.ratio:.2f}" for s in found), verdict, leads, effect)
        ratios.append(found[0].ratio)
    return ratios


def tuned() -> None:
    *longs, long_short = _one_day(_TUNED)
    target("long portfolios, lowest", min(longs), at_least=0.85)
    target("long portfolios, highest", max(longs), at_most=1.15)
    target("long and short", long_short, at_least=0.75)


def untried() -> None:
    _one_day(_UNTRIED)


def closing_times() -> None:
    holdings = _holdings(_PANEL, "SP500 NIKKEI DAX FTSE")
    heading(["Days", "With the leader", "Without"])
    for horizon in (10, 20):
        risk = portfolio_risk(_data(_PANEL), holdings, horizon=horizon)
        led, naive = (
            backtest_portfolio(one).scores["observed"].ratio
            for one in (risk, risk.with_options(leader="none"))
        )
        row(horizon, f"{led:.2f}", f"{naive:.2f}")
        target(f"{horizon} days", led, at_least=0.8, at_most=1.25)


if __name__ == "__main__":
    run_parts(tuned, untried, closing_times)

"""Real portfolios, and how long their risk takes.

python -m benchmarks.timing.risk [portfolios] [speed] [wide]
"""

from dataclasses import replace

import numpy as np

import copasym_app  # noqa: F401
from benchmarks.accuracy.risk import Design, garch_prices
from benchmarks.common import (
    heading,
    peak_megabytes,
    reference_file,
    row,
    run_parts,
    target,
    timed,
)
from copasym_core.risk.scenarios import MODELS
from copasym_core.workflow.portfolio.api import portfolio_risk
from copasym_core.workflow.portfolio.backtest import backtest_portfolio
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_data.holdings import Holdings, pair_holdings
from copasym_data.reader import read_files
from copasym_data.sample import load_sample
from copasym_data.series import Dataset

_EUROPE = ["DAX", "CAC", "FTSE", "SMI"]


def _stocks() -> Dataset:
    return read_files([reference_file("us_stocks_2000_2022.csv")])


def _real_portfolios() -> dict[str, PortfolioRisk]:
    panel, stocks = read_files([reference_file("panel_1990_2015.csv")]), _stocks()
    sample = load_sample()
    return {
        "DAX, CAC": portfolio_risk(panel, Holdings.equal(_EUROPE[:2])),
        "DAX, CAC, FTSE, SMI": portfolio_risk(panel, Holdings.equal(_EUROPE)),
        "20 US stocks": portfolio_risk(stocks, Holdings.equal(stocks.names)),
        "90% S&P 500, 10% VIX": portfolio_risk(sample, pair_holdings(sample)),
    }


def _at_median_volatility(risk: PortfolioRisk) -> PortfolioRisk:
    """Free of how calm each series happened to be on the last day."""
    margins = []
    for margin in risk.portfolio.margins:
        # The mean is small beside the shocks, so this is close to the fitted volatility.
        usual = ((margin.moves - margin.moves.mean()) / margin.residuals).abs().median()
        margins.append(replace(margin, next_mean=margin.moves.mean(), next_volatility=usual))
    return replace(risk, portfolio=replace(risk.portfolio, margins=tuple(margins)))


def portfolios() -> None:
    risks = _real_portfolios()
    heading(
        ["Portfolio", "Days", "Effect", "95% interval", "At median volatility", "Standard error"]
    )
    for name, risk in risks.items():
        now, usual = risk.effect, _at_median_volatility(risk).effect
        interval = f"{now.lower:+.1%} to {now.upper:+.1%}"
        days = f"{len(risk.portfolio.scenarios):,}"
        row(
            name,
            days,
            f"{now.effect:+.1%}",
            interval,
            f"{usual.effect:+.1%}",
            f"{usual.stderr:.1%}",
        )
    gaps = [f"FZ0 t, {model}" for model in MODELS[1:]]
    heading(
        ["Portfolio", "Expected", *(f"Breaches (Kupiec p), {model}" for model in MODELS), *gaps]
    )
    for name, risk in risks.items():
        scores = list(backtest_portfolio(risk).scores.values())
        counts = [f"{s.coverage.breaches} ({s.coverage.kupiec.pvalue:.3f})" for s in scores]
        versus = [f"{score.versus:.1f}" for score in scores[1:]]
        row(name, f"{scores[0].coverage.expected:.0f}", *counts, *versus)


def speed() -> None:
    stocks = _stocks()
    equal, rng = Holdings.equal(stocks.names), np.random.default_rng(0)
    timed("20 stocks, effect", lambda: portfolio_risk(stocks, equal).effect, at_most=3)
    risk = portfolio_risk(stocks, equal)
    _ = risk.figures

    def change_weights() -> object:
        amounts = tuple(zip(stocks.names, rng.uniform(size=20), strict=True))
        other = PortfolioRisk(risk.portfolio, Holdings(amounts))
        return other.effect, other.figures, other.shares

    timed("20 stocks, change of weights", change_weights, at_most=0.5)
    timed("20 stocks, backtest", lambda: backtest_portfolio(risk).scores, at_most=20, repeats=3)


def wide() -> None:
    design = Design(500, 2501)
    data = garch_prices(design.returns(np.random.default_rng(0), design.rows, asymmetric=True))

    def assess() -> object:
        risk = portfolio_risk(data, Holdings.equal(data.names))
        return risk.effect, risk.figures, risk.shares

    timed("500 series, effect and all models", assess, at_most=60, repeats=3)
    target("500 series, MB", peak_megabytes(), at_most=2048)


if __name__ == "__main__":
    run_parts(portfolios, speed, wide)

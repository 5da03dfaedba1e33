"""How the models did out of sample, in words."""

import math

from copasym_app.wording import formatting as fmt
from copasym_app.wording.terms import period_of
from copasym_core.inference.resampling import rejects
from copasym_core.workflow.portfolio.backtest import BASEL_ROWS, FIRST, REFIT, WINDOW, Backtest
from copasym_data.holdings import quoted

_RIVALS = {
    "symmetric": "its symmetric twin",
    "gaussian": "the Gaussian copula",
    "t": "the t copula",
}
HOW = (
    f"Each forecast uses only earlier rows: at least {FIRST} and at most the last {WINDOW:,}. The "
    f"models are fitted again every {REFIT} rows, and volatility is updated at every row."
)


def backtest_finding(backtest: Backtest, confidence: float) -> str:
    """Which model forecast better, by the Diebold-Mariano test of the FZ0 scores."""
    scores, dates = backtest.scores, backtest.forecasts.index
    over = f"Over {len(dates):,} {period_of(dates)}s"
    if any(math.isnan(score.fz0) for score in scores.values()):
        return f"{over}, the models cannot be ranked, since some forecasts were of no loss at all."
    clear = [model for model in _RIVALS if rejects(scores[model].versus_pvalue, confidence)]
    if not clear:
        return (
            f"{over}, the models cannot be told apart: none forecast clearly better or worse than "
            "the observed dependence."
        )
    groups = {
        "forecast better than": [model for model in clear if scores[model].versus > 0],
        "forecast worse than": [model for model in clear if scores[model].versus < 0],
        "cannot be told apart from": [model for model in _RIVALS if model not in clear],
    }
    first, *rest = (f"{claim} {_listed(models)}" for claim, models in groups.items() if models)
    return f"{over}, the observed dependence {first}." + "".join(f" It {more}." for more in rest)


def _listed(models: list[str]) -> str:
    *others, last = (_RIVALS[model] for model in models)
    return f"{', '.join(others)} and {last}" if others else last


def breaches_finding(backtest: Backtest, confidence: float) -> str:
    """Whether the observed model and its twin held, by Kupiec's test."""
    counts = []
    for model in ("observed", "symmetric"):
        coverage = backtest.scores[model].coverage
        many = "too many" if coverage.breaches > coverage.expected else "too few"
        judged = many if rejects(coverage.kupiec.pvalue, confidence) else "within chance"
        counts.append(f"{coverage.breaches:,} ({judged}, {fmt.p_is(coverage.kupiec.pvalue)})")
    return (
        f"A right {fmt.level(backtest.level)} VaR would have about {coverage.expected:,.0f} "
        f"breaches. The observed dependence had {counts[0]}, and its twin {counts[1]}."
    )


def backtest_cautions(backtest: Backtest) -> list[str]:
    found, rows = [], len(backtest.forecasts)
    if rows < BASEL_ROWS:
        found.append(
            f"The Basel zone rests on {rows} forecasts, where the rule takes {BASEL_ROWS}."
        )
    if backtest.scores["observed"].coverage.expected < 10:
        found.append("Fewer than 10 breaches are expected, so the backtest can show little.")
    if backtest.simplified:
        found.append(
            f"In some windows the filter failed for {quoted(backtest.simplified)}, and a simpler "
            "one stood in for all four models."
        )
    return found

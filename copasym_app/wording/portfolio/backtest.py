"""Whether the forecast held out of sample, and how its rivals did, in words."""

import math
from dataclasses import dataclass

from copasym_app.wording import formatting as fmt
from copasym_app.wording.terms import period_of
from copasym_core.inference.resampling import rejects
from copasym_core.risk.yardsticks import YARDSTICKS
from copasym_core.workflow.portfolio.backtest import FIRST, JOIN, REFIT
from copasym_core.workflow.portfolio.record import BASEL_ROWS, RULES, Backtest
from copasym_data.holdings import quoted

_RIVALS = {
    "gaussian": "the Gaussian copula",
    "t": "the t copula",
    "historical": "500-day historical simulation",
    "ewma": "EWMA",
}
_FAILURES = {
    "too many": "there were too many breaches, so it understates the risk",
    "too few": "there were too few breaches, so it overstates the risk",
    "clustered": "the breaches came in clusters, so it reacts too slowly",
}
HOW = (
    f"Each forecast is the headline's own model on all earlier rows, at least {FIRST}. Volatility "
    f"is updated at every row, new rows join the scenarios every {JOIN}, and the model is fitted "
    f"again every {REFIT}."
)


@dataclass(frozen=True)
class BacktestVerdict:
    passed: bool
    # One word for a badge, the verdict with its reason, and the counts behind it.
    answer: str
    finding: str
    counts: str


def backtest_verdict(backtest: Backtest, confidence: float) -> BacktestVerdict:
    """Our own forecast, by Kupiec's and Christoffersen's tests."""
    coverage, unit = backtest.scores["observed"].coverage, period_of(backtest.forecasts.index)
    failures = coverage.failures(confidence)
    if failures:
        why = "; and ".join(_FAILURES[failure] for failure in failures)
        finding = f"The forecast failed its backtest: {why}."
    else:
        finding = "The forecast passed its backtest: its breaches are within what chance allows."
    tested = -(-len(backtest.forecasts) // backtest.horizon)
    each = f"separate {backtest.horizon}-{unit} stretches" if backtest.horizon > 1 else f"{unit}s"
    expected = fmt.number(coverage.expected, int(coverage.expected < 10))
    counts = (
        f"In {tested:,} {each}, the loss was beyond the {fmt.level(backtest.level)} VaR "
        f"{_times(coverage.breaches)}, where a right forecast gives about {expected}."
    )
    return BacktestVerdict(not failures, "Failed" if failures else "Passed", finding, counts)


def _times(count: int) -> str:
    return {0: "not once", 1: "once"}.get(count, f"{count:,} times")


def _lead(backtest: Backtest, model: str, confidence: float) -> int:
    """1 where ours forecast clearly better by FZ0, −1 where clearly worse, and else 0."""
    score = backtest.scores[model]
    return (1 if score.versus > 0 else -1) if rejects(score.versus_pvalue, confidence) else 0


def rivals_findings(backtest: Backtest, confidence: float) -> list[str]:
    """Whether asymmetry helped, then the yardsticks, then any copula that clearly differs."""
    if any(math.isnan(score.fz0) for score in backtest.scores.values()):
        return ["The models cannot be ranked, since some forecasts were of no loss at all."]
    asymmetry = {
        1: "Allowing for asymmetry helped: the forecast was better than its symmetric twin's.",
        0: "There is no evidence that allowing for asymmetry made the forecast better or worse.",
        -1: "Allowing for asymmetry did not help: the symmetric twin forecast better.",
    }[_lead(backtest, "symmetric", confidence)]
    leads = {m: _lead(backtest, m, confidence) for m in _RIVALS if m in backtest.scores}
    named = sorted(leads, key=lambda model: model not in YARDSTICKS)
    named = [model for model in named if leads[model] or model in YARDSTICKS]
    claims = {1: "beat", -1: "did worse than", 0: "cannot be told apart from"}
    groups = {claim: [m for m in named if leads[m] == lead] for lead, claim in claims.items()}
    rest = [f"Our forecast {claim} {_listed(some)}." for claim, some in groups.items() if some]
    return [asymmetry, *rest]


def _listed(models: list[str]) -> str:
    *others, last = (_RIVALS[model] for model in models)
    return f"{', '.join(others)} and {last}" if others else last


def rules_finding(backtest: Backtest) -> str:
    """The last 250 one-period forecasts against the regulators' thresholds."""
    rows, unit = len(backtest.last_year), period_of(backtest.forecasts.index)
    found = {level: backtest.breaches(level) for _, level, _ in RULES}
    counts = {level: len(table) for level, table in found.items() if table is not None}
    told = " and ".join(f"{_times(n)} at {fmt.level(level)}" for level, n in counts.items())
    opening = f"In the last {rows} {unit}s, one-{unit} VaR was breached {told}."
    if unit != "day":
        return (
            f"{opening} The UCITS and Basel thresholds are for daily forecasts, and do not apply."
        )
    over = [
        f"the {name} threshold of {most} at {fmt.level(level)}"
        for name, level, most in RULES
        if counts.get(level, 0) > most
    ]
    if over:
        return f"{opening} That is over {' and '.join(over)}."
    return f"{opening} That is within the UCITS and Basel thresholds."


def backtest_cautions(backtest: Backtest) -> list[str]:
    found, rows = [], len(backtest.last_year)
    if backtest.window:
        found.append(
            f"This backtest was saved by an earlier release, which fitted only the last "
            f"{backtest.window:,} rows and not the headline's model. Run it again to test that."
        )
    if rows < BASEL_ROWS:
        found.append(
            f"The Basel zone rests on {rows} forecasts, where the rule takes {BASEL_ROWS}."
        )
    if backtest.scores["observed"].coverage.expected < 10:
        found.append("Fewer than 10 breaches are expected, so the backtest can show little.")
    if backtest.simplified:
        found.append(
            f"In some refits the filter failed for {quoted(backtest.simplified)}, and a simpler "
            "one stood in for all four copulas."
        )
    return found

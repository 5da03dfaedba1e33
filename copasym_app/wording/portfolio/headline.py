"""The large figures of a fact sheet: a label, the figure, and one line under it."""

from dataclasses import dataclass

from copasym_app.wording import formatting as fmt
from copasym_app.wording.glossary import GLOSSARY
from copasym_app.wording.portfolio.backtest import backtest_verdict
from copasym_app.wording.portfolio.effect import TWIN, effect_range, effect_size
from copasym_app.wording.portfolio.risk import (
    as_of,
    describe_holdings,
    horizon_text,
    is_filtered,
    stretches,
    sum_of,
    worth,
)
from copasym_core.workflow.portfolio.record import Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk

_MOST_NAMED = 3
_NAMES = {"var": "Value at risk", "es": "Expected shortfall"}


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    line: str
    help: str = ""
    # Whether it calls for action, as a breached limit does.
    alarming: bool = False


def subject(risk: PortfolioRisk) -> str:
    """What the figures are of, and for when. Only a filter makes them a forecast."""
    holdings, span = risk.holdings, horizon_text(risk).removeprefix("one ")
    held = describe_holdings(holdings)
    if len(holdings.names) == _MOST_NAMED and len(set(holdings.amounts)) == 1:
        held = "{}, {} and {} equally".format(*holdings.names)
    when = f"the {span} after {as_of(risk)}"
    if not is_filtered(risk.portfolio):
        when = f"a typical {span}, unfiltered"
    return f"{worth(holdings)} · {held} · {when}"


def risk_figures(risk: PortfolioRisk) -> list[Figure]:
    """Value at risk, expected shortfall, and what asymmetry does to it."""
    tail, each = fmt.level(1 - risk.level), stretches(risk)
    var, es = risk.effect.var, risk.effect.es
    return [
        _loss(risk, "var", var, f"Exceeded in {tail} of {each}"),
        _loss(risk, "es", es, f"Mean loss in those {each.split()[-1]}"),
        effect_figure(risk),
    ]


def _loss(risk: PortfolioRisk, term: str, loss: float, line: str) -> Figure:
    holdings, limit = risk.holdings, risk.limit
    share = fmt.percent(loss / holdings.base, 2)
    about = f"{GLOSSARY[term].meaning} Here it is {share} of the portfolio."
    if limit:
        line += f". Uses {fmt.percent(loss / limit, 1)} of the limit"
    label = f"{_NAMES[term]}, {fmt.level(risk.level)}"
    return Figure(label, sum_of(loss, holdings), line, about, bool(limit and loss > limit))


def effect_figure(risk: PortfolioRisk) -> Figure:
    """No figure stands large unless its interval excludes zero."""
    effect = risk.effect
    found = effect.found
    about = f"{effect_range(effect.lower, effect.upper, effect.confidence, found)} {TWIN}"
    if not found:
        span = f"Could be {fmt.signed(effect.lower)} to {fmt.signed(effect.upper)}"
        return Figure("Asymmetry's effect", "No evidence", span, about)
    gap = sum_of(abs(effect.es - effect.es_symmetric), risk.holdings)
    size = effect_size(effect.effect)
    if effect.effect > 0:
        return Figure("Asymmetry adds", size, f"{gap} more shortfall", about)
    return Figure("Asymmetry takes off", size, f"{gap} less shortfall", about)


def backtest_figure(backtest: Backtest, confidence: float) -> Figure:
    verdict, coverage = backtest_verdict(backtest, confidence), backtest.scores["observed"].coverage
    if backtest.window:
        return Figure("Backtest", "Out of date", "It tested an earlier model")
    line = f"Breaches: {coverage.breaches:,}, expected {fmt.number(coverage.expected, 0)}"
    if "clustered" in coverage.failures(confidence):
        line += "; in clusters"
    return Figure("Backtest", verdict.answer, line, verdict.finding, not verdict.passed)


def past_forecast_note(risk: PortfolioRisk) -> str:
    """Where an end date was chosen, as for a crisis, and later prices are loaded."""
    end, loaded = risk.portfolio.settings.end, risk.loaded
    if not end or any(not s.dated or s.values.index[-1].date() <= end for s in loaded):
        return ""
    return (
        f"This is the forecast as it stood on {as_of(risk)}, and no stress test. The replay shows "
        "what these holdings would lose in each crisis."
    )

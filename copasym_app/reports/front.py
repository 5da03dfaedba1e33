"""The paper's first page, which has to stand alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from copasym_app.charts.holdings import contributions_chart
from copasym_app.charts.scatter import corners_chart
from copasym_app.charts.style import Chart
from copasym_app.reports import caveats
from copasym_app.reports.contents import Contents
from copasym_app.wording import formatting as fmt
from copasym_app.wording.portfolio import risk as words
from copasym_app.wording.portfolio.backtest import (
    backtest_cautions,
    backtest_verdict,
    rules_finding,
)
from copasym_app.wording.portfolio.replay import replay_finding, worst_replay
from copasym_app.wording.terms import describe_pair, reversal_note
from copasym_app.wording.verdicts import Verdict, direction_verdict, tail_verdict
from copasym_core.workflow.portfolio.record import Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk

Tone = Literal["plain", "found", "good", "bad"]

ASYMMETRY = "Asymmetry means that holdings crash together more, or less, than they rally together."
NO_EVIDENCE = "“No evidence” does not show that there is none."
PVALUES = f"p is the chance of so lopsided a result if there were no asymmetry. {NO_EVIDENCE}"
_BARS = 7


@dataclass(frozen=True)
class Tile:
    """A large figure, with a label over it and a line or two under it."""

    label: str
    figure: str
    lines: Sequence[str]
    tone: Tone = "plain"


@dataclass(frozen=True)
class Finding:
    topic: str
    answer: str
    finding: str
    detail: str = ""
    tone: Tone = "plain"
    pvalue: str = ""


@dataclass(frozen=True)
class Front:
    title: str
    facts: dict[str, str]
    tiles: Sequence[Tile]
    basis: Sequence[str]
    findings: Sequence[Finding]
    chart: Chart
    terms: Sequence[str]


def front_page(contents: Contents) -> Front:
    risk = contents.leading
    return _of_portfolio(contents, risk) if risk else _of_pair(contents)


def _of_portfolio(contents: Contents, risk: PortfolioRisk) -> Front:
    holdings, effect = risk.holdings, risk.effect
    facts = {
        "Portfolio": words.worth(holdings),
        "As of": words.as_of(risk),
        "Horizon": words.horizon_text(risk).capitalize(),
        "Currency": holdings.currency if risk.conversion.currency else "Local",
        "Model": risk.options.risk_model.capitalize(),
    }
    tiles = (
        _loss_tile("Value at risk (VaR)", effect.var, risk),
        _loss_tile("Expected shortfall (ES)", effect.es, risk),
        _effect_tile(risk),
    )
    verdict = words.effect_verdict(risk)
    findings = (
        Finding("Asymmetry", verdict.answer, verdict.finding, verdict.size, _tone(verdict)),
        _backtest(contents.backtest, effect.confidence),
        _replay(risk),
    )
    two = contents.featured if len(holdings.names) == 2 else None
    return Front(
        f"Portfolio risk: {words.describe_holdings(holdings)}",
        facts,
        tiles,
        [*filter(None, [words.limit_finding(risk)]), *caveats.basis(contents.study.data, risk)],
        findings,
        corners_chart(two.pair) if two else contributions_chart(risk, _BARS),
        [words.shortfall_meaning(risk), ASYMMETRY, *[NO_EVIDENCE] * (not verdict.found)],
    )


def _loss_tile(name: str, loss: float, risk: PortfolioRisk) -> Tile:
    holdings, limit = risk.holdings, risk.limit
    lines = [f"{fmt.percent(loss / holdings.base, 2)} of the portfolio"]
    over = bool(limit and loss > limit)
    if limit:
        lines.append(f"{fmt.percent(loss / limit, 1)} of the limit: {'over' if over else 'within'}")
    label = f"{name}, {fmt.level(risk.level)}"
    return Tile(label, words.sum_of(loss, holdings), lines, "bad" if over else "plain")


def _effect_tile(risk: PortfolioRisk) -> Tile:
    effect = risk.effect
    span = f"{fmt.signed(effect.lower)} to {fmt.signed(effect.upper)}"
    lines = [f"{fmt.level(effect.confidence)} interval {span}"]
    if not effect.found:
        return Tile("Effect of asymmetry on ES", "No evidence", lines)
    return Tile("Effect of asymmetry on ES", fmt.signed(effect.effect), lines)


def _backtest(backtest: Backtest | None, confidence: float) -> Finding:
    if backtest is None:
        finding = "The forecast was not backtested, so its record on past data is not known."
        return Finding("Backtest", "Not run", finding)
    verdict = backtest_verdict(backtest, confidence)
    detail = " ".join([verdict.counts, rules_finding(backtest), *backtest_cautions(backtest)])
    tone: Tone = "good" if verdict.passed else "bad"
    return Finding("Backtest", verdict.answer, verdict.finding, detail, tone)


def _replay(risk: PortfolioRisk) -> Finding:
    share = worst_replay(risk).loss / risk.holdings.base
    answer = f"{fmt.percent(share, 1)} lost" if share > 0 else "No loss"
    worst, *rest = caveats.sentences(replay_finding(risk))
    return Finding("Past crises", answer, worst, " ".join(rest))


def _of_pair(contents: Contents) -> Front:
    analysis, risk = contents.analysis, contents.risk
    pair = analysis.pair
    findings = [
        _of_verdict("Tails", tail_verdict(analysis)),
        _of_verdict("Direction", direction_verdict(analysis)),
    ]
    terms = [PVALUES, *[reversal_note(pair)] * pair.flipped]
    if risk:
        verdict = words.effect_verdict(risk)
        held = f"{words.describe_holdings(risk.holdings)}, worth {words.worth(risk.holdings)}"
        detail = f"The example is {held}. {words.forecast_finding(risk)} {verdict.size}"
        findings.append(Finding("Risk", verdict.answer, verdict.finding, detail, _tone(verdict)))
        terms += [words.shortfall_meaning(risk), *caveats.basis(contents.study.data, risk)]
        terms.append("The risk figures were not backtested.")
    else:
        verdict = words.no_verdict(str(contents.portfolio))
        finding = verdict.finding if contents.has_own_holdings else "There are no risk figures."
        findings.append(Finding("Risk", verdict.answer, finding, verdict.size))
    title, facts = f"Asymmetry between {' and '.join(pair.names)}", {"Data": describe_pair(pair)}
    return Front(title, facts, (), (), findings, corners_chart(pair), terms)


def _of_verdict(topic: str, verdict: Verdict) -> Finding:
    pvalue = "" if verdict.pvalue is None else fmt.p_is(verdict.pvalue)
    detail = f"{verdict.size} {verdict.note}".strip()
    answer = "Found" if verdict.found else verdict.answer
    return Finding(topic, answer, verdict.finding, detail, _tone(verdict), pvalue)


def _tone(verdict: Verdict) -> Tone:
    return "found" if verdict.found else "plain"

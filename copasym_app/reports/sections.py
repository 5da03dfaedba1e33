"""The rest of the paper's body: where a portfolio's risk comes from, and how far it is proven."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from copasym_app.charts.holdings import pairs_matrix
from copasym_app.charts.portfolio import backtest_chart, replay_chart
from copasym_app.charts.style import Chart
from copasym_app.reports.contents import Contents
from copasym_app.reports.tables import record_table
from copasym_app.tables import Table
from copasym_app.tables.backtest import rules_table
from copasym_app.tables.portfolio import comparison_table
from copasym_app.wording.claims import counts_agree
from copasym_app.wording.counts import tail_counts_sentence
from copasym_app.wording.portfolio.backtest import backtest_verdict, rivals_findings
from copasym_app.wording.portfolio.currency import credit, exchange_rate_finding
from copasym_app.wording.portfolio.effect import TWIN
from copasym_app.wording.portfolio.pairs import featured_note, pairs_basis, pairs_finding
from copasym_app.wording.portfolio.replay import comparison_finding, replay_finding
from copasym_app.wording.portfolio.risk import shares_finding, sum_of
from copasym_app.wording.verdicts import tail_finding, tail_verdict
from copasym_core.workflow.portfolio.record import Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk

Parts = Sequence[Chart | Table | None]

_BREACH = (
    "A backtest makes each past forecast again from the data known at the time. A breach is a loss "
    "beyond that forecast's value at risk."
)


@dataclass(frozen=True)
class Section:
    heading: str
    # The first is its finding.
    sentences: Sequence[str] = ()
    parts: Parts = ()
    context: str = ""
    cautions: Sequence[str] = ()


def body(contents: Contents) -> list[Section]:
    """Empty where the pair leads, since its first page says all that a committee needs."""
    if not (risk := contents.leading):
        return []
    backtest = contents.backtest
    found = (
        Section("Where the risk comes from", [shares_finding(risk), TWIN]),
        *_pairs(contents),
        _currency(risk),
        _comparison(risk),
        Section("Past crises", [replay_finding(risk)], [replay_chart(risk)]),
        backtest and _backtest(backtest, risk.effect.confidence),
    )
    return [section for section in found if section]


def _pairs(contents: Contents) -> list[Section]:
    pairs, featured = contents.pairs, contents.featured
    if not (pairs and featured):
        return []
    if len(pairs.names) == 2:
        verdict = tail_verdict(featured)
        return [Section("The two holdings", [verdict.finding, verdict.size, verdict.note])]
    matrix = pairs_matrix(pairs, min(160 + 22 * len(pairs.names), 520))
    every = Section("Pairs of holdings", [pairs_finding(pairs), pairs_basis(pairs)], [matrix])
    # Alone, the pick of many pairs often passes its test by chance. That stays in the appendix.
    if not pairs.is_discovery(featured.pair.names):
        return [every]
    counts, side = featured.tail_ratio, featured.tail_side
    agree = counts_agree(counts.crashes, counts.rallies, side)
    told = tail_finding(featured), tail_counts_sentence(featured.pair, counts) if agree else ""
    return [every, Section("The pair that matters most", told, context=featured_note(pairs))]


def currency_finding(risk: PortfolioRisk) -> str:
    shown = partial(sum_of, holdings=risk.holdings)
    return exchange_rate_finding(risk.exchange_rate_part, risk.effect.es, shown)


def _currency(risk: PortfolioRisk) -> Section | None:
    if not (risk.conversion.rates and (finding := currency_finding(risk))):
        return None
    return Section("Exchange rates", [finding], context=credit(risk.conversion.rates.source))


def _comparison(risk: PortfolioRisk) -> Section | None:
    table = comparison_table(risk)
    return Section("Comparison", [comparison_finding(risk)], [table]) if table else None


def _backtest(backtest: Backtest, confidence: float) -> Section:
    verdict = backtest_verdict(backtest, confidence)
    sentences = verdict.finding, verdict.counts, " ".join(rivals_findings(backtest, confidence))
    parts = (
        backtest_chart(backtest),
        record_table(backtest, confidence),
        rules_table(backtest),
    )
    return Section("Backtest", sentences, parts, _BREACH)

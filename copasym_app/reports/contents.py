"""What the paper and the workbook are both made from, and the slow work that they share."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from copasym_app.tables import Table, evidence
from copasym_app.wording.cautions import cautions
from copasym_app.wording.links import read_periods
from copasym_app.wording.portfolio import risk as portfolio_words
from copasym_app.wording.portfolio.backtest import (
    backtest_cautions,
    backtest_verdict,
    rivals_findings,
)
from copasym_app.wording.portfolio.cautions import portfolio_cautions
from copasym_app.wording.verdicts import Verdict, direction_verdict, tail_verdict
from copasym_core.workflow.models.modelling import Modelling, RiskComparison
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.pair.over_time import PeriodComparison, compare_periods
from copasym_core.workflow.portfolio.record import Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.screening import ScreenResult
from copasym_core.workflow.study import Study

# Receives the stage in words, and the share of all the work that is done.
Stages = Callable[[str, float], None]


@dataclass(frozen=True, eq=False)
class Contents:
    study: Study
    analysis: Analysis
    models: Modelling
    # The portfolio's risk, or why there is none.
    portfolio: PortfolioRisk | str
    screen: ScreenResult | None = None

    def work_out(self, progress: Stages) -> None:
        """Each result is kept where it was computed, so a second document finds it done."""
        models, resampled, stopped = self.models, 0.0, threading.Event()

        def follow(share: float) -> None:
            nonlocal resampled
            resampled = share
            if stopped.is_set():
                raise CancelledError

        progress("Fitting models", 0.0)
        # The fits use one core, so the tests are resampled beside them.
        with ThreadPoolExecutor(1) as beside:
            tests = beside.submit(evidence.tail_evidence, self.analysis, True, follow)
            try:
                models.rows(lambda rows: progress("Fitting models", 0.5 * len(rows) / models.count))
                progress("Comparing their risk figures", 0.5)
                _ = self.model_risk
                while wait([tests], timeout=0.2).not_done:
                    progress("Resampling the tests", 0.55 + 0.35 * resampled)
            finally:
                # `progress` raises when the visitor leaves the page.
                stopped.set()
        tests.result()
        progress("Laying it out", 0.9)

    @property
    def risk(self) -> PortfolioRisk | None:
        return None if isinstance(self.portfolio, str) else self.portfolio

    @property
    def backtest(self) -> Backtest | None:
        return self.study.backtest_of(self.risk) if self.risk else None

    @property
    def model_risk(self) -> RiskComparison:
        return self.models.risk(self.study.risk)

    @cached_property
    def periods(self) -> PeriodComparison | None:
        """Only where two were chosen, and still fit the pair."""
        pair = self.analysis.pair
        with suppress(KeyError, ValueError):
            return compare_periods(pair, *read_periods(self.study.view["periods"], pair))
        return None

    def verdicts(self) -> list[Verdict]:
        portfolio = self.portfolio
        effect = (
            portfolio_words.no_verdict(portfolio)
            if isinstance(portfolio, str)
            else portfolio_words.effect_verdict(portfolio)
        )
        return [tail_verdict(self.analysis), direction_verdict(self.analysis), effect]

    def backtest_findings(self) -> list[str]:
        if not (backtest := self.backtest):
            return []
        confidence = self.analysis.confidence
        verdict = backtest_verdict(backtest, confidence)
        return [verdict.finding, verdict.counts, *rivals_findings(backtest, confidence)]

    def warnings(self) -> list[str]:
        """About the three findings, with the pair's first."""
        data, risk, backtest = self.study.data, self.risk, self.backtest
        found = cautions(data, self.analysis)
        found += portfolio_cautions(data, risk) if risk else []
        found += backtest_cautions(backtest) if backtest else []
        return list(dict.fromkeys(found))

    def evidence(self) -> list[Table]:
        analysis = self.analysis
        tails, direction = (
            gather(analysis, True)
            for gather in (evidence.tail_evidence, evidence.direction_evidence)
        )
        return [
            *evidence.evidence_tables(analysis, "Tail evidence", tails),
            *evidence.evidence_tables(analysis, "Direction evidence", direction),
        ]

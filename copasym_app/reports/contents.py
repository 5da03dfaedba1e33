"""What the paper and the workbook are both made from, and the slow work that they share."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from copasym_app.tables import Table, evidence
from copasym_app.wording.links import read_periods
from copasym_core.risk.shortfall import LEVEL
from copasym_core.workflow.models.holdings import risk_settings
from copasym_core.workflow.models.modelling import Modelling, RiskComparison
from copasym_core.workflow.pair import Pair, prepare_pair
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.pair.over_time import PeriodComparison, compare_periods
from copasym_core.workflow.portfolio.pairs import HeldPairs, held_pair, held_pairs
from copasym_core.workflow.portfolio.record import Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.screening import ScreenResult
from copasym_core.workflow.settings import RiskSettings
from copasym_core.workflow.study import Study

# Receives the stage in words, and the share of all the work that is done.
Stages = Callable[[str, float], None]

# Keys of a study's view: how its pair came about, and whether its paper has the slow evidence.
PAIR_SOURCE, FULL_PAPER = "pair", "full_report"


@dataclass(frozen=True, eq=False)
class Contents:
    """Nothing is computed until it is asked for, and nothing that was handed in is computed again.

    Attributes
    ----------
    study : Study
    portfolio : PortfolioRisk or str
        The portfolio's risk, or why there is none.
    own_pair : (Analysis, Modelling) or None
        The study's own pair, with any tests and fits that are done. It is passed over where
        another is featured.
    screen : ScreenResult or None
    """

    study: Study
    portfolio: PortfolioRisk | str
    own_pair: tuple[Analysis, Modelling] | None = None
    screen: ScreenResult | None = None

    @property
    def risk(self) -> PortfolioRisk | None:
        return None if isinstance(self.portfolio, str) else self.portfolio

    @property
    def backtest(self) -> Backtest | None:
        return self.study.backtest_of(self.risk) if self.risk else None

    @cached_property
    def has_own_holdings(self) -> bool:
        """A saved study also lists the example holdings that stand in where none were given."""
        study = self.study
        example = replace(study, holdings=None).held
        return study.holdings is not None and study.holdings != example

    @property
    def leading(self) -> PortfolioRisk | None:
        """The portfolio, where someone chose it or asked something of it. Else the pair leads."""
        options = self.study.options
        asked = options.horizon > 1, options.limit, options.currency, options.repairs
        wanted = any((self.has_own_holdings, self.backtest, self.study.compare, *asked))
        return self.risk if wanted else None

    @cached_property
    def pairs(self) -> HeldPairs | None:
        return held_pairs(self.leading) if self.leading else None

    @cached_property
    def featured(self) -> Analysis | None:
        """The held pair that matters most to the effect, on the portfolio's own series."""
        if not (self.pairs and self.pairs.featured):
            return None
        risk = self.pairs.risk
        pair = held_pair(risk.portfolio, self.pairs.featured)
        # A series that needed no conversion may not say which currency it is in.
        a, b = (replace(s, currency=risk.conversion.currency or s.currency) for s in pair.series)
        return Analysis(replace(pair, series=(a, b)))

    @property
    def features_a_pair(self) -> bool:
        """Whether the evidence is of the featured pair, since the user chose none."""
        return not chose_pair(self.study) and self.featured is not None

    @cached_property
    def _pair(self) -> tuple[Analysis, Modelling]:
        if self.featured and self.features_a_pair:
            same = self.own_pair and _same_rows(self.own_pair[0].pair, self.featured.pair)
            if not same:
                return self.featured, Modelling(self.featured.pair)
        if self.own_pair:
            return self.own_pair
        pair = prepare_pair(self.study.data, self.study.settings)
        return Analysis(pair), Modelling(pair)

    @property
    def analysis(self) -> Analysis:
        return self._pair[0]

    @property
    def models(self) -> Modelling:
        return self._pair[1]

    @property
    def full(self) -> bool:
        """Whether the paper has the resampled tests, which never change a verdict."""
        return self.study.view.get(FULL_PAPER) == str(True)

    @property
    def shows_models(self) -> bool:
        """Fits are slow. The paper has them if they are done, or a choice serves only them."""
        chosen, usual = self.study.risk, RiskSettings()
        for_models = chosen.model or chosen.crash != usual.crash
        weights = chosen.weights != usual.weights and (self.has_own_holdings or not self.risk)
        level = self.study.level != LEVEL and not self.risk
        return bool(self.full or for_models or weights or level or self.models.fitted)

    @property
    def model_study(self) -> Study:
        """The study as the fitted copulas take it: their pair, and amounts in one currency."""
        study = replace(self.study, settings=self.analysis.pair.settings)
        if self.features_a_pair:
            # A holding that has a proxy, or another currency, is no series of the data.
            study = replace(study, data=replace(study.data, series=self.analysis.pair.series))
        if study.risk.weights != RiskSettings().weights or not self.has_own_holdings:
            return replace(study, holdings=None)
        return replace(study, holdings=self.risk.holdings) if self.risk else study

    @cached_property
    def model_risk(self) -> RiskComparison:
        return self.models.preferred_risk(risk_settings(self.model_study))

    @cached_property
    def periods(self) -> PeriodComparison | None:
        """Only where two were chosen, and still fit the pair."""
        pair = self.analysis.pair
        with suppress(KeyError, ValueError):
            return compare_periods(pair, *read_periods(self.study.view["periods"], pair))
        return None

    def evidence(self, slow: bool) -> list[Table]:
        analysis = self.analysis
        tails, direction = (
            gather(analysis, slow)
            for gather in (evidence.tail_evidence, evidence.direction_evidence)
        )
        return [
            *evidence.evidence_tables(analysis, "Tail evidence", tails),
            *evidence.evidence_tables(analysis, "Direction evidence", direction),
        ]

    def work_out(self, progress: Stages, *, workbook: bool = False) -> None:
        """The slow steps of the paper, or of the workbook, which has every fit and test."""
        progress("Testing the pairs", 0.0)
        if workbook or self.shows_models:
            self._fit(progress, resample=workbook or self.full)
        progress("Laying it out", 0.9)

    def _fit(self, progress: Stages, resample: bool) -> None:
        models, resampled, stopped = self.models, 0.0, threading.Event()

        def follow(share: float) -> None:
            nonlocal resampled
            resampled = share
            if stopped.is_set():
                raise CancelledError

        progress("Fitting models", 0.0)
        # The fits use one core, so the tests are resampled beside them.
        with ThreadPoolExecutor(1) as beside:
            tests = beside.submit(evidence.tail_evidence, self.analysis, resample, follow)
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


def _same_rows(first: Pair, second: Pair) -> bool:
    alike = (first.names, first.flipped) == (second.names, second.flipped)
    ours, theirs = ([column.doubled for column in pair.ranks] for pair in (first, second))
    return alike and np.array_equal(ours, theirs)


def chose_pair(study: Study) -> bool:
    """A pair other than the data's first, or a setting that only a pair has, is a choice."""
    settings = study.settings
    if source := study.view.get(PAIR_SOURCE):
        return source == "chosen"
    other = settings.pair not in ((), tuple(study.data.default_pair))
    return other or bool(settings.lags) or (settings.flip, settings.calendar) != ("auto", "shared")

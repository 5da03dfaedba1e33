"""Portfolios in the shared cache. Other amounts of the same series are not filtered again."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import pandas as pd

from copasym_app.server import cache
from copasym_core.arrays import Progress
from copasym_core.margins.faults import Fault, find_faults
from copasym_core.workflow.portfolio.prepared import Portfolio, prepare_portfolio
from copasym_core.workflow.portfolio.risk import PortfolioRisk, assess
from copasym_core.workflow.study import Study
from copasym_data.holdings import HoldingError, Holdings
from copasym_data.holdings.history import check_holdable, overlap
from copasym_data.series import Series

# The portfolio that the dashboard opens on.
EXAMPLE = replace(Holdings.equal(("S&P 500", "NASDAQ", "WTI")), currency="USD")


def risk_of(study: Study, progress: Progress | None = None) -> PortfolioRisk:
    """The risk of the study's holdings, or of its pair, with the effect worked out."""
    risk = assessed(study, progress)
    _ = risk.effect
    return risk


def dates_of(study: Study) -> pd.Index:
    """The dates that the held series share in the base currency, whatever period is chosen."""
    given, options = study.given, study.options
    rates = given.rates and given.rates.fingerprint
    key = "dates", _key(given.series), given.holdings.quoted_in, options.currency, options.quoted_in

    def shared() -> pd.Index:
        series = given.converted(options, None).series
        check_holdable(series)
        return overlap({one.name: one.values.index for one in series}).dates

    return cache.remember((key, rates), shared)


def assessed(study: Study, progress: Progress | None = None) -> PortfolioRisk:
    """Filtered, with no forecast made yet."""
    given = replace(study.given, search=_faults)
    settings = study.settings.without_pair()
    rows = sum(len(one.values) for one in given.series)

    def filtered(series: Sequence[Series], leader: str) -> Portfolio | tuple[str, tuple[str, ...]]:
        try:
            return prepare_portfolio(series, settings, progress, leader=leader)
        except HoldingError as problem:
            # Remembered too, since finding it took as long as a success.
            return str(problem), problem.names

    def prepare(series: Sequence[Series], leader: str) -> Portfolio:
        key = "portfolio", _key(series), settings, leader
        portfolio = cache.remember(key, lambda: filtered(series, leader), rows)
        if isinstance(portfolio, tuple):
            raise HoldingError(*portfolio)
        return portfolio

    return cache.remember(
        ("portfolio risk", key_of(study)),
        lambda: assess(given, settings, study.level, study.options, prepare),
        # It keeps its portfolio alive, and so counts as much.
        rows,
    )


def key_of(study: Study) -> Hashable:
    """All that the portfolio's figures depend on."""
    inputs = _key(study.data.series), study.rates and study.rates.fingerprint
    holdings = study.held, study.compare
    return inputs, holdings, study.settings.without_pair(), study.level, study.options


def _faults(series: Sequence[Series]) -> tuple[Fault, ...]:
    return cache.remember(("faults", _key(series)), lambda: find_faults(series))


def _key(series: Sequence[Series]) -> Hashable:
    return tuple((one.fingerprint, one.kind_doubt, one.currency) for one in series)

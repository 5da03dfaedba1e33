"""Portfolios in the shared cache. Other amounts of the same series are not filtered again."""

from dataclasses import replace

from copasym_app.server import cache
from copasym_core.arrays import Progress
from copasym_core.workflow.portfolio.risk import Portfolio, PortfolioRisk, prepare_portfolio
from copasym_core.workflow.study import Study
from copasym_data.holdings import HoldingError

# A portfolio holds a few arrays for each series, where a pair's entry holds many.
_VALUES_PER_ROW = 2


def risk_of(study: Study, progress: Progress | None = None) -> PortfolioRisk:
    """The risk of the study's holdings, or of its pair, with the effect worked out."""
    holdings = study.held.matched(study.data)
    series = [study.data[name] for name in holdings.names]
    settings = replace(study.settings, pair=(), flip="auto")
    key = *((one.fingerprint, one.kind_doubt) for one in series), settings
    rows = sum(len(one.values) for one in series) // _VALUES_PER_ROW

    def prepare() -> Portfolio | tuple[str, tuple[str, ...]]:
        try:
            return prepare_portfolio(series, settings, progress)
        except HoldingError as problem:
            # Remembered too, since finding it took as long as a success.
            return str(problem), problem.names

    portfolio = cache.remember(("portfolio", key), prepare, rows)
    if isinstance(portfolio, tuple):
        raise HoldingError(*portfolio)
    risk = cache.remember(
        ("portfolio risk", key, holdings, study.level),
        lambda: PortfolioRisk(portfolio, holdings, study.level),
        # It keeps its portfolio alive, and so counts as much.
        rows,
    )
    _ = risk.effect
    return risk

"""A visitor's portfolio: the holdings as they were typed, their risk, and any backtest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from copasym_app.server import portfolio_cache
from copasym_app.ui import session, show
from copasym_app.ui.choices import within
from copasym_core.risk.shortfall import LEVEL as DEFAULT_LEVEL
from copasym_core.workflow.portfolio.options import PortfolioOptions
from copasym_core.workflow.portfolio.record import Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.study import Study
from copasym_data.currency.rates import Rates
from copasym_data.holdings import Holdings

LEVEL = within("book_level", DEFAULT_LEVEL, 0.5, 0.99999)


@dataclass(frozen=True)
class _Chosen:
    holdings: Holdings
    # The data that they were given for.
    fingerprint: str
    notes: tuple[str, ...]


def choose(holdings: Holdings | None, notes: Sequence[str] = ()) -> None:
    """With None, the portfolio follows the pair."""
    fingerprint = session.loaded().fingerprint
    session.kept()["holdings"] = holdings and _Chosen(holdings, fingerprint, tuple(notes))


def _chosen() -> _Chosen | None:
    """Holdings outlive their data where most of them are in the new data too."""
    chosen, data = session.kept().get("holdings"), session.loaded()
    if chosen is None or chosen.fingerprint == data.fingerprint:
        return chosen
    names, loaded = chosen.holdings.names, {name.casefold() for name in data.names}
    found = sum(name.casefold() in loaded for name in names)
    return chosen if found > len(names) / 2 else None


def notes() -> tuple[str, ...]:
    """What was assumed in reading the holdings."""
    chosen = _chosen()
    return chosen.notes if chosen else ()


def options() -> PortfolioOptions:
    return session.kept().get("options") or PortfolioOptions()


def set_options(**changes: Any) -> None:
    session.kept()["options"] = replace(options(), **changes)


def set_rates(rates: Rates | None) -> None:
    session.kept()["rates"] = rates


def set_compare(holdings: Holdings | None) -> None:
    session.kept()["compare"] = holdings


def study() -> Study:
    """The visitor's data, settings and portfolio. Nothing is computed."""
    chosen = _chosen()
    return Study(
        session.data(),
        session.settings(),
        session.risk_settings(),
        holdings=chosen.holdings if chosen else None,
        level=LEVEL.get(),
        backtest=session.kept().get("backtest"),
        options=options(),
        rates=session.kept().get("rates"),
        compare=session.kept().get("compare"),
    )


def current_risk() -> PortfolioRisk:
    """Raises CopasymError where the holdings cannot be used."""
    current = study()
    if len(current.held.names) <= 2:
        return portfolio_cache.risk_of(current)
    with show.progress("Filtering the holdings") as progress:
        return portfolio_cache.risk_of(current, progress)


def current_backtest(risk: PortfolioRisk) -> Backtest | None:
    """The last backtest, for as long as it is of this portfolio."""
    return study().backtest_of(risk)


def keep_backtest(backtest: Backtest | None) -> None:
    session.kept()["backtest"] = backtest

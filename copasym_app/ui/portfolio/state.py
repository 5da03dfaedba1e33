"""A visitor's portfolio: the holdings as they were typed, their risk, and any backtest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, get_args

from copasym_app.server import portfolio_cache
from copasym_app.server.portfolio_cache import EXAMPLE
from copasym_app.ui import session, show, undo
from copasym_app.ui.choices import Choice, one_of, within
from copasym_app.wording.portfolio.risk import describe_holdings
from copasym_core.risk.shortfall import LEVEL as DEFAULT_LEVEL
from copasym_core.workflow.portfolio.currency import REST, base_code
from copasym_core.workflow.portfolio.options import AUTO, NO_LEADER, PortfolioOptions, RiskModel
from copasym_core.workflow.portfolio.record import Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.study import Study
from copasym_data.currency.rates import Rates
from copasym_data.holdings import Holdings
from copasym_data.names import Names


def _horizon(text: str) -> int:
    given: Any = int(text) if text.removeprefix("-").isdigit() else text[:40]
    return PortfolioOptions(horizon=given).horizon


def _limit(text: str) -> str:
    """Money, or a share with its % sign."""
    given: Any = text[:40]
    PortfolioOptions(limit=given)
    return given


LEVEL = within("book_level", DEFAULT_LEVEL, 0.5, 0.99999)
HORIZON = Choice("horizon", 1, _horizon)
RISK_MODEL = one_of("risk_model", get_args(RiskModel))
LEADER = Choice("leader", AUTO, str)
LIMIT = Choice("limit", "", _limit)
CURRENCY = Choice("currency", "", lambda text: base_code(text[:40]))
IN_LINK: dict[str, Choice[Any]] = {
    choice.key: choice for choice in (HORIZON, RISK_MODEL, LEADER, LIMIT, CURRENCY)
}


@dataclass(frozen=True)
class _Chosen:
    holdings: Holdings
    # The data that they were given for.
    fingerprint: str
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _Decisions:
    """What the visitor has said of single series, and the fingerprint that each had then."""

    fingerprints: dict[str, str]
    quoted_in: tuple[tuple[str, str], ...] = ()
    repairs: tuple[tuple[str, str], ...] = ()
    kept: tuple[tuple[str, str], ...] = ()


def choose(holdings: Holdings | None, notes: Sequence[str] = ()) -> None:
    """With None, the portfolio follows the pair. Every change can be undone."""
    before = given()
    if holdings != before:
        undo.before_holdings_change(_named(before, holdings))
    fingerprint = session.loaded().fingerprint
    session.kept()["holdings"] = holdings and _Chosen(holdings, fingerprint, tuple(notes))
    if holdings is None and session.EXAMPLE.get():
        session.EXAMPLE.set("pair")


def _named(before: Holdings | None, after: Holdings | None) -> str:
    if before is None:
        return ""
    if after and after.names == before.names:
        return "the earlier amounts"
    return describe_holdings(before) if len(before.names) > 2 else "the earlier holdings"


def _chosen() -> _Chosen | None:
    """Holdings outlive their data where most of them are in the new data too."""
    chosen, data = session.kept().get("holdings"), session.loaded()
    if chosen is None or chosen.fingerprint == data.fingerprint:
        return chosen
    names, loaded = chosen.holdings.names, {name.casefold() for name in data.names}
    found = sum(name.casefold() in loaded for name in names)
    return chosen if found > len(names) / 2 else None


def has_own_holdings() -> bool:
    return _chosen() is not None


def given() -> Holdings | None:
    """The visitor's holdings, or the example's. None where the portfolio is the pair."""
    if chosen := _chosen():
        return chosen.holdings
    return EXAMPLE if session.EXAMPLE.get() == "oil" and not session.has_own_data() else None


def notes() -> tuple[str, ...]:
    """What was assumed in reading the holdings."""
    chosen = _chosen()
    return chosen.notes if chosen else ()


def options() -> PortfolioOptions:
    found = {name: choice.get() for name, choice in IN_LINK.items()}
    found["limit"] = found["limit"] or None
    # A leader that is no longer held would switch off the search for one.
    if found["leader"] not in (AUTO, NO_LEADER) and found["leader"] not in held_names():
        found["leader"] = AUTO
    return PortfolioOptions(**found, **_decisions())


def held_names() -> Sequence[str]:
    holdings = given()
    if holdings is None:
        return session.settings().pair
    return [name for name, x in holdings.renamed(Names(session.loaded().names)).positions if x]


def _fingerprints() -> dict[str, str]:
    return {one.name: one.fingerprint for one in session.loaded()}


def _decisions() -> dict[str, Any]:
    """Those about series that have not changed. Of any others, the page asks again."""
    made: _Decisions | None = session.kept().get("decisions")
    if made is None:
        return {}
    now = _fingerprints()
    holds = {name for name in now if now[name] == made.fingerprints.get(name)}
    if all(one.name in holds or one.currency for one in session.loaded()) and holds:
        holds.add(REST)
    return {
        field: [x for x in getattr(made, field) if x[0] in holds or now == made.fingerprints]
        for field in ("quoted_in", "repairs", "kept")
    }


def set_options(**changes: Any) -> None:
    chosen = replace(options(), **changes)
    for name, choice in IN_LINK.items():
        choice.set(_limit_text(chosen) if choice is LIMIT else getattr(chosen, name))
    decided = chosen.quoted_in, chosen.repairs, chosen.kept
    session.kept()["decisions"] = _Decisions(_fingerprints(), *decided) if any(decided) else None


def _limit_text(chosen: PortfolioOptions) -> str:
    if chosen.limit is None:
        return ""
    return f"{100 * chosen.limit:.15g}%" if chosen.limit_unit == "share" else f"{chosen.limit:.15g}"


def set_rates(rates: Rates | None, *, for_this_data: bool = False) -> None:
    session.kept()["rates"] = rates and (rates, for_this_data and session.loaded().fingerprint)


def _rates() -> Rates | None:
    rates, fingerprint = session.kept().get("rates") or (None, False)
    return rates if fingerprint in (False, session.loaded().fingerprint) else None


def set_compare(holdings: Holdings | None, notes: Sequence[str] = ()) -> None:
    fingerprint = session.loaded().fingerprint
    session.kept()["compare"] = holdings and _Chosen(holdings, fingerprint, tuple(notes))


def _second() -> _Chosen | None:
    """Second holdings outlive their data only where every one of them is in the new data."""
    chosen, data = session.kept().get("compare"), session.loaded()
    if chosen is None or chosen.fingerprint == data.fingerprint:
        return chosen
    needed = {dict(chosen.holdings.proxies).get(name, name) for name in chosen.holdings.names}
    return chosen if needed <= set(data.names) else None


def compare_notes() -> tuple[str, ...]:
    second = _second()
    return second.notes if second else ()


def study() -> Study:
    """The visitor's data, settings and portfolio. Nothing is computed."""
    second = _second()
    return Study(
        session.data(),
        session.settings(),
        session.risk_settings(),
        holdings=given(),
        level=LEVEL.get(),
        backtest=session.kept().get("backtest"),
        options=options(),
        rates=_rates(),
        compare=second.holdings if second else None,
    )


def current_risk() -> PortfolioRisk:
    """Raises CopasymError where the holdings cannot be used."""
    current = study()
    if len(current.held.names) <= 3:
        return portfolio_cache.risk_of(current)
    with show.progress("Filtering the holdings") as progress:
        return portfolio_cache.risk_of(current, progress)


def current_backtest(risk: PortfolioRisk) -> Backtest | None:
    """The last backtest, for as long as it is of this portfolio."""
    return study().backtest_of(risk)


def keep_backtest(backtest: Backtest | None) -> None:
    session.kept()["backtest"] = backtest

"""From a script's data and holdings to their risk."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import pandas as pd

from copasym_core.arrays import Progress
from copasym_core.risk.shortfall import LEVEL, check_level
from copasym_core.workflow.portfolio.currency import checked_quotes
from copasym_core.workflow.portfolio.faults import chosen_repairs, repairable
from copasym_core.workflow.portfolio.given import Given
from copasym_core.workflow.portfolio.options import AUTO, NO_LEADER, PortfolioOptions, RiskModel
from copasym_core.workflow.portfolio.prepared import prepare_portfolio
from copasym_core.workflow.portfolio.risk import PortfolioRisk, assess
from copasym_core.workflow.settings import Settings
from copasym_data.currency.own import read_rates
from copasym_data.currency.rates import Rates
from copasym_data.holdings import Holdings
from copasym_data.names import find_name
from copasym_data.series import Dataset, as_dataset


def portfolio_risk(
    data: Dataset | pd.DataFrame,
    holdings: Holdings | Mapping[str, float],
    settings: Settings | None = None,
    *,
    level: float = LEVEL,
    horizon: int = 1,
    risk_model: RiskModel = "adaptive",
    leader: str = AUTO,
    limit: float | str | None = None,
    compare: Holdings | Mapping[str, float] | None = None,
    currency: str | None = None,
    quoted_in: Mapping[str, str] | str | None = None,
    rates: Rates | Dataset | pd.DataFrame | str | PathLike[str] | None = None,
    repair: bool | Sequence[str] = False,
    skip_unknown: bool = False,
    progress: Progress | None = None,
) -> PortfolioRisk:
    """Forecast a portfolio's VaR and expected shortfall, and what tail asymmetry adds to them.

    Parameters
    ----------
    data : Dataset or DataFrame
        Prices or simple returns.
    holdings : Holdings or mapping
        The amount in each series, negative for a short.
    settings : Settings, optional
        The dates, frequency, filter, confidence and seed. A portfolio has no lags and one calendar.
    level : float
        Of VaR and expected shortfall.
    horizon : int
        The periods over which the positions are bought and held, from 1 to 60.
    risk_model : "adaptive" or "plain"
        "adaptive" follows changing correlation too, and allows for markets' closing times.
    leader : str
        The holding whose last move enters the others' means, "none", or "auto" to find it.
    limit : float or str, optional
        A risk limit: money, or a share of the portfolio such as "20%".
    compare : Holdings or mapping, optional
        A benchmark or a proposed portfolio, for `comparison`.
    currency : str, optional
        The base currency, such as "EUR". By default each return is in its series' own.
    quoted_in : mapping or str, optional
        Each series' currency, or one code for all that have none.
    rates : Rates, Dataset, DataFrame or path, optional
        Your own exchange rates. By default the ECB's.
    repair : bool or sequence of str
        Repair every suspect price, or those named as "NAME:DATE".
    skip_unknown : bool
        Leave out holdings that have no prices, where they would be refused.
    progress : callable, optional
        Receives the share of the work done.

    Returns
    -------
    PortfolioRisk
        With the `effect`, `figures`, `shares`, `replay` and `comparison`.

    References
    ----------
    Barone-Adesi, Giannopoulos and Vosper (1999), Journal of Futures Markets.

    Examples
    --------
    >>> from copasym_core import load_sample, portfolio_risk
    >>> portfolio_risk(load_sample(), {"S&P 500": 900, "VIX": 100}).effect.upper < 0
    True
    """
    data = as_dataset(data)
    held = Holdings.of(holdings).matched(data, skip_unknown=skip_unknown)
    second = None if compare is None else Holdings.of(compare)
    given = Given(
        data,
        held,
        rates if rates is None or isinstance(rates, Rates) else read_rates(rates),
        second and second.matched(data, skip_unknown=skip_unknown, least=1),
    )
    options = with_typed(
        PortfolioOptions(risk_model, horizon, currency=currency or ""), held, leader, limit
    )
    names = list(dict.fromkeys([*data.names, *held.names]))
    options = replace(options, quoted_in=checked_quotes(quoted_in or {}, names))
    if repair:
        options = replace(options, repairs=chosen_repairs(repair, *repairable(given)))
    return risk_of(given, settings or Settings(), level, options, progress)


def with_typed(
    options: PortfolioOptions, holdings: Holdings, leader: str | None, limit: Any
) -> PortfolioOptions:
    """The options with a leader and a limit as a person types them."""
    if leader:
        name = leader if leader in (AUTO, NO_LEADER) else find_name(leader, holdings.names)
        options = replace(options, leader=name)
    if limit is not None:
        options = replace(options, limit=limit, limit_unit="money")
        # Beside holdings in shares, 0.2 is one too.
        if holdings.unit == "share" and (options.limit or 0) <= 1:
            options = replace(options, limit_unit="share")
    return options


def risk_of(
    given: Given,
    settings: Settings,
    level: float,
    options: PortfolioOptions,
    progress: Progress | None = None,
) -> PortfolioRisk:
    check_level(level)
    return assess(
        given,
        settings,
        level,
        options,
        lambda series, leader: prepare_portfolio(series, settings, progress, leader=leader),
    )


# As released.
book_risk = portfolio_risk

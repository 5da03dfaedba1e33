"""The steps that `risk` and `report` share: from flags to a portfolio's risk and backtest."""

from argparse import Namespace
from dataclasses import replace
from functools import partial

from copasym_app.cli import prices, terminal
from copasym_app.cli.holdings import read_given
from copasym_app.wording.portfolio.backtest import backtest_cautions
from copasym_app.wording.portfolio.cautions import (
    plain_model_note,
    portfolio_cautions,
    saved_effect_caution,
)
from copasym_app.wording.portfolio.faults import fault_cautions
from copasym_app.wording.portfolio.risk import period, sum_of
from copasym_core.arrays import Progress
from copasym_core.errors import CopasymError
from copasym_core.workflow.portfolio.api import with_typed
from copasym_core.workflow.portfolio.backtest import backtest_portfolio
from copasym_core.workflow.portfolio.options import RISK_PRESETS
from copasym_core.workflow.portfolio.record import Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.study import Study
from copasym_data.holdings import HoldingError, quoted


def with_options(args: Namespace, study: Study) -> tuple[Study, list[str]]:
    """The study, which has its holdings, with every flag of the forecast. Also notes on them."""
    options, level, notes = study.options, study.level, list[str]()
    horizon = options.horizon
    if args.risk_preset:
        horizon, level = RISK_PRESETS[args.risk_preset]
    options = replace(
        options,
        risk_model=args.risk_model or options.risk_model,
        horizon=horizon if args.horizon is None else args.horizon,
    )
    if args.leader or args.limit:
        options = with_typed(options, study.held.matched(study.data), args.leader, args.limit)
    if args.compare:
        second, notes = read_given(args.compare, study.data, skip_unknown=args.skip_unknown)
        study = replace(study, compare=second)
    study = replace(study, options=options, level=level if args.level is None else args.level)
    return prices.with_repairs(args, prices.with_currency(args, study)), notes


def assess(args: Namespace, study: Study) -> tuple[PortfolioRisk, Backtest | None]:
    """The study's portfolio, with its saved backtest, or a new one where --backtest asks for it."""
    tick = terminal.Ticker()

    def stage(name: str) -> Progress:
        return lambda share: tick(f"{name}, in percent", int(100 * share), 100)

    try:
        risk = study.portfolio_risk(stage("Filtering"))
        _ = risk.effect, risk.comparison
        if args.backtest:
            return risk, backtest_portfolio(risk, progress=stage("Backtest"))
    except HoldingError as problem:
        if not 0 < len(problem.names) <= len(study.held.names) - 2:
            raise
        raise CopasymError(
            f"{problem} To leave out {quoted(problem.names)}, name the others in --hold or "
            "--holdings."
        ) from None
    return risk, study.backtest_of(risk)


def warnings_of(
    args: Namespace, study: Study, risk: PortfolioRisk, backtest: Backtest | None
) -> list[str]:
    plain = "" if args.risk_model else plain_model_note(risk)
    unit = period(risk.portfolio)
    days = f"The preset counts days, and each of these rows is a {unit}. Use daily returns."
    return [
        *([days] if args.risk_preset and args.horizon is None and unit != "day" else []),
        *fault_cautions(risk.price_check, partial(sum_of, holdings=risk.holdings), flags=True),
        *([f"{plain} Pass --risk-model adaptive for it."] if plain else []),
        *saved_effect_caution(study, risk),
        *portfolio_cautions(study.data, risk),
        *(backtest_cautions(backtest) if backtest else []),
    ]

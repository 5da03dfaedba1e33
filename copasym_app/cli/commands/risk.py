"""`copasym risk`: what asymmetry does to a portfolio, and whether the models would have held."""

from argparse import Namespace
from dataclasses import replace

import pandas as pd

from copasym_app.cli import inputs, outputs, records, terminal
from copasym_app.cli.records import Record, fields_of
from copasym_app.tables import portfolio as tables
from copasym_app.wording.portfolio import risk as words
from copasym_app.wording.portfolio.backtest import (
    backtest_cautions,
    backtest_finding,
    breaches_finding,
)
from copasym_core import __version__
from copasym_core.arrays import Progress
from copasym_core.errors import CopasymError
from copasym_core.workflow.portfolio.backtest import Backtest, backtest_portfolio
from copasym_core.workflow.portfolio.risk import PortfolioRisk, portfolio_risk
from copasym_core.workflow.study import Study, save_study
from copasym_data.holdings import HoldingError, Holdings, pair_holdings, quoted
from copasym_data.holdings.reading import read_holdings, typed_holdings
from copasym_data.reader import load_files
from copasym_data.sample import load_sample


def run(args: Namespace) -> None:
    outputs.check_targets(args, args.save_study)
    # --level is the portfolio's here, and not that of the pair's models.
    study = inputs.gather(Namespace(**vars(args) | {"level": None}))
    study, notes = with_holdings(args, study)
    level = study.level if args.level is None else args.level
    study = replace(study, holdings=study.holdings or _default(args, study), level=level)
    risk, backtest = assess(args, study)
    warnings = [
        *notes,
        *words.saved_effect_caution(study, risk),
        *words.portfolio_cautions(study.data, risk),
        *(backtest_cautions(backtest) if backtest else []),
    ]
    saved = replace(study.with_portfolio(risk, backtest), version=__version__)
    if args.save_study:
        outputs.write(args.save_study, save_study(saved))
    terminal.warn(warnings)
    if args.json:
        print(records.dumps(risk_record(risk, backtest) | {"warnings": warnings}))
    else:
        _describe(risk, backtest)


def with_holdings(args: Namespace, study: Study) -> tuple[Study, list[str]]:
    """The study with the holdings of --hold or --holdings, if any, and notes on reading them."""
    if args.hold and args.holdings:
        raise CopasymError("Give the holdings by --hold or by --holdings, not by both.")
    if args.holdings:
        content = load_files([args.holdings])[0][1]
        try:
            read = read_holdings(content, study.data.names)
        except CopasymError as problem:
            raise CopasymError(f"{args.holdings}: {problem}") from None
    elif args.hold:
        read = typed_holdings(args.hold)
    else:
        return study, []
    notes = [*read.notes, *words.zeros_note(read.holdings)]
    return replace(study, holdings=read.holdings.matched(study.data)), notes


def _default(args: Namespace, study: Study) -> Holdings:
    """Every series in equal parts. The sample is no portfolio, and has its hedge."""
    given = args.files or args.ticker
    if not given or study.data.fingerprint == load_sample().fingerprint:
        return pair_holdings(study.data, study.settings.pair)
    return Holdings.equal(study.data.names)


def assess(args: Namespace, study: Study) -> tuple[PortfolioRisk, Backtest | None]:
    """The study's portfolio, with its saved backtest, or a new one where --backtest asks for it."""
    tick = terminal.Ticker()

    def stage(name: str) -> Progress:
        return lambda share: tick(f"{name}, in percent", int(100 * share), 100)

    try:
        risk = portfolio_risk(
            study.data, study.held, study.settings, level=study.level, progress=stage("Filtering")
        )
        _ = risk.effect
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


def _describe(risk: PortfolioRisk, backtest: Backtest | None) -> None:
    verdict = words.effect_verdict(risk)
    terminal.say(words.describe_portfolio(risk))
    terminal.say(verdict.finding, verdict.size, words.shortfall_meaning(risk))
    for table in (tables.figures_table, tables.shares_table, tables.worst_days_table):
        terminal.table(table(risk))
    name = risk.shares["es"].idxmax()
    terminal.say(words.stress_finding(risk, name, risk.stress(name)))
    if backtest:
        confidence = risk.effect.confidence
        terminal.say(backtest_finding(backtest, confidence), breaches_finding(backtest, confidence))
        terminal.table(tables.backtest_table(backtest))


def risk_record(risk: PortfolioRisk, backtest: Backtest | None) -> Record:
    """Losses are in the units of the holdings: money, or fractions of the portfolio."""
    dates, worst = _labels(risk.portfolio.scenarios.index), risk.worst_days()
    return {
        "holdings": dict(risk.holdings.positions),
        "unit": risk.holdings.unit,
        "level": risk.level,
        "n": len(dates),
        "first_date": dates[0],
        "last_date": dates[-1],
        "effect": risk.effect,
        "figures": risk.figures.to_dict("index"),
        "shares": risk.shares.to_dict("index"),
        "worst_days": worst.assign(date=_labels(worst.index)).to_dict("records"),
        "backtest": backtest and _backtest_record(backtest),
        "settings": risk.portfolio.settings,
        "version": __version__,
    }


def _backtest_record(backtest: Backtest) -> Record:
    forecasts = backtest.forecasts
    models = {
        model: {
            "var": forecasts[f"{model}_var"].tolist(),
            "es": forecasts[f"{model}_es"].tolist(),
            **fields_of(score.coverage, "zone"),
            **fields_of(score, "coverage", "basel"),
            "basel": {"breaches": score.basel.breaches, "zone": score.basel.zone},
        }
        for model, score in backtest.scores.items()
    }
    losses = forecasts["loss"].tolist()
    return {"dates": _labels(forecasts.index), "losses": losses, "models": models}


def _labels(index: pd.Index) -> list[str] | list[int]:
    """Dates, with their times where they have any, or row numbers from 1."""
    if isinstance(index, pd.DatetimeIndex):
        return index.strftime("%Y-%m-%d" if index.is_normalized else "%Y-%m-%dT%H:%M:%S").tolist()
    return (index + 1).tolist()

"""`copasym risk`: a portfolio's forecast, what asymmetry does to it, and whether it held."""

from argparse import Namespace
from dataclasses import replace
from functools import partial

from copasym_app.cli import inputs, outputs, records, terminal
from copasym_app.cli.holdings import with_holdings
from copasym_app.cli.portfolio import assess, warnings_of, with_options
from copasym_app.cli.risk_records import risk_record
from copasym_app.tables import portfolio as tables
from copasym_app.tables.backtest import backtest_table, breaches_table, rules_table
from copasym_app.wording.cautions import period_caution
from copasym_app.wording.portfolio import risk as words
from copasym_app.wording.portfolio.backtest import backtest_verdict, rivals_findings, rules_finding
from copasym_app.wording.portfolio.currency import exchange_rate_finding
from copasym_app.wording.portfolio.replay import comparison_finding, replay_finding
from copasym_core import __version__
from copasym_core.workflow.portfolio.record import Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.study import Study, save_study
from copasym_data.holdings import Holdings, pair_holdings
from copasym_data.sample import load_sample


def run(args: Namespace) -> None:
    outputs.check_targets(args, args.save_study)
    # --level is the portfolio's here, and not that of the pair's models.
    study = inputs.gather(Namespace(**vars(args) | {"level": None}))
    study, notes = with_holdings(args, study)
    study, more = with_options(
        args, replace(study, holdings=study.holdings or _default(args, study))
    )
    risk, backtest = assess(args, study)
    warnings = [*notes, *more, *period_caution(study), *warnings_of(args, study, risk, backtest)]
    if args.save_study:
        saved = replace(study.with_portfolio(risk, backtest), version=__version__)
        outputs.write(args.save_study, save_study(saved))
    terminal.warn(warnings)
    if args.json:
        print(records.dumps(risk_record(risk, backtest) | {"warnings": warnings}))
        return
    _describe(risk)
    if backtest:
        _describe_backtest(risk, backtest)
    terminal.say(words.describe_model(risk))


def _default(args: Namespace, study: Study) -> Holdings:
    """Every series in equal parts. The sample is no portfolio, and has its hedge."""
    given = args.files or args.ticker
    if not given or study.data.fingerprint == load_sample().fingerprint:
        return pair_holdings(study.data, study.settings.pair)
    return Holdings.equal(study.data.names)


def _say(*sentences: str) -> None:
    if any(sentences):
        terminal.say(*filter(None, sentences))


def _describe(risk: PortfolioRisk) -> None:
    verdict, shown = words.effect_verdict(risk), partial(words.sum_of, holdings=risk.holdings)
    _say(words.describe_portfolio(risk))
    _say(words.forecast_finding(risk), words.limit_finding(risk), *words.forecast_basis(risk))
    _say(verdict.finding, verdict.size, words.shortfall_meaning(risk))
    _say(exchange_rate_finding(risk.exchange_rate_part, risk.effect.es, shown))
    for table in (
        tables.figures_table(risk),
        tables.shares_table(risk),
        *tables.input_tables(risk),
    ):
        terminal.table(table)
    _say(replay_finding(risk))
    terminal.table(tables.replay_table(risk))
    terminal.table(tables.worst_days_table(risk))
    name = risk.shares["es"].idxmax()
    _say(words.stress_finding(risk, name, risk.stress(name)))
    if comparison := tables.comparison_table(risk):
        _say(comparison_finding(risk))
        terminal.table(comparison)


def _describe_backtest(risk: PortfolioRisk, backtest: Backtest) -> None:
    confidence = risk.effect.confidence
    verdict = backtest_verdict(backtest, confidence)
    _say(verdict.finding, verdict.counts, *rivals_findings(backtest, confidence))
    terminal.table(backtest_table(backtest))
    _say(rules_finding(backtest))
    for table in (rules_table(backtest), breaches_table(backtest, risk.holdings)):
        if table and len(table.frame):
            terminal.table(table)

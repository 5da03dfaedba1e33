"""`copasym report`: the committee's paper and the workbook."""

from argparse import Namespace
from dataclasses import replace

from copasym_app.cli import outputs, records, terminal
from copasym_app.cli.holdings import with_holdings
from copasym_app.cli.portfolio import assess, warnings_of, with_options
from copasym_app.cli.steps import finish, prepare
from copasym_app.reports.contents import Contents
from copasym_app.reports.paper import paper
from copasym_app.reports.workbook import workbook
from copasym_core.errors import CopasymError
from copasym_core.workflow.models.modelling import Modelling
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.screening import screen
from copasym_core.workflow.study import Study


def run(args: Namespace) -> None:
    study, analysis = prepare(args, args.output, args.workbook)
    given = {name: getattr(args, name) for name in ("title", "author", "comment")}
    cover = study.cover | {name: text for name, text in given.items() if text is not None}
    study, portfolio, notes = _with_portfolio(args, replace(study, cover=cover))
    tick, pairs = terminal.Ticker(), None
    if args.screen:
        pairs = screen(study.data, replace(study.settings, pair=(), flip="auto"), progress=tick)
    contents = Contents(study, analysis, Modelling(analysis.pair), portfolio, pairs)
    contents.work_out(lambda stage, share: tick(f"{stage}, percent done", int(100 * share), 100))
    outputs.write(args.output, paper(contents))
    if args.workbook:
        outputs.write(args.workbook, workbook(contents))
    warnings = finish(args, study, analysis)
    more = [text for text in (*notes, *contents.warnings()) if text not in warnings]
    terminal.warn(more)
    if args.json:
        print(records.dumps({"report": str(args.output), "warnings": warnings + more}))
    else:
        print(terminal.printable(f"Wrote {args.output}"))


def _with_portfolio(args: Namespace, study: Study) -> tuple[Study, PortfolioRisk | str, list[str]]:
    study, notes = with_holdings(args, study)
    study, more = with_options(args, study)
    try:
        risk, backtest = assess(args, study)
    except CopasymError as problem:
        if (
            args.hold
            or args.holdings
            or args.backtest
            or args.horizon
            or args.currency
            or args.compare
        ):
            raise
        # A pair of yields is no portfolio, and still gets its paper.
        return study, str(problem), notes
    saved = study.with_portfolio(risk, backtest)
    # Where no holdings were given, a saved study goes on following its pair.
    return (
        replace(saved, holdings=study.holdings),
        risk,
        notes + more + warnings_of(args, study, risk, backtest),
    )

"""`copasym report`: the committee's paper and the workbook."""

from argparse import Namespace
from dataclasses import replace

from copasym_app.cli import inputs, outputs, records, terminal
from copasym_app.cli.holdings import with_holdings
from copasym_app.cli.portfolio import assess, warnings_of, with_options
from copasym_app.reports.caveats import pair_warnings
from copasym_app.reports.contents import FULL_PAPER, PAIR_SOURCE, Contents
from copasym_app.reports.paper import paper
from copasym_app.reports.workbook import workbook
from copasym_app.wording.cautions import period_caution, study_caution
from copasym_core import __version__
from copasym_core.errors import CopasymError
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.screening import screen
from copasym_core.workflow.study import Study, headline_numbers, save_study

# Each asks something of a portfolio, so that a paper without one would be no answer.
PORTFOLIO_FLAGS = (
    *("hold", "holdings", "skip_unknown", "proxy", "compare", "currency", "quoted_in", "rates"),
    *("horizon", "risk_preset", "risk_model", "leader", "limit", "backtest"),
)
# Given without a value, these mean "all".
BARE_FLAGS = "repair", "keep"


def run(args: Namespace) -> None:
    outputs.check_targets(args, args.save_study, args.output, args.workbook)
    study, portfolio, warnings = _with_portfolio(args, _with_choices(args, inputs.gather(args)))
    tick, pairs = terminal.Ticker(), None
    if args.screen:
        pairs = screen(study.data, study.settings.without_pair(), progress=tick)
    contents = Contents(study, portfolio, screen=pairs)

    def progress(stage: str, share: float) -> None:
        tick(f"{stage}, percent done", int(100 * share), 100)

    # The paper is made first, so that the workbook's fits do not change it.
    contents.work_out(progress)
    files = {args.output: paper(contents)}
    if args.workbook:
        contents.work_out(progress, workbook=True)
        files[args.workbook] = workbook(contents)
    if not contents.features_a_pair:
        warnings += study_caution(study, contents.analysis)
        study = replace(study, numbers=headline_numbers(contents.analysis))
    if args.save_study:
        files[args.save_study] = save_study(replace(study, version=__version__))
    for path, content in files.items():
        outputs.write(path, content)
    warnings = list(dict.fromkeys(period_caution(study) + warnings + pair_warnings(contents)))
    terminal.warn(warnings)
    if args.json:
        print(records.dumps({"report": str(args.output), "warnings": warnings}))
    else:
        print(terminal.printable(f"Wrote {args.output}"))


def _with_choices(args: Namespace, study: Study) -> Study:
    """What shapes the paper goes into the study, which then gives the same paper again."""
    given = {name: getattr(args, name) for name in ("title", "author", "comment")}
    cover = study.cover | {name: text for name, text in given.items() if text is not None}
    view = study.view | ({FULL_PAPER: str(True)} if args.all else {})
    if args.pair or args.lag or args.flip or args.calendar:
        view[PAIR_SOURCE] = "chosen"
    return replace(study, cover=cover, view=view)


def _with_portfolio(args: Namespace, study: Study) -> tuple[Study, PortfolioRisk | str, list[str]]:
    study, notes = with_holdings(args, study)
    study, more = with_options(args, study)
    try:
        risk, backtest = assess(args, study)
    except CopasymError as problem:
        bare = any(getattr(args, flag) is not None for flag in BARE_FLAGS)
        if bare or any(getattr(args, flag) for flag in PORTFOLIO_FLAGS):
            raise
        # A pair of yields is no portfolio, and still gets its paper.
        return study, str(problem), [f"The paper has no risk figures. {problem}"]
    warnings = [*notes, *more, *warnings_of(args, study, risk, backtest)]
    # Where no holdings were given, a saved study goes on following its pair.
    saved = study.with_portfolio(risk, backtest)
    return saved if study.holdings else replace(saved, holdings=None), risk, warnings

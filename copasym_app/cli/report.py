"""`copasym report`: the committee's paper and the workbook."""

from argparse import Namespace

from copasym_app.cli import inputs, records, terminal
from copasym_app.cli.steps import finish, prepare
from copasym_app.reports import documents
from copasym_core.workflow.modelling import Modelling


def run(args: Namespace) -> None:
    for path in (args.output, args.workbook):
        inputs.check_target(path, args)
    study, analysis = prepare(args)
    models, tick = Modelling(analysis.pair), terminal.Ticker()
    models.rows(lambda rows: tick("Fitting models", len(rows), models.count))
    inputs.write(args.output, documents.report(study, analysis, models))
    if args.workbook:
        inputs.write(args.workbook, documents.workbook(study, analysis, models))
    warnings = finish(args, study, analysis)
    if args.json:
        print(records.dumps({"report": str(args.output), "warnings": warnings}))
    else:
        print(f"Wrote {args.output}")

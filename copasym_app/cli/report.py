"""`copasym report`: the committee's paper and the workbook."""

from argparse import Namespace

from copasym_app.cli import outputs, records, terminal
from copasym_app.cli.steps import finish, prepare
from copasym_app.reports import documents
from copasym_core.workflow.modelling import Modelling


def run(args: Namespace) -> None:
    study, analysis = prepare(args, args.output, args.workbook)
    models, tick = Modelling(analysis.pair), terminal.Ticker()
    models.rows(lambda rows: tick("Fitting models", len(rows), models.count))
    outputs.write(args.output, documents.report(study, analysis, models))
    if args.workbook:
        outputs.write(args.workbook, documents.workbook(study, analysis, models))
    warnings = finish(args, study, analysis)
    if args.json:
        print(records.dumps({"report": str(args.output), "warnings": warnings}))
    else:
        print(f"Wrote {args.output}")

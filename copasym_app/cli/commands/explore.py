"""`copasym explore`: the Explore view of one pair, as an HTML file."""

from argparse import Namespace

from copasym_app.cli import outputs, records, terminal
from copasym_app.cli.steps import finish, prepare
from copasym_app.explore.document import view_of


def run(args: Namespace) -> None:
    study, analysis = prepare(args, args.output)
    outputs.write(args.output, view_of(study, analysis, args.pin).to_html().encode())
    warnings = finish(args, study, analysis)
    if args.json:
        print(records.dumps({"view": str(args.output), "warnings": warnings}))
    else:
        print(terminal.printable(f"Wrote {args.output}"))

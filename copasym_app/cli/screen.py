"""`copasym screen`: every pair at once."""

from argparse import Namespace
from dataclasses import replace

from copasym_app.cli import inputs, records, terminal
from copasym_app.cli.records import Record
from copasym_app.reports import exports
from copasym_app.tables import Table
from copasym_app.tables import screen as screen_tables
from copasym_app.wording.screen import describe_settings, screen_finding
from copasym_core import __version__
from copasym_core.errors import CopasymError
from copasym_core.workflow import screening
from copasym_core.workflow.screening import ScreenResult

_SHOWN_PAIRS = 40


def run(args: Namespace) -> None:
    output = args.output
    for path in (output, args.checkpoint):
        inputs.check_target(path, args)
    if output and output.suffix.lower() not in (".csv", ".xlsx", ".json"):
        raise CopasymError(f"{output} has no known ending. Use .csv, .xlsx or .json.")
    study = inputs.gather(args)
    checkpoint = args.checkpoint or (output and output.with_name(f"{output.name}.partial"))
    options = screening.ScreenOptions(args.against, args.u, tuple(dict.fromkeys(args.test)))
    job = screening.ScreenJob(study.data, replace(study.settings, pair=()), options, checkpoint)
    if job.rows:
        terminal.status(
            f"Resuming: {len(job.rows):,} of {len(job.pairs):,} pairs are already done."
        )
    job.run(scheduler=args.scheduler, progress=terminal.Ticker())
    result = job.result()
    if result.table.empty:
        raise CopasymError(f"No pair could be tested. {result.failed['error'][0]}")
    table, tally, failed = (
        make(result)
        for make in (
            screen_tables.screen_table,
            screen_tables.tally_table,
            screen_tables.failed_table,
        )
    )
    if output:
        writers = {
            ".csv": lambda: exports.to_csv(table),
            ".xlsx": lambda: exports.to_workbook([table, tally, failed]),
            ".json": lambda: records.dumps(screen_record(result)).encode(),
        }
        inputs.write(output, writers[output.suffix.lower()]())
        if not args.checkpoint:
            checkpoint.unlink()
    terminal.warn(study.data.warnings)
    terminal.warn(f"{x} and {y} were not tested: {why}" for x, y, why in result.failed.to_numpy())
    if args.json:
        print(records.dumps(screen_record(result)))
        return
    terminal.say(screen_finding(result), describe_settings(study.settings))
    terminal.table(tally)
    more = (
        f" These are the {_SHOWN_PAIRS} strongest; -o or --json gives all."
        if len(table.frame) > _SHOWN_PAIRS
        else ""
    )
    terminal.table(Table("Pairs", table.frame.head(_SHOWN_PAIRS), table.formats, table.note + more))


def screen_record(result: ScreenResult) -> Record:
    def entry(row: Record) -> Record:
        def tested(test: str) -> Record:
            return {"pvalue": row[f"{test}_p"], "qvalue": row[f"{test}_q"]}

        further: Record = {
            test: {
                "statistic": row[test],
                **tested(test),
                "fine_pvalue": row[f"{test}_fine"],
                "n_resamples": row[f"{test}_resamples"],
            }
            for test in result.options.tests
        }
        return {key: row[key] for key in ("x", "y", "n", "kendall_tau", "flipped", "caution")} | {
            "coskewness": {
                "estimate": row["coskewness"],
                "stderr": row["coskewness_stderr"],
                **tested("coskewness"),
            },
            "tail": {
                "u": result.options.u,
                **{key: row[key] for key in ("alpha", "crashes", "rallies")},
                **tested("tail"),
            },
            **further,
        }

    return {
        "pairs": [entry(row) for row in result.table.to_dict("records")],
        "failed": result.failed.to_dict("records"),
        "summary": {test: result.tally(test) for test in result.tests},
        "version": __version__,
    }

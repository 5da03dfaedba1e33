"""`copasym screen`: every pair at once."""

import json
from argparse import Namespace
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from copasym_app.cli import inputs, outputs, terminal
from copasym_app.cli.records import Record
from copasym_app.reports import exports
from copasym_app.tables.screen import failed_table, screen_table, tally_table, verdict_table
from copasym_app.wording.screen import (
    SUPPORTING_COLUMNS,
    describe_screen_filters,
    describe_settings,
    screen_detail,
    screen_finding,
    strongest_findings,
)
from copasym_core import __version__
from copasym_core.errors import CopasymError
from copasym_core.ranks.concordance import correlation_sign
from copasym_core.workflow.screening import VERDICTS, ScreenJob, ScreenOptions, ScreenResult
from copasym_core.workflow.settings import Settings

_SHOWN_PAIRS = 40


def run(args: Namespace) -> None:
    output = args.output
    if output and output.suffix.lower() not in (".csv", ".xlsx", ".json"):
        raise CopasymError(f"{output} has no known ending. Use .csv, .xlsx or .json.")
    checkpoint = args.checkpoint or (output and output.with_name(f"{output.name}.partial"))
    outputs.check_targets(args, output, checkpoint)
    options = ScreenOptions(args.against, args.u, tuple(args.test))
    study = inputs.gather(args)
    job = ScreenJob(study.data, replace(study.settings, pair=()), options, checkpoint)
    if job.note:
        terminal.status(job.note)
    if job.rows:
        terminal.status(
            f"Resuming: {len(job.rows):,} of {len(job.pairs):,} pairs are already done."
        )
    job.run(scheduler=args.scheduler, progress=terminal.Ticker())
    result = job.result()
    if result.table.empty:
        raise CopasymError(f"No pair could be tested. {result.failed['error'][0]}")
    if output:
        outputs.write(output, _content(result, output))
        if output.suffix.lower() == ".csv":
            terminal.status(f"In {output.name}: {SUPPORTING_COLUMNS}")
        if not args.checkpoint:
            checkpoint.unlink(missing_ok=True)
    terminal.warn(study.data.warnings)
    terminal.warn(f"{x} and {y} were not tested: {why}" for x, y, why in result.failed.to_numpy())
    if args.json:
        print(_json(result))
    else:
        _show(result, study.settings)


def _content(result: ScreenResult, path: Path) -> bytes:
    if path.suffix.lower() == ".json":
        return _json(result).encode()
    if path.suffix.lower() == ".csv":
        return exports.to_csv(screen_table(result))
    return exports.to_workbook([screen_table(result), tally_table(result), failed_table(result)])


def _show(result: ScreenResult, settings: Settings) -> None:
    method = f"{describe_settings(settings)} · {describe_screen_filters(settings)}"
    terminal.say(screen_finding(result), screen_detail(result), method)
    if findings := strongest_findings(result):
        terminal.say(*(f"- {finding}" for finding in findings))
    terminal.table(tally_table(result))
    table = verdict_table(result)
    if len(table.frame) > _SHOWN_PAIRS:
        note = f"{table.note} These are the {_SHOWN_PAIRS} strongest; -o or --json gives all."
        table = replace(table, frame=table.frame.head(_SHOWN_PAIRS), note=note)
    terminal.table(table)


def _json(result: ScreenResult) -> str:
    # A column at a time, since `records.dumps` would take seconds over 100,000 pairs.
    table = result.table.replace([np.inf, -np.inf], np.nan)
    columns = table.astype(object).where(table.notna(), None).to_dict("list")
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    record = {
        "pairs": [_pair_record(row, result.options) for row in rows],
        "failed": result.failed.to_dict("records"),
        "summary": {test: asdict(result.tally(test)) for test in (*result.tests, *VERDICTS)},
        "version": __version__,
    }
    return json.dumps(record, allow_nan=False)


def _pair_record(row: Record, options: ScreenOptions) -> Record:
    def tested(test: str) -> Record:
        return {"pvalue": row[f"{test}_p"], "qvalue": row[f"{test}_q"]}

    record = {key: row[key] for key in ("x", "y", "n", "kendall_tau", "flipped", "caution")}
    record["correlation_sign"] = correlation_sign(row["kendall_tau"], row["n"])
    record["verdicts"] = {
        "tails": {"estimate": row["tail_skewness"], "side": row["tail_side"], **tested("tails")},
        "direction": {
            "estimate": row["direction"],
            "in_doubt": row["direction_in_doubt"],
            **tested("direction"),
        },
    }
    record["coskewness"] = {
        "estimate": row["coskewness"],
        "stderr": row["coskewness_stderr"],
        **tested("coskewness"),
    }
    counts = {key: row[key] for key in ("alpha", "crashes", "rallies")}
    record["tail"] = {"u": options.u, **counts, **tested("tail")}
    for test in options.tests:
        record[test] = {
            "statistic": row[test],
            **tested(test),
            "fine_pvalue": row[f"{test}_fine"],
            "n_resamples": row[f"{test}_resamples"],
        }
    return record

"""What each command does."""

from argparse import Namespace
from dataclasses import replace

from copasym_app import exports
from copasym_app import formatting as fmt
from copasym_app.cli import inputs, records, terminal
from copasym_app.tables import Table, comparisons, evidence
from copasym_app.tables import models as model_tables
from copasym_app.tables.inputs import series_table
from copasym_app.wording import risk as risk_words
from copasym_app.wording.cautions import cautions, study_caution
from copasym_app.wording.comparisons import describe_settings, screen_finding
from copasym_app.wording.terms import describe_pair, reversal_note
from copasym_app.wording.verdicts import direction_verdict, group_finding, tail_verdict
from copasym_core import screening
from copasym_core.analysis import Analysis
from copasym_core.copulas.bayes import check_bayes_family
from copasym_core.copulas.families import FAMILIES, family_class
from copasym_core.data.quality import quality_notes
from copasym_core.errors import CopasymError
from copasym_core.modelling import Modelling
from copasym_core.pair import prepare_pair
from copasym_core.study import Study, headline_numbers, save_study
from copasym_core.tails.group import group_tails

_SHOWN_PAIRS = 40


def inspect(args: Namespace) -> None:
    data = inputs.gather(args).data
    quality = quality_notes(data)
    if args.json:
        print(records.dumps(records.data_record(data, quality)))
    else:
        terminal.table(series_table(data))
        terminal.say(*data.notes)
    terminal.warn([*data.warnings, *quality])


def _prepare(args: Namespace) -> tuple[Study, Analysis]:
    inputs.check_target(args.save_study, args)
    study = inputs.gather(args)
    return study, Analysis(prepare_pair(study.data, study.settings))


def _finish(args: Namespace, study: Study, analysis: Analysis) -> list[str]:
    """Save the study if asked, and give the warnings. They come last, so an error stands alone."""
    if args.save_study:
        saved = Study(
            study.data, study.settings, study.risk, study.view, headline_numbers(analysis)
        )
        inputs.write(args.save_study, save_study(saved))
    warnings = [*study_caution(study, analysis), *cautions(study.data, analysis)]
    terminal.warn(warnings)
    return warnings


def _heading(analysis: Analysis) -> None:
    pair = analysis.pair
    terminal.say(
        " and ".join(pair.names), describe_pair(pair), reversal_note(pair) if pair.flipped else ""
    )


def analyze(args: Namespace) -> None:
    study, analysis = _prepare(args)
    group = group_tails(study.data, args.group, study.settings) if args.group else None
    warnings = _finish(args, study, analysis)
    if args.all or args.serial:
        terminal.status("Resampling")
    verdicts = {"tails": tail_verdict(analysis), "direction": direction_verdict(analysis)}
    if args.json:
        record = records.analysis_record(analysis, args.all) | {
            "verdicts": verdicts,
            "warnings": warnings,
        }
        if group:
            record["group"] = group
        if args.serial:
            names = enumerate(analysis.pair.names)
            record["serial"] = {
                name: {f: analysis.serial(k, f) for f in ("gumbel", "clayton")} for k, name in names
            }
        print(records.dumps(record))
        return
    _heading(analysis)
    for verdict, gather in zip(
        verdicts.values(), (evidence.tail_evidence, evidence.direction_evidence), strict=True
    ):
        p = "" if verdict.pvalue is None else f" ({fmt.p_is(verdict.pvalue)})"
        terminal.say(f"{verdict.question} {verdict.answer}{p}.", verdict.finding, verdict.size)
        rows = gather(analysis, args.all)
        table = replace(
            evidence.evidence_table("Evidence", rows), note=evidence.disagreement(analysis, rows)
        )
        terminal.table(table, without=["Question"])
    terminal.table(evidence.pair_measures_table(analysis))
    if args.serial:
        terminal.table(evidence.serial_table(analysis))
    if group:
        terminal.say(group_finding(group))


def fit(args: Namespace) -> None:
    for family in args.bayes:
        check_bayes_family(family)
    wanted = {family_class(name).family for name in ("gaussian", "t", *args.family, *args.bayes)}
    study, analysis = _prepare(args)
    pair = analysis.pair
    models = Modelling(pair, tuple(name for name in FAMILIES if name in wanted or not args.family))
    tick = terminal.Ticker()
    models.rows(lambda rows: tick("Fitting models", len(rows), models.count))
    risk = models.risk(study.risk)
    warnings = _finish(args, study, analysis)
    more = risk_words.risk_cautions(pair, risk)
    for family in args.bayes:
        posterior = models.posterior(
            family, lambda share: tick("Sampling, in percent", int(100 * share), 100)
        )
        more += risk_words.posterior_cautions(posterior)
    terminal.warn(more)
    if args.json:
        print(records.dumps(records.models_record(models, risk) | {"warnings": warnings + more}))
        return
    _heading(analysis)
    terminal.say(*risk_words.risk_findings(pair, risk), risk_words.IN_SAMPLE)
    terminal.table(model_tables.risk_table(pair, risk))
    terminal.table(model_tables.ranking_table(models.rows(), models.posteriors))
    terminal.table(model_tables.parameters_table([row for row, _ in risk.models]))
    for posterior in models.posteriors.values():
        terminal.table(model_tables.posterior_table(posterior, analysis.confidence))


def screen(args: Namespace) -> None:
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
        for make in (comparisons.screen_table, comparisons.tally_table, comparisons.failed_table)
    )
    if output:
        writers = {
            ".csv": lambda: exports.to_csv(table),
            ".xlsx": lambda: exports.to_workbook([table, tally, failed]),
            ".json": lambda: records.dumps(records.screen_record(result)).encode(),
        }
        inputs.write(output, writers[output.suffix.lower()]())
        if not args.checkpoint:
            checkpoint.unlink()
    terminal.warn(study.data.warnings)
    terminal.warn(f"{x} and {y} were not tested: {why}" for x, y, why in result.failed.to_numpy())
    if args.json:
        print(records.dumps(records.screen_record(result)))
        return
    terminal.say(screen_finding(result), describe_settings(study.settings))
    terminal.table(tally)
    more = (
        f" These are the {_SHOWN_PAIRS} strongest; -o or --json gives all."
        if len(table.frame) > _SHOWN_PAIRS
        else ""
    )
    terminal.table(Table("Pairs", table.frame.head(_SHOWN_PAIRS), table.formats, table.note + more))


def report(args: Namespace) -> None:
    from copasym_app import documents

    for path in (args.output, args.workbook):
        inputs.check_target(path, args)
    study, analysis = _prepare(args)
    models, tick = Modelling(analysis.pair), terminal.Ticker()
    models.rows(lambda rows: tick("Fitting models", len(rows), models.count))
    inputs.write(args.output, documents.report(study, analysis, models))
    if args.workbook:
        inputs.write(args.workbook, documents.workbook(study, analysis, models))
    warnings = _finish(args, study, analysis)
    if args.json:
        print(records.dumps({"report": str(args.output), "warnings": warnings}))
    else:
        print(f"Wrote {args.output}")

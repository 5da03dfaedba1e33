"""`copasym analyze`: both questions, for one pair."""

from argparse import Namespace
from dataclasses import replace

from copasym_app.cli import records, terminal
from copasym_app.cli.records import Record, fields_of, pair_record
from copasym_app.cli.steps import finish, heading, prepare
from copasym_app.tables import evidence
from copasym_app.wording import formatting as fmt
from copasym_app.wording.verdicts import direction_verdict, group_finding, tail_verdict
from copasym_core.tails.other_measures import krupskii_curves
from copasym_core.workflow.analysis import Analysis
from copasym_core.workflow.group import group_tails


def run(args: Namespace) -> None:
    study, analysis = prepare(args)
    group = group_tails(study.data, args.group, study.settings) if args.group else None
    warnings = finish(args, study, analysis)
    if args.all or args.serial:
        terminal.status("Resampling")
    verdicts = {"tails": tail_verdict(analysis), "direction": direction_verdict(analysis)}
    if args.json:
        record = analysis_record(analysis, args.all) | {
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
    heading(analysis)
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


def analysis_record(analysis: Analysis, slow: bool) -> Record:
    pair = analysis.pair
    record = pair_record(pair) | {
        "tied_share": [ranks.tied_share for ranks in pair.ranks],
        "lag_hint": pair.lag_hint,
        "margins": [
            {"name": m.name, "filter": str(m.spec), "diagnostics": m.diagnostics}
            for m in pair.margins
        ],
        "coskewness": analysis.coskewness,
        "tail": analysis.tail
        and fields_of(analysis.tail) | {"flipped": pair.flipped, "paper": analysis.paper_tail},
        "pointwise": analysis.pointwise,
        "j_test": analysis.j_test,
        "zeta3": analysis.zeta3,
    }
    if slow:
        record |= {
            "exchangeability": analysis.resampled("gnq"),
            "radial": analysis.resampled("radial"),
            "mixture": {
                "gumbel": analysis.resampled("gumbel"),
                "clayton": analysis.resampled("clayton"),
            },
            "exceedance": analysis.exceedance,
            "krupskii": krupskii_curves(*pair.tail_ranks),
            "bootstrap": analysis.tail and analysis.bootstrap_tail(),
        }
    return record

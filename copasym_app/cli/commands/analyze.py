"""`copasym analyze`: both questions, for one pair."""

import shlex
from argparse import Namespace

from copasym_app.cli import records, terminal
from copasym_app.cli.records import Record, fields_of, pair_record
from copasym_app.cli.steps import finish, heading, prepare
from copasym_app.tables import evidence
from copasym_app.wording import formatting as fmt
from copasym_app.wording.cautions import filter_advice
from copasym_app.wording.terms import AS_QUOTED_NOTE
from copasym_app.wording.verdicts import direction_verdict, group_finding, tail_verdict
from copasym_core.tails.other_measures import krupskii_curves
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.pair.filter_search import find_better_filter
from copasym_core.workflow.pair.group import group_tails


def run(args: Namespace) -> None:
    study, analysis = prepare(args)
    group = group_tails(study.data, args.group, study.settings) if args.group else None
    warnings = finish(args, study, analysis)
    if any(margin.diagnostics.harmful for margin in analysis.pair.margins):
        warnings.append(_filter_advice(analysis.pair))
        terminal.warn(warnings[-1:])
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
        terminal.say(
            f"{verdict.question} {verdict.answer}{p}.", verdict.finding, verdict.size, verdict.note
        )
        for table in evidence.evidence_tables(analysis, "Evidence", gather(analysis, args.all)):
            terminal.table(table, without=["Question"])
    if analysis.pair.flipped:
        quoted = analysis.coskewness
        figure = f"{fmt.number(quoted.estimate)} ({fmt.p_is(quoted.pvalue)})"
        terminal.say(f"{AS_QUOTED_NOTE} It is {figure}; --flip no gives the rest as quoted.")
    terminal.table(evidence.pair_measures_table(analysis))
    if args.serial:
        terminal.table(evidence.serial_table(analysis))
    if group:
        terminal.say(group_finding(group))


def _filter_advice(pair: Pair) -> str:
    if (better := find_better_filter(pair)) is None:
        return filter_advice(pair, None)
    flags = ["--filter", better.filter or "gjr", "--innovations", better.innovations]
    for name, order in better.ar_orders:
        flags += ["--ar", f"{name}={order}"]
    return f"{filter_advice(pair, better)} Use {shlex.join(flags)}"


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
        "tail_skewness": analysis.tail_skewness,
        "tail_side": analysis.tail_side,
        "tail_ratio": analysis.tail_ratio,
        "direction": analysis.direction,
        "widest_gaps": analysis.widest_gaps,
        "direction_map": analysis.direction_map,
    }
    if slow:
        record |= {
            "exchangeability": analysis.resampled("gnq"),
            "direction_gnq": analysis.resampled("direction_gnq"),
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

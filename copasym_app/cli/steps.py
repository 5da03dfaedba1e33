"""The steps that the commands on one pair share."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from copasym_app.cli import inputs, outputs, terminal
from copasym_app.wording.cautions import cautions, period_caution, study_caution
from copasym_app.wording.terms import describe_filters, describe_pair, reversal_note
from copasym_core import __version__
from copasym_core.workflow.pair import prepare_pair
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.study import Study, headline_numbers, save_study


def prepare(args: Namespace, *targets: Path | None) -> tuple[Study, Analysis]:
    outputs.check_targets(args, args.save_study, *targets)
    study = inputs.gather(args)
    return study, Analysis(prepare_pair(study.data, study.settings))


def finish(args: Namespace, study: Study, analysis: Analysis) -> list[str]:
    """Save the study if asked, and give the warnings. They come last, so an error stands alone."""
    if args.save_study:
        saved = replace(study, numbers=headline_numbers(analysis), version=__version__)
        outputs.write(args.save_study, save_study(saved))
    warnings = study_caution(study, analysis) + period_caution(study)
    warnings += cautions(study.data, analysis)
    terminal.warn(warnings)
    return warnings


def heading(analysis: Analysis) -> None:
    pair = analysis.pair
    terminal.say(
        " and ".join(pair.names),
        f"{describe_pair(pair)} · {describe_filters(pair)}",
        reversal_note(pair) if pair.flipped else "",
    )

"""The steps that the commands on one pair share."""

from argparse import Namespace

from copasym_app.cli import inputs, terminal
from copasym_app.wording.cautions import cautions, study_caution
from copasym_app.wording.terms import describe_pair, reversal_note
from copasym_core.workflow.analysis import Analysis
from copasym_core.workflow.pair import prepare_pair
from copasym_core.workflow.study import Study, headline_numbers, save_study


def prepare(args: Namespace) -> tuple[Study, Analysis]:
    inputs.check_target(args.save_study, args)
    study = inputs.gather(args)
    return study, Analysis(prepare_pair(study.data, study.settings))


def finish(args: Namespace, study: Study, analysis: Analysis) -> list[str]:
    """Save the study if asked, and give the warnings. They come last, so an error stands alone."""
    if args.save_study:
        saved = Study(
            study.data, study.settings, study.risk, study.view, headline_numbers(analysis)
        )
        inputs.write(args.save_study, save_study(saved))
    warnings = [*study_caution(study, analysis), *cautions(study.data, analysis)]
    terminal.warn(warnings)
    return warnings


def heading(analysis: Analysis) -> None:
    pair = analysis.pair
    terminal.say(
        " and ".join(pair.names), describe_pair(pair), reversal_note(pair) if pair.flipped else ""
    )

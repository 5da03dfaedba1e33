"""The truth of a simulation in words, and how a sample's verdicts compare with it."""

from typing import Literal

from copasym_app.wording import claims
from copasym_app.wording import formatting as fmt
from copasym_core.workflow.models.truth import Truth
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis

Outcome = Literal["found", "missed", "wrong way", "false alarm", "none"]

OUTCOMES: dict[Outcome, str] = {
    "found": "The asymmetry is real.",
    "missed": "There is some, but this sample is too small to show it.",
    "wrong way": "There is some, but by chance this sample points the wrong way.",
    "false alarm": "This is a false alarm, as chance gives now and then.",
    "none": "In truth there is none to speak of.",
}


def outcomes(truth: Truth, analysis: Analysis) -> tuple[Outcome, Outcome]:
    """How the tail verdict and the direction verdict of a sample compare with the truth."""
    true, seen, direction = truth.tail_side, analysis.tail_side, analysis.direction
    return (
        _outcome(true != "none", seen != "none", opposite={true, seen} == {"crashes", "rallies"}),
        _outcome(
            real=truth.coskewness != 0,
            found=analysis.rejects(direction.pvalue),
            opposite=truth.coskewness * direction.estimate < 0,
        ),
    )


def _outcome(real: bool, found: bool, opposite: bool) -> Outcome:
    if not real:
        return "false alarm" if found else "none"
    return "missed" if not found else "wrong way" if opposite else "found"


def truth_finding(truth: Truth, pair: Pair) -> str:
    both = " and ".join(pair.names)
    if truth.tail_side != "none":
        tails = claims.tail_claim(pair.names, pair.flipped, truth.tail_side)
    elif pair.flipped:
        tails = f"{both} are tied as tightly when {pair.names[0]} falls as when it rises"
    else:
        tails = f"{both} crash together as often as they rally together"
    if not truth.coskewness:
        return f"The truth: {tails}, and their dependence has no direction."
    usual = claims.gap_names(pair.names, pair.flipped)[truth.coskewness < 0]
    return f"The truth: {tails}, and they stray further towards {usual}."


def truth_figures(truth: Truth) -> tuple[str, str]:
    """For the tail verdict, and for the direction verdict."""
    return (
        f"The true tail skewness is {fmt.significant(truth.tail_skewness, 2)}.",
        f"The true coskewness is {fmt.significant(truth.coskewness, 2)}.",
    )

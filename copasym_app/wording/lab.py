"""The truth of a simulation in words, and how a sample's verdicts compare with it."""

from typing import Literal

from copasym_app.wording import formatting as fmt
from copasym_app.wording.terms import oriented_names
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
    a, b = oriented_names(pair)
    tails = {
        "none": f"{a} and {b} crash together as often as they rally together",
        "crashes": f"{a} and {b} crash together more than they rally together",
        "rallies": f"{a} and {b} rally together more than they crash together",
        "mixed": f"which joint tail of {a} and {b} is heavier depends on how deep you look",
    }[truth.tail_side]
    if not truth.coskewness:
        return f"In truth {tails}, and their dependence has no direction."
    low, high = (a, b) if truth.coskewness > 0 else (b, a)
    return f"In truth {tails}, and they part more often with {low} low and {high} high."


def truth_figures(truth: Truth) -> tuple[str, str]:
    """For the tail verdict, and for the direction verdict."""
    return (
        f"The true tail skewness is {fmt.significant(truth.tail_skewness, 2)}.",
        f"The true coskewness is {fmt.significant(truth.coskewness, 2)}.",
    )

"""The two verdicts. Each comes from its headline test alone."""

import math
from dataclasses import dataclass

from copasym_app.wording import claims
from copasym_app.wording import formatting as fmt
from copasym_app.wording.counts import (
    TIES_NOTE,
    gap_counts_sentence,
    joint_falls_sentence,
    tail_counts_sentence,
)
from copasym_core.exchange.coskewness import CoskewnessResult
from copasym_core.exchange.pointwise import PointwiseResult
from copasym_core.tails.alpha import TailResult
from copasym_core.tails.skewness import TailSkewnessResult, band_side, strongest_points
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.pair.group import GroupResult

TAIL_QUESTION = "Do they crash together more than they rally together?"
DIRECTION_QUESTION = "Does their dependence have a direction?"

# Bücher et al. found 0.063 at most, among 190 pairs of markets.
_SIZES = ((0.02, "slight"), (0.06, "moderate"), (math.inf, "large"))
_ANSWERS = {
    "none": "No evidence",
    "crashes": "Yes",
    "rallies": "No, the opposite",
    "mixed": "Mixed",
}


@dataclass(frozen=True)
class Verdict:
    question: str
    # Two or three words for a badge.
    answer: str
    finding: str
    size: str
    pvalue: float | None
    found: bool
    # What the pair's other orientation shows, where a reader needs to know.
    note: str = ""

    @property
    def badge(self) -> str:
        return self.answer if self.pvalue is None else f"{self.answer} · {fmt.p_is(self.pvalue)}"


def tail_verdict(analysis: Analysis) -> Verdict:
    pair, side = analysis.pair, analysis.tail_side
    question = (
        f"Are they tied more tightly when {pair.names[0]} falls than when it rises?"
        if pair.flipped
        else TAIL_QUESTION
    )
    answer = "Too short" if _too_short(analysis) else _ANSWERS[side]
    finding, size = tail_finding(analysis), " ".join(_tail_size(analysis))
    note = orientation_note(analysis)
    return Verdict(question, answer, finding, size, analysis.tail_pvalue, side != "none", note)


def tail_finding(analysis: Analysis) -> str:
    pair = analysis.pair
    if _too_short(analysis):
        return f"The sample is too short to compare the tails of {' and '.join(pair.names)}."
    return f"{claims.tail_claim(pair.names, pair.flipped, analysis.tail_side)}."


def _too_short(analysis: Analysis) -> bool:
    return analysis.tail_side == "none" and analysis.tail is None


def _tail_size(analysis: Analysis) -> list[str]:
    """The counts, the skewness, and how the two parts of the test bear on the answer."""
    tail, side, counts = analysis.tail, analysis.tail_side, analysis.tail_ratio
    skewness = _estimate("Tail skewness", analysis.tail_skewness)
    if tail is None:
        return [
            f"{skewness}.",
            "The test rests on that alone, since one joint tail holds fewer than 5 points. Use a "
            "longer period, or reverse a series that moves against the other.",
        ]
    counted = (
        tail_counts_sentence(analysis.pair, counts)
        if claims.counts_agree(counts.crashes, counts.rallies, side)
        else f"The counts in the {fmt.level(counts.u)} tails do not show it."
    )
    band, skewed = band_side(tail), analysis.rejects(analysis.tail_skewness.pvalue)
    if side == "none":
        beyond_one = counts.lower and counts.upper and not counts.lower <= 1 <= counts.upper
        hint = skewed or band != "none" or beyond_one
        return [
            counted,
            f"{skewness}.",
            *["That is a hint, and too little for the joint test."] * bool(hint),
        ]
    if band == "none":
        return [counted, f"{skewness}: the evidence is in all tail sizes together."]
    if side == "mixed" and band != "mixed":
        return [
            counted,
            _strongest(analysis.pair, tail),
            f"{skewness}, which points the other way.",
        ]
    if side == "mixed" or not skewed:
        return [counted, _strongest(analysis.pair, tail), f"{skewness}."]
    return [counted, f"{skewness}."]


def _strongest(pair: Pair, tail: TailResult) -> str:
    """The size alone. A ratio at a size that was picked for its contrast would overstate."""
    names = claims.heavier_names(pair.names, pair.flipped)
    parts = [
        f"for {names[side]} at {fmt.level(tail.u[k])}" for side, k in strongest_points(tail).items()
    ]
    return f"Of all the tail sizes, the evidence is strongest {', and '.join(parts)}."


def _estimate(name: str, result: CoskewnessResult | TailSkewnessResult) -> str:
    ties = ", widened for ties" if result.tie_allowance else ""
    return (
        f"{name} is {fmt.number(result.estimate)} ({fmt.level(result.confidence)} interval "
        f"{fmt.number(result.lower)} to {fmt.number(result.upper)}{ties})"
    )


def orientation_note(analysis: Analysis) -> str:
    """What the tail verdict leaves out by looking at two corners of the four."""
    pair, other = analysis.pair, analysis.other_orientation
    if not pair.correlation_sign:
        return _other_reading(pair, tail_finding(other), other.tail_pvalue)
    if not pair.flipped:
        return ""
    note = joint_falls_sentence(pair, other.tail_ratio)
    if other.tail_side in ("crashes", "mixed"):
        note += f" Taken as quoted ({fmt.p_is(other.tail_pvalue)}): {tail_finding(other)}"
    return note


def _other_reading(pair: Pair, finding: str, pvalue: float) -> str:
    second = pair.names[1]
    taken, other = (
        (f"and {second} is reversed by choice", "Taken as quoted")
        if pair.flipped
        else ("so they are taken as quoted", f"With {second} reversed")
    )
    return (
        f"It is unclear whether they move together or against each other, {taken}. {other} "
        f"({fmt.p_is(pvalue)}): {finding}"
    )


def direction_verdict(analysis: Analysis) -> Verdict:
    pair, result = analysis.pair, analysis.direction
    name = f"With {pair.names[1]} reversed, coskewness" if pair.flipped else "Coskewness"
    size, found, note = _estimate(name, result), analysis.rejects(result.pvalue), ""
    if found:
        word = next(word for limit, word in _SIZES if abs(result.estimate) < limit)
        size += f", which is {word} for markets"
        if claims.gaps_agree(result.estimate, analysis.widest_gaps):
            size = f"{gap_counts_sentence(pair, analysis.widest_gaps)} {size}"
        else:
            size = f"A count of the widest gaps does not show it, but their sizes do. {size}"
    if not pair.correlation_sign:
        other = analysis.other_orientation
        note = _other_reading(pair, direction_finding(other), other.direction.pvalue)
    answer, finding = "Yes" if found else "No evidence", direction_finding(analysis)
    return Verdict(DIRECTION_QUESTION, answer, finding, f"{size}.", result.pvalue, found, note)


def direction_finding(analysis: Analysis) -> str:
    pair, result = analysis.pair, analysis.direction
    if not analysis.rejects(result.pvalue):
        return f"{claims.no_direction_claim(pair.names, pair.flipped)}."
    gaps = analysis.widest_gaps
    return f"{claims.direction_claim(pair.names, pair.flipped, result.estimate, gaps)}."


def map_finding(result: PointwiseResult) -> str:
    if result.significant.any():
        return "In the outlined cells, the two stray one way more often than chance allows."
    return "No cell is beyond chance, so the map is pale."


def strength_finding(pair: Pair) -> str:
    both, size = " and ".join(pair.names), abs(pair.kendall_tau)
    if not pair.correlation_sign:
        return f"{both} show no clear tendency to move together."
    word = "weakly" if size < 0.2 else "moderately" if size < 0.45 else "strongly"
    return f"{both} move {word} {claims.MOVING[pair.correlation_sign]}."


def group_finding(group: GroupResult) -> str:
    tail, counts, everyone = group.tail, group.tail_ratio, f"{len(group.names)} series"
    side = band_side(tail)
    if side == "none":
        claim = f"There is no evidence that all {everyone} {claims.EITHER_WAY}"
    elif side == "mixed":
        claim = f"Whether all {everyone} crash or rally together more {claims.DEPENDS}"
    else:
        claim = f"All {everyone} {claims.TOGETHER[side]}"
    sentences, share = [f"{claim} ({fmt.p_is(tail.pvalue)})."], fmt.level(counts.u)
    if claims.counts_agree(counts.crashes, counts.rallies, side):
        sentences.append(
            f"All were in their worst {share} in {counts.crashes:,} of {tail.n:,} rows, and in "
            f"their best {share} in {counts.rallies:,}."
        )
        sentences += [TIES_NOTE] * counts.ties_shared
    else:
        sentences.append(f"The counts in the {share} tails do not show it.")
    if group.reversed:
        sentences.append(
            f"Reversed, for moving against {group.names[0]}: {', '.join(group.reversed)}."
        )
    return " ".join(sentences)

"""The two verdicts. Each comes from its headline test alone."""

import math
from dataclasses import dataclass

import numpy as np

from copasym_app.wording import formatting as fmt
from copasym_app.wording.terms import period
from copasym_core.exchange.coskewness import CoskewnessResult, widest_gaps
from copasym_core.tails.alpha import TailResult
from copasym_core.tails.skewness import TailSide, TailSkewnessResult, band_side
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.pair.group import GroupResult

TAIL_QUESTION = "Do they crash together more than they rally together?"
DIRECTION_QUESTION = "Does their dependence have a direction?"

# The tail size to quote where nothing stands out.
_USUAL_U = 0.1
# Bücher et al. found 0.063 at most, among 190 pairs of markets.
_SIZES = ((0.02, "slight"), (0.06, "moderate"), (math.inf, "large"))
_ANSWERS = {
    "none": "No evidence",
    "crashes": "Yes",
    "rallies": "No, the opposite",
    "mixed": "Mixed",
}
_TOGETHER = {
    "crashes": "crash together more than they rally together",
    "rallies": "rally together more than they crash together",
}
_EITHER_WAY = "crash together more, or less, than they rally together"
_DEPTH = "which is heavier depends on how deep you look"


@dataclass(frozen=True)
class Verdict:
    question: str
    # Two or three words for a badge.
    answer: str
    finding: str
    size: str
    pvalue: float | None
    found: bool


def quoted_point(tail: TailResult, side: TailSide) -> int:
    """Where α stands out most on that side, or else the usual tail size. The band holds at both."""
    if side == "none":
        return int(np.abs(tail.u - _USUAL_U).argmin())
    clearance = -tail.band_upper if side == "crashes" else tail.band_lower
    return int(np.argmax(clearance / tail.stderr))


def _quoted_points(tail: TailResult, side: TailSide) -> list[int]:
    sides: list[TailSide] = ["crashes", "rallies"] if side == "mixed" else [side]
    return sorted(quoted_point(tail, one) for one in sides)


def tail_verdict(analysis: Analysis) -> Verdict:
    pair, side = analysis.pair, analysis.tail_side
    question = (
        f"Are they tied more tightly when {pair.names[0]} falls than when it rises?"
        if pair.flipped
        else TAIL_QUESTION
    )
    answer, finding = _ANSWERS[side], _tail_finding(pair, side)
    if side == "none" and analysis.tail is None:
        answer = "Too short"
        finding = f"The sample is too short to compare the tails of {' and '.join(pair.names)}."
    size = " ".join(_tail_size(analysis))
    return Verdict(question, answer, finding, size, analysis.tail_pvalue, side != "none")


def _tail_finding(pair: Pair, side: TailSide) -> str:
    a, b = pair.names
    if side == "mixed":
        return f"The joint tails of {a} and {b} differ, and {_DEPTH}."
    if side == "none" and pair.flipped:
        return (
            f"There is no evidence that falls in {a} with rises in {b} are more, or less, common "
            "than the reverse."
        )
    if side == "none":
        return f"There is no evidence that {a} and {b} {_EITHER_WAY}."
    if pair.flipped:
        first, second = ("falls", "rises") if side == "crashes" else ("rises", "falls")
        return f"Sharp {first} in {a} come with sharp {second} in {b} more often than the reverse."
    return f"{a} and {b} {_TOGETHER[side]}."


def _tail_size(analysis: Analysis) -> list[str]:
    """The counts, the skewness, and how the two parts of the test bear on the answer."""
    tail, skewness, side = analysis.tail, analysis.tail_skewness, analysis.tail_side
    lean = _estimate("Tail skewness", skewness)
    if tail is None:
        return [
            f"{lean}.",
            "The test rests on that alone, since one joint tail holds fewer than 5 points. Use a "
            "longer period, or reverse a series that moves against the other.",
        ]
    band = band_side(tail)
    counts = [_counts(analysis.pair, tail, k) for k in _quoted_points(tail, band)]
    leans = analysis.rejects(skewness.pvalue)
    if side == "none" and (leans or band != "none"):
        return [*counts, f"{lean}.", "That is a hint, and too little for the joint test."]
    if side != "none" and band == "none":
        spread = "No one tail size is beyond chance alone: the evidence is their overall lean."
        return [f"{lean}.", *counts, spread]
    if side == "mixed" and band != "mixed":
        return [*counts, f"{lean}, so over all rows the lean is the other way."]
    if side != "none" and not leans:
        return [*counts, f"{lean}, so the evidence is in the counts and not in an overall lean."]
    return [*counts, f"{lean}."]


def _estimate(name: str, result: CoskewnessResult | TailSkewnessResult) -> str:
    ties = ", widened for ties" if result.tie_allowance else ""
    return (
        f"{name} is {fmt.number(result.estimate)} ({fmt.level(result.confidence)} interval "
        f"{fmt.number(result.lower)} to {fmt.number(result.upper)}{ties})"
    )


def _counts(pair: Pair, tail: TailResult, k: int) -> str:
    (a, b), unit, share = pair.names, period(pair), fmt.level(tail.u[k])
    low, high = tail.crashes[k], tail.rallies[k]
    if pair.flipped:
        counts = (
            f"{a} was in its lowest {share} with {b} in its highest on {low:,} {unit}s, and the "
            f"reverse on {high:,}"
        )
    else:
        counts = (
            f"Both were in their worst {share} on {low:,} {unit}s, and in their best {share} on "
            f"{high:,}"
        )
    ratio, least, most = (
        fmt.number(math.exp(-value[k]), 2)
        for value in (tail.alpha, tail.band_upper, tail.band_lower)
    )
    return f"{counts}: a ratio of {ratio} ({fmt.level(tail.confidence)} band {least} to {most})."


def direction_verdict(analysis: Analysis) -> Verdict:
    pair, result = analysis.pair, analysis.direction
    a, b = pair.names
    estimate = _estimate(f"With {b} reversed, coskewness" if pair.flipped else "Coskewness", result)
    if not analysis.rejects(result.pvalue):
        claim = (
            f"{a} and {b} are both low more, or less, often than they are both high"
            if pair.flipped
            else f"{a} relates to {b} differently from how {b} relates to {a}"
        )
        finding = f"There is no evidence that {claim}."
        return Verdict(
            DIRECTION_QUESTION, "No evidence", finding, f"{estimate}.", result.pvalue, False
        )
    first_low = result.estimate > 0
    if pair.flipped:
        more, less = ("low", "high") if first_low else ("high", "low")
        finding = (
            f"When {a} and {b} go the same way, it is more often both {more} than both {less}."
        )
    else:
        low, high = (a, b) if first_low else (b, a)
        finding = (
            f"When {a} and {b} part ways, it is more often {low} low and {high} high than the "
            "reverse."
        )
    word = next(word for limit, word in _SIZES if abs(result.estimate) < limit)
    size = f"{estimate}, which is {word} for markets."
    gaps = widest_gaps(*pair.tail_ranks)
    usual, rare = gaps if first_low else gaps[::-1]
    if usual > rare:
        when = "went furthest together" if pair.flipped else "were furthest apart"
        how = f"had both {more}" if pair.flipped else "went that way"
        size += f" Of the {usual + rare:,} {period(pair)}s on which they {when}, {usual:,} {how}."
    return Verdict(DIRECTION_QUESTION, "Yes", finding, size, result.pvalue, True)


def strength_finding(pair: Pair) -> str:
    a, b = pair.names
    size = abs(pair.kendall_tau)
    # Twice the standard error of τ between independent series.
    if size < 4 / (3 * math.sqrt(pair.n)):
        return f"{a} and {b} show no clear tendency to move together."
    word = "weakly" if size < 0.2 else "moderately" if size < 0.45 else "strongly"
    return (
        f"{a} and {b} move {word} {'together' if pair.kendall_tau > 0 else 'against each other'}."
    )


def group_finding(group: GroupResult) -> str:
    tail, everyone = group.tail, f"{len(group.names)} series"
    side = band_side(tail)
    if side == "none":
        claim = f"There is no evidence that all {everyone} {_EITHER_WAY}"
    elif side == "mixed":
        claim = f"The joint tails differ, and {_DEPTH}"
    else:
        claim = f"All {everyone} {_TOGETHER[side]}"
    counts = "; ".join(
        f"at {fmt.level(tail.u[k])}, {tail.crashes[k]:,} joint crashes against "
        f"{tail.rallies[k]:,} joint rallies"
        for k in _quoted_points(tail, side)
    )
    reversal = (
        f" Reversed, for moving against {group.names[0]}: {', '.join(group.reversed)}."
        if group.reversed
        else ""
    )
    return f"{claim} ({fmt.p_is(tail.pvalue)}): {counts} in {tail.n:,} rows.{reversal}"

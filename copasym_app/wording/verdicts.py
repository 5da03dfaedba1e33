"""The two verdicts. Each comes from its headline test alone."""

import math
from dataclasses import dataclass

import numpy as np

from copasym_app.wording import formatting as fmt
from copasym_app.wording.terms import period
from copasym_core.exchange.coskewness import widest_gaps
from copasym_core.inference.resampling import rejects
from copasym_core.tails.alpha import TailResult
from copasym_core.workflow.analysis import Analysis
from copasym_core.workflow.group import GroupResult
from copasym_core.workflow.pair import Pair

TAIL_QUESTION = "Do they crash together more than they rally together?"
DIRECTION_QUESTION = "Does their dependence have a direction?"

# The tail size to quote where nothing stands out.
_USUAL_U = 0.1
# Bücher et al. found 0.063 at most, among 190 pairs of markets.
_SIZES = ((0.02, "slight"), (0.06, "moderate"), (math.inf, "large"))


@dataclass(frozen=True)
class Verdict:
    question: str
    # Two or three words for a badge.
    answer: str
    finding: str
    size: str
    # None where there was no test.
    pvalue: float | None
    found: bool


def quoted_point(tail: TailResult, found: bool) -> int:
    """Where α stands out most, or else the usual tail size. The band holds at either."""
    if not found:
        return int(np.abs(tail.u - _USUAL_U).argmin())
    return int(np.argmax(np.maximum(tail.band_lower, -tail.band_upper) / tail.stderr))


def is_mixed(tail: TailResult) -> bool:
    return bool((tail.band_upper < 0).any() and (tail.band_lower > 0).any())


def tail_verdict(analysis: Analysis) -> Verdict:
    pair, tail = analysis.pair, analysis.tail
    a, b = pair.names
    question = (
        f"Are they tied more tightly when {a} falls than when it rises?"
        if pair.flipped
        else TAIL_QUESTION
    )
    if tail is None:
        finding = f"The sample is too short to compare the tails of {a} and {b}."
        size = "One joint tail holds fewer than 5 points. Use a longer period, or reverse a series."
        return Verdict(question, "Too short", finding, size, None, False)
    found = analysis.rejects(tail.pvalue)
    k = quoted_point(tail, found)
    crashes = tail.alpha[k] < 0
    if not found:
        answer = "No evidence"
        finding = (
            f"There is no evidence that {a} and {b} crash together more, or less, than they rally "
            "together."
        )
        if pair.flipped:
            finding = (
                f"There is no evidence that falls in {a} with rises in {b} are more, or less, "
                "common than the reverse."
            )
    elif is_mixed(tail):
        answer = "Mixed"
        finding = (
            f"The joint tails of {a} and {b} differ, and which is heavier depends on how deep you "
            "look."
        )
    elif pair.flipped:
        answer = "Yes" if crashes else "No, the opposite"
        first, second = ("falls", "rises") if crashes else ("rises", "falls")
        finding = (
            f"Sharp {first} in {a} come with sharp {second} in {b} more often than the reverse."
        )
    else:
        answer = "Yes" if crashes else "No, the opposite"
        more, less = ("crash", "rally") if crashes else ("rally", "crash")
        finding = f"{a} and {b} {more} together more than they {less} together."
    return Verdict(question, answer, finding, _tail_size(analysis, tail, k), tail.pvalue, found)


def _tail_size(analysis: Analysis, tail: TailResult, k: int) -> str:
    pair, share = analysis.pair, fmt.level(tail.u[k])
    (a, b), unit = pair.names, period(pair)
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
    pair, result = analysis.pair, analysis.coskewness
    a, b = pair.names
    found = analysis.rejects(result.pvalue)
    estimate = (
        f"Coskewness is {fmt.number(result.estimate)} ({fmt.level(result.confidence)} interval "
        f"{fmt.number(result.lower)} to {fmt.number(result.upper)})"
    )
    if not found:
        finding = (
            f"There is no evidence that {a} relates to {b} differently from how {b} relates to {a}."
        )
        return Verdict(
            DIRECTION_QUESTION, "No evidence", finding, f"{estimate}.", result.pvalue, False
        )
    gaps = widest_gaps(*pair.ranks)
    (low, high), (usual, rare) = ((a, b), gaps) if result.estimate > 0 else ((b, a), gaps[::-1])
    finding = (
        f"When {a} and {b} part ways, it is more often {low} low and {high} high than the reverse."
    )
    word = next(word for limit, word in _SIZES if abs(result.estimate) < limit)
    size = f"{estimate}, which is {word} for markets."
    if usual > rare:
        size += (
            f" Of the {usual + rare:,} {period(pair)}s on which they were furthest apart, "
            f"{usual:,} went that way."
        )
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
    tail = group.tail
    found = rejects(tail.pvalue, tail.confidence)
    k = quoted_point(tail, found)
    more, less = ("crash", "rally") if tail.alpha[k] < 0 else ("rally", "crash")
    claim = (
        f"All {len(group.names)} series {more} together more than they {less} together"
        if found
        else (
            f"There is no evidence that all {len(group.names)} series crash together more, or "
            "less, than they rally together"
        )
    )
    if is_mixed(tail):
        claim = "The joint tails differ, and which is heavier depends on how deep you look"
    counts = (
        f"at {fmt.level(tail.u[k])}, {tail.crashes[k]:,} joint crashes against "
        f"{tail.rallies[k]:,} joint rallies in {tail.n:,} rows"
    )
    reversal = (
        f" Reversed, for moving against {group.names[0]}: {', '.join(group.reversed)}."
        if group.reversed
        else ""
    )
    return f"{claim} ({fmt.p_is(tail.pvalue)}): {counts}.{reversal}"

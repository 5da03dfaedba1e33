"""The counts that stand behind a verdict, put so that a reader could count them again."""

from dataclasses import dataclass

from copasym_app.wording import formatting as fmt
from copasym_app.wording.claims import counts_agree, gap_names
from copasym_app.wording.terms import period, tail_names
from copasym_core.exchange.coskewness import WIDEST_SHARE
from copasym_core.tails.ratio import TailRatio
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis

TIES_NOTE = "Tied values on the edge of a tail count in part, so that both tails are the same size."


@dataclass(frozen=True)
class TailFigure:
    """The two joint tails as a large figure: a label over it, and one line under it."""

    label: str
    counts: str
    # Such as "1.33×", or a dash where a tail is too thin for a ratio.
    ratio: str
    detail: str


def tail_figure(analysis: Analysis) -> TailFigure:
    counts, side = analysis.tail_ratio, analysis.tail_side
    first, second = tail_names(analysis.pair)
    label = f"{first} vs {second if analysis.pair.flipped else second.lower()}"
    ratio = fmt.MISSING if counts.ratio is None else f"{fmt.number(counts.ratio, 2)}×"
    detail = f"{period(analysis.pair).capitalize()}s with both in a {fmt.level(counts.u)} tail"
    if not counts_agree(counts.crashes, counts.rallies, side):
        detail += "; the verdict rests on other sizes"
    elif side == "none":
        detail += "; no evidence of a real gap"
    return TailFigure(label, f"{counts.crashes:,} vs {counts.rallies:,}", ratio, detail)


def tail_counts_sentence(pair: Pair, counts: TailRatio) -> str:
    (a, b), share, rows = pair.names, fmt.level(counts.u), fmt.counted(counts.crashes, period(pair))
    if pair.flipped:
        text = (
            f"{_opening(pair, a)} was in its lowest {share} with {b} in its highest on {rows}, and "
            f"the reverse on {counts.rallies:,}"
        )
    else:
        text = (
            f"{_opening(pair)} were in their worst {share} on {rows}, and in their best {share} on "
            f"{counts.rallies:,}"
        )
    if counts.ratio is not None:
        ratio, least, most = (fmt.number(v, 2) for v in (counts.ratio, counts.lower, counts.upper))
        text += f": a ratio of {ratio} ({fmt.level(counts.confidence)} interval {least} to {most})"
    return f"{text}. {TIES_NOTE}" if counts.ties_shared else f"{text}."


def joint_falls_sentence(pair: Pair, as_quoted: TailRatio) -> str:
    """For opposite movers, whose verdict is about the other two corners."""
    return (
        f"As for falling together, both were in their lowest {fmt.level(as_quoted.u)} at once on "
        f"{fmt.counted(as_quoted.crashes, period(pair))}, where unrelated series would be on about "
        f"{fmt.number(as_quoted.if_independent, 0)}."
    )


def gap_counts_sentence(pair: Pair, gaps: tuple[int, int]) -> str:
    """The larger count first."""
    named = sorted(zip(gaps, gap_names(pair.names, pair.flipped), strict=True), reverse=True)
    (more, usual), (fewer, rare) = named
    when = "went furthest the same way" if pair.flipped else "were furthest apart"
    return (
        f"Of the {fmt.counted(more + fewer, period(pair))} (the top {fmt.level(WIDEST_SHARE)}) on "
        f"which their ranks {when}, {more:,} had {usual}, and {fewer:,} had {rare}."
    )


def _opening(pair: Pair, name: str = "") -> str:
    """The counts are of residuals, and someone who counts raw returns will get others."""
    if pair.filtered:
        return f"Allowing for volatility, {name or 'both'}"
    return name or "Both"

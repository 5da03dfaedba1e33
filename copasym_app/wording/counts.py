"""The counts that stand behind a verdict, put so that a reader could count them again."""

from copasym_app.wording import formatting as fmt
from copasym_app.wording.claims import gap_names
from copasym_app.wording.terms import period
from copasym_core.exchange.coskewness import WIDEST_SHARE
from copasym_core.tails.ratio import TailRatio
from copasym_core.workflow.pair import Pair

TIES_NOTE = "Tied values on the edge of a tail count in part, so that both tails are the same size."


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

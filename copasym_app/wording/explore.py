"""What the Explore view says. A text with {braces} is a form that the browser fills with counts."""

import numpy as np

from copasym_app.wording import formatting as fmt
from copasym_app.wording.claims import counts_agree, gap_names
from copasym_app.wording.counts import TIES_NOTE
from copasym_app.wording.terms import period, tail_names
from copasym_app.wording.verdicts import (
    direction_finding,
    map_finding,
    strength_finding,
    tail_finding,
)
from copasym_core.tails.alpha import TailResult
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis

TITLES = {
    "scatter": "Pseudo-observations",
    "alpha": "α(u): which tail is heavier",
    "heatmap": "Siburg heatmap",
    "coskewness": "Coskewness",
    "timeline": "Timeline",
}
NO_CURVE = "Too few joint extremes to draw α(u). Use a longer period."
OWN_TEST = "It is tested on the portfolio's losses, so it can differ from the pair's verdict."
NO_SERVER = "Here the brush only highlights: the figures stay those of all the dates shown."


def corner_counts(pair: Pair, crashes: int, rallies: int) -> tuple[str, str]:
    """The two halves of the readout."""
    if pair.flipped:
        first, second = tail_names(pair)
        return f"{fmt.counted(crashes, period(pair))} with {first}", f"{rallies:,} with {second}"
    return (
        f"{crashes:,} joint {'crash' if crashes == 1 else 'crashes'}",
        f"{rallies:,} joint {'rally' if rallies == 1 else 'rallies'}",
    )


def alpha_reading(tail: TailResult | None, k: int | None, ties: bool) -> str:
    """What the curve says at its point `k`. The band decides, since the size was picked by hand."""
    if tail is None:
        text = "Too few at this size to measure α."
    elif k is None:
        text = f"α starts at {fmt.percent(tail.u[0], 1)}, where both tails hold {tail.tail_count}."
    else:
        low, high = tail.band_lower[k], tail.band_upper[k]
        band = f"{fmt.level(tail.confidence)} band {fmt.number(low, 2)} to {fmt.number(high, 2)}"
        chance = "within" if low <= 0 <= high else "beyond"
        text = f"α = {fmt.number(tail.alpha[k], 2)} ({band}): {chance} chance at this size alone."
    return f"{text} {TIES_NOTE}" if ties else text


def sentences(analysis: Analysis) -> dict[str, tuple[str, str]]:
    """For each panel, its finding and how to read it."""
    pair, unit = analysis.pair, period(analysis.pair)
    first, second = tail_names(pair) if pair.flipped else ("joint crashes", "joint rallies")
    return {
        "scatter": (
            strength_finding(pair),
            f"Each dot is one {unit}, placed by its rank in each series. The boxes count {first} "
            f"(orange) and {second} (blue). {rank_note(pair)}".strip(),
        ),
        "alpha": (
            tail_finding(analysis),
            "Equal tails would lie on zero. A small gap at every size can add up to a finding "
            "while the band covers zero.",
        ),
        "heatmap": (
            map_finding(analysis.direction_map),
            "The two sides of the dotted line are the two ways to stray. Purple marks the one that "
            "happens more often, and green the one that happens less.",
        ),
        "coskewness": (
            direction_finding(analysis),
            "The dot is the coskewness, and the bar its interval. Zero means no direction.",
        ),
        "timeline": (
            f"These are the {unit}s with both series in a tail.",
            f"Marks that point down are {first}, and those that point up are {second}. A longer "
            f"mark is several {unit}s close together.",
        ),
    }


def counts_aside(analysis: Analysis) -> str:
    counts = analysis.tail_ratio
    if counts_agree(counts.crashes, counts.rallies, analysis.tail_side):
        return ""
    return f"The counts in the {fmt.level(counts.u)} tails do not show it: all sizes are weighed."


def heavier_labels(pair: Pair) -> dict[str, list[str]]:
    """A reversed pair's own corners would mislabel the curves that are pinned beside it."""
    alone = [f"More: {name if pair.flipped else name.lower()}" for name in tail_names(pair)]
    any_pair = [f"Tighter when the first {move}" for move in ("falls", "rises")]
    return {"alone": alone, "pinned": any_pair if pair.flipped else alone}


def movers(pair: Pair) -> list[str]:
    """Each series' name beside its moves, which under a lag are from before the row's date."""
    lags = [pair.settings.lag_of(name) for name in pair.names]
    return [
        f"{name} ({fmt.counted(lag - min(lags), period(pair))} before)" if lag > min(lags) else name
        for name, lag in zip(pair.names, lags, strict=True)
    ]


def rank_note(pair: Pair) -> str:
    return "Ranks allow for the volatility of the time." * pair.filtered


def coskewness_line(analysis: Analysis) -> str:
    result = analysis.direction
    interval = f"{fmt.number(result.lower)} to {fmt.number(result.upper)}"
    return (
        f"Coskewness {fmt.number(result.estimate)} ({fmt.level(result.confidence)} interval "
        f"{interval}), {fmt.p_is(result.pvalue)}"
    )


def cell_forms(pair: Pair) -> dict[str, str]:
    """For a heatmap cell: each of its rectangles, and the gap between their counts."""
    end = "highest" if pair.flipped else "lowest"
    return {
        "rectangle": f"{{first}} in its lowest {{u}}, {{second}} in its {end} {{v}}: {{count}}",
        "within": "C(u,v) − C(v,u) is {gap}, which is within chance.",
        "beyond": "C(u,v) − C(v,u) is {gap}, which is beyond chance.",
        "side": "The emptier rectangle lacks those that strayed past it: {side}.",
        "even": "C(u,v) − C(v,u) is zero here.",
    }


def sides(pair: Pair) -> tuple[str, str]:
    """The two ways to stray, as labels."""
    first, second = gap_names(pair.names, pair.flipped)
    return (first.capitalize(), second.capitalize()) if pair.flipped else (first, second)


def stretch_name(pair: Pair, first: int, last: int) -> str:
    """Of the rows from `first` to `last`."""
    start, end = pair.labels[first], pair.labels[last]
    if not pair.dated:
        return f"Rows {start:,}–{end:,}"
    years = (pair.dates[-1] - pair.dates[0]) / np.timedelta64(365, "D")
    form = "%Y" if years > 12 else "%Y-%m" if years > 1 else "%Y-%m-%d"
    return f"{start:{form}}{'–' if years > 12 else ' to '}{end:{form}}"


def pin_name(pair: Pair) -> str:
    """With all that sets its curve apart from that of the same two series as they stand."""
    first, second = (
        f"{name} (lag {rows})" if (rows := pair.settings.lag_of(name)) else name
        for name in pair.names
    )
    return f"{first} and {'reversed ' * pair.flipped}{second}"


def thinned_note(pair: Pair, drawn: int) -> str:
    return (
        f"{drawn:,} of the {pair.n:,} {period(pair)}s are drawn, and a lasso finds only those. "
        "All are counted."
    )

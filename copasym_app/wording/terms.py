"""What things are called, and what each term means."""

import numpy as np
import pandas as pd

from copasym_app.wording import formatting as fmt
from copasym_app.wording.glossary import GLOSSARY
from copasym_core.workflow.pair import Pair
from copasym_data.series import Dataset

# The glossary's terms, and tips that explain one control or chart.
HELP = {key: term.meaning for key, term in GLOSSARY.items()} | {
    "pair": "The two series to compare. Direction is stated from the first to the second.",
    "frequency": "Weekly or monthly returns remove most time-zone effects, and leave fewer rows.",
    "preset": "The filter that each paper uses in its own example.",
    "orientation": "With the second series reversed, the direction is a finding of its own, and "
    "does not depend on which way round a price is quoted. The papers use the pair as quoted.",
    "map": "The calibrated map tests all its cells together. The published one judges each alone.",
    "gaps": "The 5% of rows on which the two ranks are furthest from their usual link. Without a "
    "direction, the two counts would be about equal.",
    "slow": "These tests resample the data hundreds of times, and take a few seconds.",
    "window": "How many rows each estimate uses. A longer window is steadier and slower to react.",
}
AS_QUOTED_NOTE = (
    "Taken as quoted, the direction of opposite movers measures the same thing as their tails. "
    "This repeats the Tails page, and is no second finding."
)


def period(pair: Pair) -> str:
    return period_of(pair.dates)


def period_of(dates: pd.Index) -> str:
    """What one row is: a day, a week, a month, or just a row."""
    if not isinstance(dates, pd.DatetimeIndex):
        return "row"
    step = np.median(np.diff(dates[:500].to_numpy()) / np.timedelta64(1, "D"))
    words = ((0.9, "period"), (4, "day"), (8, "week"), (27, "period"), (32, "month"))
    return next((word for longest, word in words if step < longest), "period")


def tail_names(pair: Pair) -> tuple[str, str]:
    """The two joint tails. For a reversed pair they are no joint crashes or rallies."""
    a, b = pair.names
    if pair.flipped:
        return f"{a} down, {b} up", f"{a} up, {b} down"
    return "Joint crashes", "Joint rallies"


def oriented_names(pair: Pair) -> tuple[str, str]:
    a, b = pair.names
    return a, f"reversed {b}" if pair.flipped else b


def describe_pair(pair: Pair) -> str:
    parts = [f"{pair.n:,} {period(pair)}s"]
    if pair.dated:
        parts[0] += f", {pair.dates[0]:%Y-%m-%d} to {pair.dates[-1]:%Y-%m-%d}"
    parts.append(f"correlation: Kendall's τ {fmt.number(pair.kendall_tau, 2)}")
    parts += [
        f"{name} lagged by {rows}" for name in pair.names if (rows := pair.settings.lag_of(name))
    ]
    return " · ".join(parts)


def describe_ranks(pair: Pair) -> str:
    tied = max(ranks.tied_share for ranks in pair.ranks)
    ties = f"Up to {fmt.percent(tied, 1)} of a series' values are" if tied else "No values are"
    return (
        f"Kendall's τ is {fmt.number(pair.kendall_tau)}, and Spearman's ρ "
        f"{fmt.number(pair.spearman_rho)}. {ties} tied."
    )


def describe_filters(pair: Pair) -> str:
    return " / ".join(dict.fromkeys(str(margin.spec) for margin in pair.margins))


def reversal_note(pair: Pair) -> str:
    a, b = pair.names
    return f"{b} is reversed for both verdicts, so a “crash” is {a} down with {b} up."


def describe_data(data: Dataset) -> str:
    dated = [series.values.index for series in data.series if series.dated]
    span = (
        f", from {min(d[0] for d in dated):%Y-%m-%d} to {max(d[-1] for d in dated):%Y-%m-%d}"
        if dated
        else ", without dates"
    )
    return f"{data.label}: {len(data.series):,} series{span}."

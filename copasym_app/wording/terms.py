"""What things are called, and what each term means."""

import numpy as np
import pandas as pd

from copasym_app.wording import formatting as fmt
from copasym_core.workflow.pair import Pair
from copasym_data.series import Dataset

HELP = {
    "pair": "The two series to compare. Direction is stated from the first to the second.",
    "lag": "Pairs one series' move of the previous row (day, week or month) with the other's "
    "present one. Use it where one market closes before the other opens, such as Tokyo and New "
    "York.",
    "confidence": "At 95%, a test raises a false alarm on about one symmetric pair in twenty.",
    "calendar": "Shared keeps the dates that both series have, then takes returns. Own filters "
    "each "
    "series on its own dates, and keeps the days on which both returns span the same interval.",
    "frequency": "Weekly or monthly returns remove most time-zone effects, and leave fewer rows.",
    "kind": "Prices become log returns, and levels such as yields become differences. Returns and "
    "plain values are used as they are; plain values are not filtered unless you choose a filter. "
    "Log returns are logarithms of growth.",
    "filter": "A filter removes each series' own calm and stormy spells, so that what is left is "
    "how the two move together.",
    "preset": "The filter that each paper uses in its own example.",
    "volatility": "GARCH lets a large move raise later volatility. GJR-GARCH lets a fall raise it "
    "by more than a rise.",
    "ar": "How many earlier returns help to predict today's.",
    "innovations": (
        "The shape of the shocks. Student t has heavy tails; skewed t also leans to one side."
    ),
    "tau": "Rank correlation from −1 to 1: the share of pairs of days on which both series are "
    "ordered alike, minus the share on which they are not.",
    "rho": "The ordinary correlation of the ranks, from −1 to 1.",
    "n": "The number of matched returns that every test uses.",
    "ties": "The share of rows whose value occurs more than once, in the series that has more.",
    "pvalue": "The chance of a result at least this lopsided if the pair were symmetric.",
    "u": "How much of each series counts as its tail: at 10%, its worst tenth and its best tenth.",
    "alpha": "α is the logarithm of joint rallies over joint crashes. Below zero, crashes come "
    "together more often.",
    "flip": "Where two series move in opposite directions, the tails that matter pair one's falls "
    "with the other's rises. Automatic reverses the second series where τ is clearly "
    "negative. The direction follows the same choice.",
    "orientation": "With the second series reversed, the direction is a finding of its own, and "
    "does not depend on which way round a price is quoted. The papers use the pair as quoted.",
    "map": "The calibrated map tests all its cells together. The published one judges each alone.",
    "coskewness": "From −1 to 1, and zero where the two series are interchangeable. Above zero, "
    "wide gaps more often have the second series high and the first low.",
    "gaps": "The 5% of rows on which the two ranks are furthest from their usual link. Without a "
    "direction, the two counts would be about equal.",
    "scale": (
        "Ranks spread the rows evenly. Normal scores stretch the tails, as a bell curve would."
    ),
    "mirror": (
        "Draws the mirror image of each point. Under that symmetry the two clouds look alike."
    ),
    "slow": "These tests resample the data hundreds of times, and take a few seconds.",
    "risk_level": "Value at risk is the loss exceeded with the remaining probability. Expected "
    "shortfall is the mean loss beyond it.",
    "crash": "A joint crash has both series among their worst days, taking this share of each.",
    "qvalue": "A p-value corrected for testing many pairs. Of the pairs with q below 0.05, about "
    "one in twenty or fewer is a false alarm.",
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

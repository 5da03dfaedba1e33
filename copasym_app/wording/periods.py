"""Findings about two periods, and rolling windows."""

import pandas as pd

from copasym_app.wording import formatting as fmt
from copasym_core.inference.resampling import rejects
from copasym_core.workflow.pair.over_time import PeriodComparison, PeriodResult

OVERLAP_NOTE = (
    "Neighbouring windows share most of their rows, so they are not independent tests. A band will "
    "leave zero now and then by chance; to test a change, compare two periods."
)


def period_name(result: PeriodResult) -> str:
    start, end = result.period
    return f"Rows {start:,} to {end:,}" if isinstance(start, int) else f"{start} to {end}"


def _movement(before: float, after: float) -> str:
    smaller, larger = sorted((abs(before), abs(after)))
    # The sign of a value near zero is noise.
    if before * after < 0 and smaller > larger / 2:
        return "reversed"
    return "grew stronger" if abs(after) > abs(before) else "weakened"


def change_finding(comparison: PeriodComparison, confidence: float) -> str:
    direction, tails = comparison.direction_change, comparison.tail_pvalue
    if direction is None or tails is None:
        return "The two periods overlap, so their difference is shown and not tested."
    first = "there is no evidence of a change in direction"
    second = "there is no evidence of a change in tail asymmetry"
    if rejects(direction.pvalue, confidence):
        first = f"the direction {_movement(*direction.values)}"
    if rejects(tails, confidence):
        second = f"the tail asymmetry {_tail_movement(comparison, confidence)}"
    return f"Between the two periods, {first}; {second}."


def _tail_movement(comparison: PeriodComparison, confidence: float) -> str:
    parts = comparison.skewness_change, comparison.alpha_change
    clear = [part for part in parts if part and rejects(part.pvalue, confidence)]
    if clear[0].estimate * clear[-1].estimate < 0:
        return "changed one way overall, and the other way at one depth"
    return _movement(*clear[0].values)


def rolling_finding(rolling: pd.DataFrame, confidence: float) -> str:
    tested = rolling.dropna(subset="tail_pvalue")
    tails = tested["tail_pvalue"].map(lambda pvalue: rejects(pvalue, confidence)).mean()
    direction = ((tested["direction_lower"] > 0) | (tested["direction_upper"] < 0)).mean()
    return (
        f"The tails look unequal in {fmt.percent(tails)} of the windows, and a direction shows "
        f"in {fmt.percent(direction)}."
    )


def order_finding(comparison: PeriodComparison) -> str:
    order = comparison.direction_order
    relation = {
        "less": "The first period is less asymmetric than the second in every cell (≺).",
        "more": "The second period is less asymmetric than the first in every cell (≺).",
        "equal": "The two periods are equally asymmetric in every cell.",
        "not comparable": "Neither period is the more asymmetric everywhere, so the order ≺ does "
        "not rank them: "
        f"the first is larger in {fmt.percent(order.share_first_larger)} of cells and the second "
        "in "
        f"{fmt.percent(order.share_second_larger)}.",
    }[order.relation]
    return f"{relation} This describes the two samples and is not a test."

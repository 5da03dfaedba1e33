"""Findings about two periods, and rolling windows."""

import pandas as pd

from copasym_app.wording import formatting as fmt
from copasym_core.inference.resampling import rejects
from copasym_core.workflow.over_time import PeriodComparison, PeriodResult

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
    if comparison.overlapping:
        return "The two periods overlap, so their difference is shown and not tested."
    parts = []
    for name, change in (
        ("direction", comparison.coskewness_change),
        ("tail asymmetry", comparison.alpha_change),
    ):
        if change is None:
            parts.append(f"a period is too short to compare the {name}")
        elif rejects(change.pvalue, confidence):
            parts.append(f"the {name} {_movement(*change.values)}")
        else:
            parts.append(f"there is no evidence of a change in {name}")
    return f"Between the two periods, {parts[0]}; {parts[1]}."


def rolling_finding(rolling: pd.DataFrame) -> str:
    tails, direction = (
        fmt.percent(((rolling[f"{name}_lower"] > 0) | (rolling[f"{name}_upper"] < 0)).mean())
        for name in ("alpha", "coskewness")
    )
    return (
        f"The tails look unequal in {tails} of the windows, and a direction shows in {direction}."
    )


def order_finding(comparison: PeriodComparison) -> str:
    order = comparison.order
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

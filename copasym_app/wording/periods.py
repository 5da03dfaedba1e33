"""Findings about two periods, and rolling windows."""

import pandas as pd

from copasym_app.wording import claims
from copasym_app.wording import formatting as fmt
from copasym_app.wording.verdicts import direction_finding, tail_finding
from copasym_core.inference.resampling import rejects
from copasym_core.ranks.concordance import correlation_sign
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.pair.over_time import (
    PeriodComparison,
    PeriodResult,
    readable_windows,
    rolling_chance,
)

OVERLAP_NOTE = (
    "Neighbouring windows share most of their rows, so false alarms come in long runs. To test a "
    "change, compare two periods."
)
OPPOSITE_SIGN_NOTE = (
    "Where the correlation has the other sign, the tails and the direction trade places, so no "
    "change in either is stated."
)
_TAIL_SIGNS = {"crashes": -1, "rallies": 1, "none": 0}


def period_name(result: PeriodResult) -> str:
    start, end = result.period
    return f"Rows {start:,} to {end:,}" if isinstance(start, int) else f"{start} to {end}"


def own_analysis(result: PeriodResult) -> Analysis:
    """A period in the orientation that suits it."""
    return result.analysis.other_orientation if result.opposite_sign else result.analysis


def period_findings(comparison: PeriodComparison) -> list[str]:
    """What each period shows on its own."""
    return [
        f"{period_name(result)}: {tail_finding(own)} {direction_finding(own)}"
        for result in (comparison.first, comparison.second)
        for own in [own_analysis(result)]
    ]


def change_finding(comparison: PeriodComparison, confidence: float) -> str:
    if comparison.opposite_sign:
        return _sign_finding(comparison)
    direction, tails = comparison.direction_change, comparison.tail_pvalue
    if direction is None or tails is None:
        return "The two periods overlap, so their difference is shown and not tested."
    changes = []
    if rejects(tails, confidence):
        changes.append(f"the tail asymmetry {_tail_change(comparison, confidence)}")
    if rejects(direction.pvalue, confidence):
        changes.append(f"the direction {_direction_change(comparison, direction.estimate)}")
    if not changes:
        return (
            "Between the two periods, there is no evidence of a change in the balance of joint "
            "crashes and rallies, or in the direction."
        )
    if len(changes) == 1:
        steady = "direction" if rejects(tails, confidence) else "tail asymmetry"
        changes.append(f"there is no evidence of a change in {steady}")
    return f"Between the two periods, {'; '.join(changes)}."


def _sign_finding(comparison: PeriodComparison) -> str:
    first, second = (result.analysis.pair for result in (comparison.first, comparison.second))
    before, after = first.correlation_sign, second.correlation_sign
    moved = f"{' and '.join(first.names)} moved {claims.MOVING[before]}"
    if before == after:
        return (
            f"In both periods {moved}, unlike in the whole sample. To compare them, narrow the "
            "dates in the sidebar."
        )
    return (
        f"The correlation {'changed' if before * after else 'may have changed'} sign: {moved} in "
        f"the first period, and {claims.MOVING[after]} in the second."
    )


def _tail_change(comparison: PeriodComparison, confidence: float) -> str:
    first, second = comparison.first.analysis, comparison.second.analysis
    sides = first.tail_side, second.tail_side
    names = claims.heavier_names(first.pair.names, first.pair.flipped)
    names |= {"none": "none that is clear", "mixed": "a mixed picture"}
    parts = comparison.skewness_change, comparison.alpha_change
    clear = [part.estimate for part in parts if part and rejects(part.pvalue, confidence)]
    if "mixed" in sides and sides[0] != sides[1]:
        return f"changed from {names[sides[0]]} to {names[sides[1]]}"
    if "mixed" in sides or (sides[0] == sides[1] and clear[0] * clear[-1] < 0):
        return f"changed, in a way that {claims.DEPENDS}"
    by_sign = {sign: names[side] for side, sign in _TAIL_SIGNS.items()}
    return _change(_TAIL_SIGNS[sides[0]], _TAIL_SIGNS[sides[1]], clear[0], by_sign)


def _direction_change(comparison: PeriodComparison, change: float) -> str:
    both = comparison.first.analysis, comparison.second.analysis
    before, after = (
        (1 if one.direction.estimate > 0 else -1) * one.rejects(one.direction.pvalue)
        for one in both
    )
    above, below = claims.gap_names(both[0].pair.names, both[0].pair.flipped)
    return _change(before, after, change, {1: above, -1: below, 0: "none that is clear"})


def _change(before: int, after: int, change: float, names: dict[int, str]) -> str:
    """The words for a significant change, from the sign that each period's own test found."""
    if before != after:
        return (
            f"{'reversed,' if before * after else 'changed'} from {names[before]} to {names[after]}"
        )
    if before:
        how = "grew stronger" if change * before > 0 else "weakened"
        return f"{how} ({names[before]} in each)"
    return (
        f"shifted towards {names[1 if change > 0 else -1]}, though neither period alone shows one"
    )


def rolling_finding(pair: Pair, rolling: pd.DataFrame, window: int) -> tuple[str, str]:
    """The finding, and the detail under it."""
    shares, meaning = _window_shares(pair, rolling, window)
    if not rolling["opposite_sign"].any():
        return shares, meaning
    signs = {correlation_sign(tau, window) for tau in rolling["tau"]} - {0}
    moved = f"{' and '.join(pair.names)} moved {claims.MOVING[max(signs)]} in some windows"
    finding = (
        f"The correlation changed sign: {moved}, and {claims.MOVING[-1]} in others."
        if len(signs) > 1
        else f"The correlation may have changed sign: {moved}."
    )
    left_out = (
        "Where it has the other sign, the tails and the direction trade places, so "
        f"{fmt.percent(rolling['opposite_sign'].mean())} of the windows are left out."
    )
    return finding, f"{left_out} {shares} {meaning}".strip()


def _window_shares(pair: Pair, rolling: pd.DataFrame, window: int) -> tuple[str, str]:
    tested, confidence = rolling[readable_windows(rolling)], pair.settings.confidence
    if tested.empty:
        return "No window is left to test.", ""
    tails = tested["tail_pvalue"].map(lambda pvalue: rejects(pvalue, confidence)).mean()
    direction = ((tested["direction_lower"] > 0) | (tested["direction_upper"] < 0)).mean()
    chance = rolling_chance(pair, rolling, window)
    windows = "the rest" if rolling["opposite_sign"].any() else "the windows"
    beyond = {
        (False, False): "Neither is more than chance gives.",
        (True, False): "Only the tails are beyond chance.",
        (False, True): "Only the direction is beyond chance.",
        (True, True): "Both are beyond chance.",
    }[bool(tails > chance), bool(direction > chance)]
    return (
        f"Joint crashes and rallies look unequal in {fmt.percent(tails)} of {windows} and a "
        f"direction shows in {fmt.percent(direction)}, where chance alone gives up to "
        f"{fmt.percent(chance)}.",
        f"{beyond} Of symmetric pairs, {fmt.level(confidence)} stay within {fmt.percent(chance)}.",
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

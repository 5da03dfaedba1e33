"""Suspect prices and their repairs, in words."""

import shlex
from collections.abc import Callable, Sequence

from copasym_app.wording import formatting as fmt
from copasym_core.margins.faults import Fault
from copasym_core.margins.quality import describe_fault
from copasym_core.workflow.portfolio.faults import MATERIAL, PriceCheck, Suspect
from copasym_data.names import listed

# An amount as the headline shows it.
Money = Callable[[float], str]

KINDS = {"split": "Split", "unit": "Change of unit", "tick": "Bad tick", "stale": "Stale run"}
HOW = (
    "Each move is judged by the series' own volatility at the time, and by what the other holdings "
    "did that day. A real crash can look like a split, so no price is changed until you ask."
)
STAND_INS = (
    "Stale prices cannot be recovered. Their stand-ins follow the other holdings, and are as large "
    "as the series' own earlier moves. Load the real prices if you can."
)
_MOST_NOTES = 5


def suspect_finding(suspect: Suspect, money: Money) -> str:
    """What it looks like, and what the headline would be without it."""
    return f"{describe_fault(suspect.fault)} {_consequence(suspect, money)}".strip()


def _consequence(suspect: Suspect, money: Money) -> str:
    if suspect.es is None or suspect.es_repaired is None or suspect.change is None:
        return ""
    if abs(suspect.change) < 0.001:
        return "A repair would leave expected shortfall as it is."
    whose = "the compared holdings' " if suspect.compared else ""
    figures = (
        f"{whose}expected shortfall would be {_against(suspect.es_repaired, suspect.es, money)}"
    )
    if suspect.fault.kind != "stale":
        return f"Without it, {figures}."
    calm = "The forecast takes that calm for real. " if suspect.change > MATERIAL else ""
    return f"{calm}With ordinary moves in its place, {figures}."


def more_finding(suspects: Sequence[Suspect]) -> str:
    """For those that matter and have no room to be told in full."""
    where = listed([f"{one.fault.series} on {one.fault.date}" for one in suspects])
    return f"These suspects also move expected shortfall by over {MATERIAL:.0%}: {where}."


def minor_finding(check: PriceCheck, money: Money) -> str:
    """Suspects that matter only together, as when a whole file is filled forward."""
    if check.es_rest_repaired is None or not check.minor_add_up:
        return ""
    figures = _against(check.es_rest_repaired, check.es, money)
    names = list(dict.fromkeys(one.fault.series for one in check.minor))
    return (
        f"{_minor_count(check)} in {listed(names)}: without {'them' if check.minor[1:] else 'it'}, "
        f"expected shortfall would be {figures}."
    )


def _minor_count(check: PriceCheck) -> str:
    count = len(check.minor)
    return f"{count:,} {'more ' if check.material else ''}suspect price{'s' if count > 1 else ''}"


def _against(other: float, es: float, money: Money) -> str:
    size = abs((other - es) / es)
    # Rounded, 99.7% lower would read as nothing left.
    gap = "over 99%" if 0.99 < size < 1 else fmt.percent(size, 0 if size > 0.1 else 1)
    return f"{money(other)}, not {money(es)}: {gap} {'higher' if other > es else 'lower'}"


def repair_words(fault: Fault) -> str:
    """What a repair does."""
    if fault.kind == "stale":
        return "Stand-in moves fill the run."
    if fault.kind == "tick":
        return "A price in line with its neighbours replaces it."
    if fault.ratio < 1:
        return f"Earlier prices are divided by {round(1 / fault.ratio, 3):,.10g}."
    return f"Earlier prices are multiplied by {round(fault.ratio, 3):,.10g}."


def repair_meaning(fault: Fault) -> str:
    return STAND_INS if fault.kind == "stale" else repair_words(fault)


def repaired_note(suspect: Suspect) -> str:
    return f"Repaired: {describe_fault(suspect.fault)} {repair_meaning(suspect.fault)}"


def kept_note(suspect: Suspect) -> str:
    return f"Kept as real: {describe_fault(suspect.fault)}"


def repairs_summary(check: PriceCheck) -> str:
    """One line to stand by the headline, since the figures no longer rest on the file alone."""
    repaired = [one.fault for one in check.having("repaired")]
    if not repaired:
        return ""
    count = "1 repair" if len(repaired) == 1 else f"{len(repaired):,} repairs"
    stand_ins = sum(fault.rows for fault in repaired if fault.kind == "stale")
    guessed = f", with stand-ins for {stand_ins:,} stale prices" if stand_ins else ""
    return f"The figures include {count} to the prices{guessed}."


def fault_cautions(check: PriceCheck, money: Money, *, flags: bool = False) -> list[str]:
    """The suspects that matter. With `flags`, each names the option that repairs it."""
    found = []
    for one in check.material[:_MOST_NOTES]:
        cure = f" To repair it, add --repair {shlex.quote(':'.join(one.fault.key))}."
        found.append(suspect_finding(one, money) + (cure if flags else ""))
    if rest := check.material[_MOST_NOTES:]:
        found.append(more_finding(rest))
    if together := minor_finding(check, money):
        found.append(together + (" To repair them all, add --repair." if flags else ""))
    return found


def fold_title(check: PriceCheck) -> str:
    """What the list of the other suspects holds."""
    slight = "" if check.minor_add_up else ", of little effect"
    parts = [f"{_minor_count(check)}{slight}"] if check.minor else []
    if repaired := check.having("repaired"):
        parts.append(f"{len(repaired):,} repaired")
    if kept := check.having("kept"):
        parts.append(f"{len(kept):,} kept as real")
    return f"Price check: {'; '.join(parts)}" if parts else "Price check"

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
_MOST_NOTES = 5


def suspect_finding(suspect: Suspect, check: PriceCheck, money: Money) -> str:
    """What it looks like, and what the headline would be without it."""
    return f"{describe_fault(suspect.fault)} {consequence(suspect, check, money)}".strip()


def consequence(suspect: Suspect, check: PriceCheck, money: Money) -> str:
    if suspect.es_repaired is None or suspect.change is None:
        return ""
    if abs(suspect.change) < 0.001:
        return "A repair would leave expected shortfall as it is."
    figures = f"expected shortfall would be {_against(suspect.es_repaired, check.es, money)}"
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
    gap = fmt.percent(abs((other - es) / es), 0 if abs(other - es) > 0.1 * abs(es) else 1)
    return f"{money(other)}, not {money(es)}: {gap} {'higher' if other > es else 'lower'}"


def repair_words(fault: Fault) -> str:
    """What a repair does."""
    if fault.kind == "stale":
        return (
            "Its real prices cannot be recovered. Stand-in moves fill the run: they follow the "
            "other holdings, and are as large as its own were. Load the real prices if you can."
        )
    if fault.kind == "tick":
        return "It is replaced by a price in line with those on either side."
    if fault.ratio < 1:
        return f"Earlier prices are divided by {1 / fault.ratio:,.4g}."
    return f"Earlier prices are multiplied by {fault.ratio:,.4g}."


def repaired_note(suspect: Suspect) -> str:
    return f"Repaired: {describe_fault(suspect.fault)} {repair_words(suspect.fault)}"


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
        found.append(suspect_finding(one, check, money) + (cure if flags else ""))
    if rest := check.material[_MOST_NOTES:]:
        found.append(more_finding(rest))
    if together := minor_finding(check, money):
        found.append(together + (" To repair them all, add --repair." if flags else ""))
    return found


def repair_notes(check: PriceCheck) -> list[str]:
    """The first few repairs in full, and how many more there are."""
    notes = [repaired_note(one) for one in check.having("repaired")]
    more = len(notes) - _MOST_NOTES
    return notes if more <= 1 else [*notes[:_MOST_NOTES], f"{more:,} more prices were repaired."]


def fold_title(check: PriceCheck) -> str:
    """What the list of the other suspects holds."""
    slight = "" if check.minor_add_up else ", of little effect"
    parts = [f"{_minor_count(check)}{slight}"] if check.minor else []
    if repaired := check.having("repaired"):
        parts.append(f"{len(repaired):,} repaired")
    if kept := check.having("kept"):
        parts.append(f"{len(kept):,} kept as real")
    return f"Price check: {'; '.join(parts)}" if parts else "Price check"

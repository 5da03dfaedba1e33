"""Findings about many pairs."""

from typing import Any

from copasym_app.wording import formatting as fmt
from copasym_core.margins.filters import FilterSpec
from copasym_core.workflow.screening import VERDICTS, ScreenResult
from copasym_core.workflow.settings import Settings

TEST_NAMES = {
    "tails": "Tail verdict",
    "direction": "Direction verdict",
    "tail": "Kato's α alone",
    "coskewness": "Coskewness as quoted",
    "direction_gnq": "Oriented GNQ test",
    "gnq": "GNQ test",
    "radial": "Radial test",
    "gumbel": "Gumbel mixture",
    "clayton": "Clayton mixture",
}


def screen_finding(result: ScreenResult) -> str:
    tested, found = len(result.table), result.discoveries
    if not tested:
        return "No pair could be tested."
    return (
        f"Of {counted(tested, 'pair')}, {_have(found['tails'])} unequal tails and "
        f"{_have(found['direction'])} a direction, at a false discovery rate of "
        f"{fmt.level(result.level)}."
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _have(count: int) -> str:
    return f"{count:,} {'has' if count == 1 else 'have'}" if count else "none shows"


def strongest_findings(
    result: ScreenResult, verdict: str | None = None, most: int = 5
) -> list[str]:
    """The discoveries of one verdict or of both, with the smallest p-values first."""
    found = []
    for test in VERDICTS if verdict is None else (verdict,):
        discoveries = result.table[result.table[f"{test}_q"] <= result.level]
        for row in discoveries.nsmallest(most, f"{test}_p").to_dict("records"):
            claim = _tail_finding(row, result.options.u) if test == "tails" else _direction(row)
            q = fmt.p_is(row[f"{test}_q"]).replace("p", "q")
            caution = pair_caution(
                row["caution"], test == "direction" and row["direction_in_doubt"]
            )
            caution = caution and f" Caution: {caution}."
            found.append((row[f"{test}_p"], f"{claim} ({q}).{caution}"))
    return [sentence for _, sentence in sorted(found, key=lambda item: item[0])[:most]]


def pair_caution(remarks: str, direction_in_doubt: bool) -> str:
    doubt = "a common volatility could explain the direction" if direction_in_doubt else ""
    return "; ".join(filter(None, (remarks, doubt)))


def _tail_finding(row: dict[str, Any], u: float) -> str:
    a, b, side = row["x"], row["y"], row["tail_side"]
    if side == "mixed":
        return f"The joint tails of {a} and {b} differ, and which is heavier depends on the depth"
    crashes = side == "crashes"
    if row["flipped"]:
        first, second = ("falls", "rises") if crashes else ("rises", "falls")
        claim = f"Sharp {first} in {a} come with sharp {second} in {b} more often than the reverse"
    else:
        more, less = ("crash", "rally") if crashes else ("rally", "crash")
        claim = f"{a} and {b} {more} together more than they {less} together"
    usual, rare = (row["crashes"], row["rallies"]) if crashes else (row["rallies"], row["crashes"])
    # The verdict covers every tail size, and the counts at this one need not show it.
    if usual <= rare:
        return claim
    return f"{claim}: {usual:,} times against {rare:,} in the {fmt.level(u)} tails"


def _direction(row: dict[str, Any]) -> str:
    a, b, first_low = row["x"], row["y"], row["direction"] > 0
    if row["flipped"]:
        usual, rare = ("low", "high") if first_low else ("high", "low")
        return (
            f"When {a} and {b} fail to move against each other, both are {usual} more often than "
            f"both are {rare}"
        )
    low, high = (a, b) if first_low else (b, a)
    return f"When {a} and {b} part ways, it is more often {low} low and {high} high"


def describe_settings(settings: Settings) -> str:
    parts = [
        f"From {settings.start or 'the start'} to {settings.end or 'the end'}"
        if settings.start or settings.end
        else "All dates",
        f"{settings.frequency} returns on the {settings.calendar} calendar",
    ]
    parts.append(
        str(FilterSpec(settings.filter or "gjr", settings.ar, settings.innovations))
        + ("" if settings.filter else " (plain values stay unfiltered)")
    )
    parts += [f"AR({order}) for {name}" for name, order in settings.ar_orders]
    return " · ".join([*parts, *(f"{name} lagged by {rows}" for name, rows in settings.lags)])

"""Findings about many pairs."""

from copasym_app.wording import formatting as fmt
from copasym_core.margins.filters import FilterSpec
from copasym_core.workflow.screening import ScreenResult
from copasym_core.workflow.settings import Settings

TEST_NAMES = {
    "tail": "Tail asymmetry",
    "coskewness": "Direction",
    "gnq": "GNQ test",
    "radial": "Radial test",
    "gumbel": "Gumbel mixture",
    "clayton": "Clayton mixture",
}


def screen_finding(result: ScreenResult) -> str:
    tails, direction = (result.tally(test).discoveries for test in ("tail", "coskewness"))
    return (
        f"Of {len(result.table):,} pairs, {tails:,} have unequal tails and {direction:,} have a "
        f"direction, at a false discovery rate of {fmt.level(result.level)}."
    )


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

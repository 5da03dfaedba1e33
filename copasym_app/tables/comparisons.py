"""Tables of the screen, and of the pair over time."""

import numpy as np
import pandas as pd

from copasym_app import formatting as fmt
from copasym_app.tables import Cell, Table
from copasym_app.wording.comparisons import TEST_NAMES, period_name
from copasym_core.over_time import Change, PeriodComparison
from copasym_core.screening import ScreenResult


def screen_table(result: ScreenResult) -> Table:
    """The strongest findings first."""
    table = result.table
    table = table.iloc[np.argsort(table[["tail_p", "coskewness_p"]].min(axis=1), kind="stable")]
    alpha = f"α at {fmt.level(result.options.u)}"
    names = {"x": "First", "y": "Second", "n": "Rows", "kendall_tau": "τ", "alpha": alpha}
    formats = {}
    for test in result.tests:
        if test == "coskewness":
            names[test] = "Coskewness"
        for end in "pq":
            names[f"{test}_{end}"] = f"{'Tails' if test == 'tail' else TEST_NAMES[test]} {end}"
            formats[names[f"{test}_{end}"]] = fmt.pvalue
    frame = table[list(names)].rename(columns=names)
    frame["Reversed"] = np.where(table["flipped"], "yes", "")
    frame["Caution"] = table["caution"]
    note = "In a reversed pair, a crash is the first series down with the second up."
    return Table("Screen", frame.reset_index(drop=True), formats, note)


def tally_table(result: ScreenResult) -> Table:
    rows = [
        [
            TEST_NAMES[test],
            (tally := result.tally(test)).tested,
            tally.hits,
            tally.by_chance,
            tally.discoveries,
        ]
        for test in result.tests
    ]
    columns = [
        "Test",
        "Pairs tested",
        f"p ≤ {result.level:g}",
        "Chance alone",
        f"q ≤ {result.level:g}",
    ]
    note = (
        "Chance alone gives some small p-values. The q-values allow for that, so count the last "
        "column."
    )
    return Table.of(
        "Hits", columns, rows, formats={"Chance alone": lambda v: fmt.number(v, 1)}, note=note
    )


def failed_table(result: ScreenResult) -> Table:
    return Table("Pairs not tested", result.failed.set_axis(["First", "Second", "Reason"], axis=1))


def rolling_table(rolling: pd.DataFrame, u: float) -> Table:
    names = {"coskewness": "Coskewness", "alpha": f"α at {fmt.level(u)}", "tau": "τ"}
    ends = {"": "", "_lower": " from", "_upper": " to"}
    frame = rolling.rename(columns={m + e: names[m] + ends[e] for m in names for e in ends})
    return Table("Rolling windows", frame.rename_axis("Window end").reset_index())


def periods_table(comparison: PeriodComparison) -> Table:
    both = comparison.first, comparison.second

    def tested(change: Change | None) -> list[object]:
        if change is None:
            return [Cell(None, "")] * 3
        interval = f"{fmt.number(change.lower)} to {fmt.number(change.upper)}"
        return [change.estimate, interval, Cell(change.pvalue, fmt.pvalue(change.pvalue))]

    rows = [
        ["Rows", *(p.n for p in both), *tested(None)],
        ["Kendall's τ", *(p.kendall_tau for p in both), *tested(None)],
        [
            "Coskewness",
            *(p.coskewness.estimate for p in both),
            *tested(comparison.coskewness_change),
        ],
    ]
    if (change := comparison.alpha_change) and change.u:
        rows.append(
            [f"α at {fmt.level(change.u)}, where it changed most", *change.values, *tested(change)]
        )
    names = [
        f"{order}: {period_name(p)}" for order, p in zip(("First", "Second"), both, strict=True)
    ]
    return Table.of("Two periods", ["Measure", *names, "Change", "Interval", "p-value"], rows)

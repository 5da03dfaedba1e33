"""Tables of two periods, and rolling windows."""

import pandas as pd

from copasym_app.tables import Cell, Table
from copasym_app.wording import formatting as fmt
from copasym_app.wording.periods import OPPOSITE_SIGN_NOTE, period_name
from copasym_core.workflow.pair.over_time import Change, PeriodComparison


def rolling_table(rolling: pd.DataFrame, u: float) -> Table:
    names = {"coskewness": "Coskewness", "alpha": f"α at {fmt.level(u)}", "tau": "τ"}
    names |= {"direction": "Direction", "tail_skewness": "Tail skewness"}
    ends = {"": "", "_lower": " from", "_upper": " to"}
    frame = rolling.rename(columns={m + e: names[m] + ends[e] for m in names for e in ends})
    frame = frame.rename(
        columns={"tail_pvalue": "Tails, p-value", "opposite_sign": "Left out"}
    ).rename_axis("Window end")
    frame["Left out"] = frame["Left out"].map({True: "correlation of the other sign", False: ""})
    note = "Direction is coskewness after any reversal of the second series."
    return Table("Rolling windows", frame.reset_index(), note=note)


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
            "Coskewness (direction)",
            *(p.direction.estimate for p in both),
            *tested(comparison.direction_change),
        ],
        [
            "Tail skewness",
            *(p.tail_skewness.estimate for p in both),
            *tested(comparison.skewness_change),
        ],
    ]
    names = [
        f"{order}: {period_name(p)}" for order, p in zip(("First", "Second"), both, strict=True)
    ]
    columns = ["Measure", *names, "Change", "Interval", "p-value"]
    if comparison.opposite_sign:
        return Table.of("Two periods", columns, rows[:2], note=OPPOSITE_SIGN_NOTE).filled()
    if (change := comparison.alpha_change) and change.u:
        rows.append(
            [f"α at {fmt.level(change.u)}, where it changed most", *change.values, *tested(change)]
        )
    if (pvalue := comparison.tail_pvalue) is not None:
        rows.append(["Tails, joint test", *[Cell(None, "")] * 4, Cell(pvalue, fmt.pvalue(pvalue))])
    return Table.of("Two periods", columns, rows)

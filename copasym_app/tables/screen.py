"""Tables of a screen."""

import numpy as np

from copasym_app.tables import Table
from copasym_app.wording import formatting as fmt
from copasym_app.wording.screen import TEST_NAMES
from copasym_core.workflow.screening import ScreenResult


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

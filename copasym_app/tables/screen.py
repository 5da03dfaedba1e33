"""Tables of a screen."""

from dataclasses import replace

import numpy as np

from copasym_app.tables import Table
from copasym_app.wording import formatting as fmt
from copasym_app.wording.screen import SUPPORTING_COLUMNS, TEST_NAMES, pair_caution
from copasym_core.workflow.screening import VERDICTS, ScreenResult

_REVERSED = "In a reversed pair, a crash is the first series down with the second up."
_PAIR = {"x": "First", "y": "Second", "n": "Rows", "kendall_tau": "τ"}
_NOTES = {"flipped": "Reversed", "caution": "Caution"}


def verdict_table(result: ScreenResult) -> Table:
    """What a reader needs: the two verdicts and any further tests."""
    further = _tested(*result.options.tests)
    columns = _PAIR | _alpha(result) | _verdicts() | further | _NOTES
    return _pairs_table("Pairs", result, columns, _REVERSED)


def screen_table(result: ScreenResult) -> Table:
    """Everything, for a file. Scripts read it, so a column keeps its heading and its place."""
    supporting = {"tail_p": "Tails p", "tail_q": "Tails q", "coskewness": "Coskewness"}
    supporting |= {"coskewness_p": "Direction p", "coskewness_q": "Direction q"}
    further = _tested(*result.options.tests)
    columns = _PAIR | _alpha(result) | supporting | further | _NOTES | _verdicts()
    table = _pairs_table("Screen", result, columns, f"{SUPPORTING_COLUMNS} {_REVERSED}")
    # A CSV file has nowhere else for a note, and the released headings mislead without one.
    first_row = np.arange(len(table.frame)) == 0
    return replace(
        table, frame=table.frame.assign(Note=np.where(first_row, SUPPORTING_COLUMNS, ""))
    )


def _alpha(result: ScreenResult) -> dict[str, str]:
    return {"alpha": f"α at {fmt.level(result.options.u)}"}


def _tested(*tests: str) -> dict[str, str]:
    return {f"{test}_{end}": f"{TEST_NAMES[test]} {end}" for test in tests for end in "pq"}


def _verdicts() -> dict[str, str]:
    tails = {"tail_skewness": "Tail skewness"} | _tested("tails")
    return tails | {"direction": "Direction"} | _tested("direction")


def _pairs_table(title: str, result: ScreenResult, headings: dict[str, str], note: str) -> Table:
    """The strongest findings first."""
    table = result.table
    cautions = list(map(pair_caution, table["caution"], table["direction_in_doubt"]))
    table = table.assign(flipped=np.where(table["flipped"], "yes", ""), caution=cautions)
    strength = table[[f"{verdict}_p" for verdict in VERDICTS]].min(axis=1)
    frame = table.iloc[np.argsort(strength, kind="stable")][list(headings)]
    formats = {headings[name]: fmt.pvalue for name in headings if name.endswith(("_p", "_q"))}
    return Table(title, frame.rename(columns=headings).reset_index(drop=True), formats, note)


def tally_table(result: ScreenResult) -> Table:
    rows = []
    for test in (*VERDICTS, *result.tests):
        tally = result.tally(test)
        rows.append(
            [TEST_NAMES[test], tally.tested, tally.hits, tally.by_chance, tally.discoveries]
        )
    columns = [
        "Test",
        "Pairs tested",
        f"p ≤ {result.level:g}",
        "Chance alone",
        f"q ≤ {result.level:g}",
    ]
    note = (
        "Chance alone gives some small p-values. The q-values allow for that, so count the last "
        "column. The first two rows give the verdicts, and the others are supporting evidence."
    )
    return Table.of(
        "Hits", columns, rows, formats={"Chance alone": lambda v: fmt.number(v, 1)}, note=note
    )


def failed_table(result: ScreenResult) -> Table:
    return Table("Pairs not tested", result.failed.set_axis(["First", "Second", "Reason"], axis=1))

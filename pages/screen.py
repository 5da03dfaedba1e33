import streamlit as st

from copasym_app.charts import screen as charts
from copasym_app.server.cache import made
from copasym_app.tables.screen import failed_table, tally_table
from copasym_app.ui import runs, screening, session, show
from copasym_app.wording.formatting import counted
from copasym_app.wording.methods.screen import METHODS
from copasym_app.wording.screen import (
    describe_screen_filters,
    describe_settings,
    screen_detail,
    screen_finding,
)
from copasym_core.workflow.screening import VERDICTS, ScreenResult

VIEWS = {"tail": "Tails", "coskewness": "Direction", "table": "Table", "spread": "Spread"}


@runs.fragment
def views(result: ScreenResult, tests: tuple[str, ...]) -> None:
    view = show.tabs("screen_view", VIEWS)
    if view == "table":
        screening.pick_row(result)
    elif view == "spread":
        plots = [
            *(made(charts.screen_histogram, result, verdict) for verdict in VERDICTS),
            *(made(charts.screen_pvalues, result, test) for test in (*VERDICTS, *tests)),
        ]
        for start in range(0, len(plots), 2):
            show.charts(plots[start : start + 2])
    else:
        screening.pick_cell(
            result, session.data().names, "tails" if view == "tail" else "direction"
        )


data = session.data()
show.caption(describe_settings(session.settings()))
top = st.container()
job = screening.current_job(screening.controls())

if not job.complete:
    left = len(job.pairs) - len(job.rows)
    quick = len(job.pairs) <= screening.FEW_PAIRS and not job.options.tests
    slot = st.empty()
    label = f"Screen {counted(left, 'pair')}"
    if job.rows:
        label = f"Go on with {counted(left, 'more pair')}" if left else "Finish the further tests"
    if quick or slot.button(label, type="primary", icon=":material/play_arrow:"):
        slot.empty()
        screening.run(job)

result = job.result()
with top:
    if job.rows:
        show.finding(screen_finding(result), screen_detail(result))
    else:
        show.finding(
            f"{len(data.series):,} series make {counted(len(job.pairs), 'pair')} to test.",
            "The dates, lag and filter are those of the other pages.",
        )
    if job.rows and not job.complete:
        show.warnings(
            [
                f"Stopped after {len(job.rows):,} of {len(job.pairs):,} pairs. The q-values cover "
                "only those."
            ]
        )

if len(result.table):
    views(result, job.options.tests)
    show.table(tally_table(result))
if len(result.failed):
    with st.expander(
        f"{counted(len(result.failed), 'pair')} could not be tested",
        expanded=result.table.empty,
        icon=":material/warning:",
    ):
        show.table(failed_table(result), title=False)
show.method(*METHODS, filters=describe_screen_filters(session.settings()))

import streamlit as st

from copasym_app.charts import tails
from copasym_app.charts.models import gaussian_exceedance_charts
from copasym_app.server.cache import made
from copasym_app.tables import evidence
from copasym_app.ui import runs, session, show
from copasym_app.ui.pair import group, panels
from copasym_app.wording.methods.tails import METHODS
from copasym_app.wording.terms import HELP, reversal_note, tail_names
from copasym_app.wording.verdicts import tail_verdict
from copasym_core.workflow.pair.analysis import Analysis

VIEWS = {
    "counts": "Counts",
    "inside": "Inside the tails",
    "published": "As published",
    "weighted": "Weighted curves",
    "group": "Three or more series",
    "serial": "Against its own past",
}


@runs.fragment
def views(analysis: Analysis) -> None:
    pair, tail, view = analysis.pair, analysis.tail, show.tabs("tails_view", VIEWS)
    if view == "counts" and tail:
        show.chart(made(tails.counts_chart, tail, pair))
        with st.expander("The curve as a table"):
            show.table(evidence.alpha_table(tail), title=False)
    elif view == "inside":
        with st.spinner("Measuring the tails"):
            show.charts(made(gaussian_exceedance_charts, analysis))
        show.csv_button(evidence.exceedance_table(analysis))
    elif view == "published" and tail:
        with show.progress("Bootstrapping") as report:
            analysis.bootstrap_tail(report)
        show.charts(made(tails.published_charts, analysis))
    elif view == "weighted":
        show.chart(made(tails.krupskii_chart, pair))
    elif view == "group":
        group.panel(pair)
    elif view == "serial":
        with show.progress("Resampling") as report:
            show.table(evidence.serial_table(analysis, report))


analysis = session.analysis()
pair, tail = analysis.pair, analysis.tail
show.context(pair)
panels.lag_offer(pair)
cautions = panels.voiding_cautions(analysis)
show.verdict(tail_verdict(analysis), cautions)
if tail:
    show.chart(made(tails.alpha_chart, tail, tail_names(pair), height=400))
with st.container(horizontal=True, vertical_alignment="bottom"):
    options = {"auto": "Automatic", "yes": "Yes", "no": "No"}
    show.select(f"Reverse {show.plain(pair.names[1])}", session.FLIP, options, help=HELP["flip"])
    show.caption(reversal_note(pair) if pair.flipped else "")
panels.folded_cautions(analysis, cautions)
show.method(*METHODS, pair=pair)
panels.evidence(analysis, "Tail evidence", evidence.tail_evidence, "the radial and mixture tests")
views(analysis)

import streamlit as st

from copasym_app.charts import tails
from copasym_app.charts.models import gaussian_exceedance_charts
from copasym_app.charts.scatter import corners_chart
from copasym_app.tables import evidence
from copasym_app.ui import session, show
from copasym_app.ui.pair import group, panels
from copasym_app.wording.methods.tails import METHODS
from copasym_app.wording.terms import HELP, reversal_note, tail_names
from copasym_app.wording.verdicts import tail_verdict

VIEWS = {
    "counts": "Counts",
    "inside": "Inside the tails",
    "published": "As published",
    "weighted": "Weighted curves",
    "group": "Three or more series",
    "serial": "Against its own past",
}

analysis = session.analysis()
pair, tail = analysis.pair, analysis.tail
show.context(pair)
panels.lag_offer(pair)
cautions = panels.voiding_cautions(analysis)
show.verdict(tail_verdict(analysis), cautions)
left, right = st.columns([2, 3], gap="large")
with left:
    show.chart(corners_chart(pair))
if tail:
    with right:
        show.chart(tails.alpha_chart(tail, tail_names(pair), height=440))
with st.container(horizontal=True, vertical_alignment="bottom"):
    options = {"auto": "Automatic", "yes": "Yes", "no": "No"}
    show.select(f"Reverse {show.plain(pair.names[1])}", session.FLIP, options, help=HELP["flip"])
    show.caption(reversal_note(pair) if pair.flipped else "")
panels.folded_cautions(analysis, cautions)
show.method(*METHODS, pair=pair)
panels.evidence(analysis, "Tail evidence", evidence.tail_evidence, "the radial and mixture tests")

view = show.tabs("tails_view", VIEWS)
if view == "counts" and tail:
    show.chart(tails.counts_chart(tail, pair))
    with st.expander("The curve as a table"):
        show.table(evidence.alpha_table(tail), title=False)
elif view == "inside":
    with st.spinner("Measuring the tails"):
        show.charts(gaussian_exceedance_charts(analysis))
    show.csv_button(evidence.exceedance_table(analysis))
elif view == "published" and tail:
    with show.progress("Bootstrapping") as report:
        show.charts(tails.published_charts(analysis, report))
elif view == "weighted":
    show.chart(tails.krupskii_chart(pair))
elif view == "group":
    group.panel(pair)
elif view == "serial":
    with show.progress("Resampling") as report:
        show.table(evidence.serial_table(analysis, report))

import streamlit as st

from copasym_app.charts.direction import PAPER_WARNING, direction_chart
from copasym_app.server.cache import made
from copasym_app.tables import evidence
from copasym_app.ui import runs, session, show
from copasym_app.ui.choices import one_of
from copasym_app.ui.pair import panels
from copasym_app.wording import formatting as fmt
from copasym_app.wording.claims import gap_names
from copasym_app.wording.methods.direction import METHODS
from copasym_app.wording.terms import AS_QUOTED_NOTE, HELP, period
from copasym_app.wording.verdicts import direction_verdict
from copasym_core.workflow.pair.analysis import Analysis

MAPS = {"calibrated": "Calibrated", "published": "As published"}
ORIENTATIONS = {"tails": "As for the tails", "quoted": "As quoted"}
ORIENTATION = one_of("orientation", ORIENTATIONS)


@runs.fragment
def heatmap(analysis: Analysis) -> None:
    pair = analysis.pair
    plot, side = st.columns([3, 2], gap="large")
    with side:
        st.markdown(f"**On the {period(pair)}s when they strayed furthest**", help=HELP["gaps"])
        with st.container(horizontal=True):
            names = gap_names(pair.names, pair.flipped)
            for name, count in zip(names, analysis.widest_gaps, strict=True):
                label = name.capitalize() if pair.flipped else name
                st.metric(show.plain(label), f"{count:,}", width="content")
        st.metric("Coskewness", fmt.number(analysis.direction.estimate), help=HELP["coskewness"])
        published = show.select("Map", one_of("map", MAPS), MAPS, help=HELP["map"]) == "published"
        show.warnings([PAPER_WARNING] if published else [])
    with plot:
        show.chart(made(direction_chart, analysis, published=published))


oriented = session.analysis()
pair = oriented.pair
quoted = pair.flipped and ORIENTATION.get() == "quoted"
analysis = oriented.other_orientation if quoted else oriented
cautions = panels.voiding_cautions(oriented, direction=not quoted)

show.context(pair)
panels.lag_offer(pair)
show.verdict(direction_verdict(analysis), cautions)
if quoted:
    st.info(AS_QUOTED_NOTE, icon=":material/info:")

heatmap(analysis)
if pair.flipped:
    show.select("Orientation", ORIENTATION, ORIENTATIONS, help=HELP["orientation"])
panels.folded_cautions(oriented, cautions)
show.method(*METHODS, pair=pair)

panels.evidence(
    analysis,
    "Direction evidence",
    evidence.direction_evidence,
    "the Genest-Nešlehová-Quessy (GNQ) test",
)
show.table(evidence.pair_measures_table(analysis))
show.table(evidence.coskewness_table(analysis))

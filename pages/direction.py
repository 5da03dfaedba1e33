from dataclasses import replace

import streamlit as st

from copasym_app.charts.direction import PAPER_WARNING, direction_chart
from copasym_app.server import cache
from copasym_app.tables import evidence
from copasym_app.ui import session, show
from copasym_app.ui.choices import one_of
from copasym_app.ui.pair import panels
from copasym_app.wording import formatting as fmt
from copasym_app.wording.cautions import volatility_caution
from copasym_app.wording.methods.direction import METHODS
from copasym_app.wording.terms import AS_QUOTED_NOTE, HELP, oriented_names
from copasym_app.wording.verdicts import direction_verdict

MAPS = {"calibrated": "Calibrated", "published": "As published"}
ORIENTATIONS = {"tails": "As for the tails", "quoted": "As quoted"}
ORIENTATION = one_of("orientation", ORIENTATIONS)

oriented = session.analysis()
pair = oriented.pair
quoted = pair.flipped and ORIENTATION.get() == "quoted"
analysis = cache.analysis(session.data(), replace(pair.settings, flip="no")) if quoted else oriented
result, doubt = analysis.direction, volatility_caution(oriented)

show.context(pair)
panels.lag_offer(pair)
show.verdict(direction_verdict(analysis))
if quoted:
    st.info(AS_QUOTED_NOTE, icon=":material/info:")
panels.kind_doubts(pair)

plot, side = st.columns([3, 2], gap="large")
with side:
    a, b = map(show.plain, oriented_names(analysis.pair))
    with st.container(horizontal=True, gap="medium"):
        if pair.flipped:
            show.select("Orientation", ORIENTATION, ORIENTATIONS, help=HELP["orientation"])
        published = show.select("Map", one_of("map", MAPS), MAPS, help=HELP["map"]) == "published"
    show.warnings([PAPER_WARNING] if published else [])
    show.warnings([doubt] if doubt and not quoted else [])
    st.metric("Coskewness", fmt.number(result.estimate), help=HELP["coskewness"])
    for moved, mover, value in ((b, a, result.s_xy), (a, b, result.s_yx)):
        label = f"Lean of {moved} on large moves of {mover}"
        st.metric(label, fmt.number(value), help=HELP["coskewness_parameter"])
with plot:
    show.chart(direction_chart(analysis, published=published))
panels.folded_cautions(oriented, shown=doubt)
show.method(*METHODS)

panels.evidence(
    analysis,
    "Direction evidence",
    evidence.direction_evidence,
    "the Genest-Nešlehová-Quessy (GNQ) test",
)
show.table(evidence.pair_measures_table(analysis))

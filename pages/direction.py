import streamlit as st

from copasym_app.charts.direction import PAPER_WARNING, heatmap_chart
from copasym_app.tables import evidence
from copasym_app.ui import panels, session, show
from copasym_app.ui.choices import one_of
from copasym_app.wording import formatting as fmt
from copasym_app.wording.terms import HELP
from copasym_app.wording.verdicts import direction_verdict

MAPS = {"calibrated": "Calibrated", "published": "As published"}

analysis = session.analysis()
pair, result = analysis.pair, analysis.coskewness
show.context(pair)
panels.lag_offer(pair)
show.verdict(direction_verdict(analysis))

plot, side = st.columns([3, 2], gap="large")
with side:
    a, b = map(show.plain, pair.names)
    st.metric("Coskewness", fmt.number(result.estimate), help=HELP["coskewness"])
    st.metric(
        f"{b} on large moves of {a}", fmt.number(result.s_xy), help=HELP["coskewness_parameter"]
    )
    st.metric(
        f"{a} on large moves of {b}", fmt.number(result.s_yx), help=HELP["coskewness_parameter"]
    )
    about = "The calibrated map tests all its cells together. The published one judges each alone."
    published = show.select("Map", one_of("map", MAPS), MAPS, help=about) == "published"
    show.warnings([PAPER_WARNING] if published else [])
with plot:
    show.chart(heatmap_chart(analysis.pointwise, pair.names, published=published))
panels.folded_cautions(analysis)

panels.evidence(
    analysis,
    "Direction evidence",
    evidence.direction_evidence,
    "the Genest-Nešlehová-Quessy (GNQ) test",
)
show.table(evidence.pair_measures_table(analysis))

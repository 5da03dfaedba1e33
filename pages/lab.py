import streamlit as st

from copasym_app import cache
from copasym_app import formatting as fmt
from copasym_app.charts.lab import true_alpha_chart, true_maps
from copasym_app.charts.scatter import scatter_chart
from copasym_app.simulations import TRUTH_ROWS, truth
from copasym_app.ui import lab, session, show
from copasym_app.wording.verdicts import direction_verdict, tail_verdict
from copasym_core.copulas import FAMILIES
from copasym_core.settings import Settings

recipe = lab.RECIPE.get()
show.finding(lab.lesson(recipe))
lab.controls(recipe)

analysis = cache.analysis(recipe.dataset(), Settings(confidence=session.CONFIDENCE.get()))
pair = analysis.pair
with st.spinner("Working out the truth"):
    known = truth(recipe.source, recipe.values, recipe.rotation, pair.flipped)

left, right = st.columns(2, gap="large")
with left:
    show.chart(scatter_chart(pair.ranks, pair.names, box=0.1, flipped=pair.flipped, height=380))
with right:
    if analysis.tail:
        show.chart(true_alpha_chart(analysis, analysis.tail, known))
show.charts(true_maps(analysis, known))

verdicts = tail_verdict(analysis), direction_verdict(analysis)
for column, verdict, real in zip(
    st.columns(2, border=True), verdicts, known.asymmetries, strict=True
):
    with column:
        show.caption(verdict.question)
        show.badge(verdict)
        st.markdown(f"{show.plain(verdict.size)} **{lab.OUTCOMES[real, verdict.found]}**")
source = (
    ""
    if recipe.source in FAMILIES
    else f" A process has no formula, so its truth comes from {TRUTH_ROWS:,} simulated rows."
)
show.caption(f"The true coskewness is {fmt.number(known.coskewness)}.{source}")
lab.adopt_button(recipe)

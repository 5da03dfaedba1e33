import streamlit as st

from copasym_app.charts.lab import lab_charts
from copasym_app.server import cache
from copasym_app.ui import lab, session, show
from copasym_app.ui.recipes import TRUTH_ROWS, truth
from copasym_app.wording import formatting as fmt
from copasym_app.wording.verdicts import direction_verdict, tail_verdict
from copasym_core.copulas import FAMILIES
from copasym_core.workflow.settings import Settings

recipe = lab.RECIPE.get()
show.finding(lab.lesson(recipe))
lab.controls(recipe)

analysis = cache.analysis(recipe.dataset(), Settings(confidence=session.CONFIDENCE.get()))
pair = analysis.pair
with st.spinner("Working out the truth"):
    known = truth(recipe.source, recipe.values, recipe.rotation, pair.flipped)

for row in cache.remember(("lab", recipe, pair.settings), lambda: lab_charts(analysis, known)):
    show.charts(row)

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

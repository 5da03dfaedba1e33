import streamlit as st

from copasym_app.charts.lab import lab_charts
from copasym_app.server import cache
from copasym_app.ui import runs, session, show
from copasym_app.ui.lab import controls as lab
from copasym_app.ui.lab.recipes import TRUTH_ROWS, truth
from copasym_app.wording.lab import OUTCOMES, outcomes, truth_figures, truth_finding
from copasym_app.wording.methods.lab import METHODS
from copasym_app.wording.terms import reversal_note
from copasym_app.wording.verdicts import direction_verdict, tail_verdict
from copasym_core.copulas import FAMILIES
from copasym_core.workflow.settings import Settings


@runs.fragment
def experiment() -> None:
    recipe = lab.RECIPE.get()
    # The controls come first, so that they stay within reach of a recipe that is refused.
    top = st.container()
    lab.controls(recipe)

    analysis = cache.analysis(recipe.dataset(), Settings(confidence=session.CONFIDENCE.get()))
    pair = analysis.pair
    with top:
        with st.spinner("Working out the truth"):
            known = truth(recipe.source, recipe.values, recipe.rotation, pair.flipped)
        show.finding(lab.lesson(recipe) or truth_finding(known, pair))
    if pair.flipped:
        show.caption(reversal_note(pair))

    for row in cache.remember(("lab", recipe, pair.settings), lambda: lab_charts(analysis, known)):
        show.charts(row)

    verdicts = tail_verdict(analysis), direction_verdict(analysis)
    cards = st.columns(2, border=True), verdicts, outcomes(known, analysis), truth_figures(known)
    for column, verdict, outcome, figure in zip(*cards, strict=True):
        with column:
            show.caption(verdict.question)
            show.badge(verdict)
            st.markdown(f"**{OUTCOMES[outcome]}** {figure}")
            show.caption(f"What the sample shows. {verdict.size}")
    if recipe.source not in FAMILIES:
        show.caption(
            f"A process has no formula, so its truth comes from {TRUTH_ROWS:,} simulated rows."
        )
    lab.adopt_button(recipe)


experiment()
show.method(*METHODS)

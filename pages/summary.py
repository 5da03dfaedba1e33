import streamlit as st

from copasym_app.charts.direction import heatmap_chart
from copasym_app.charts.tails import alpha_chart
from copasym_app.reports import documents
from copasym_app.server import cache
from copasym_app.ui import panels, screening, session, show, studies
from copasym_app.wording.cautions import study_caution
from copasym_app.wording.terms import reversal_note, tail_names
from copasym_app.wording.verdicts import direction_verdict, tail_verdict
from copasym_core.workflow.study import SUFFIX, save_study

analysis = session.analysis()
pair = analysis.pair
show.context(pair)
panels.lag_offer(pair)

for column, verdict in zip(
    st.columns(2, border=True), (tail_verdict(analysis), direction_verdict(analysis)), strict=True
):
    with column, st.container(gap="xsmall"):
        show.caption(verdict.question)
        show.verdict(verdict)

actions = st.container(horizontal=True)
left, right = st.columns(2, gap="large")
with left:
    if analysis.tail:
        show.chart(alpha_chart(analysis.tail, tail_names(pair), pointwise=False, height=330))
        show.caption(reversal_note(pair) if pair.flipped else "")
with right:
    show.chart(heatmap_chart(analysis.pointwise, pair.names, height=330))

show.warnings([*study_caution(studies.opened_study(), analysis), *panels.other_cautions(analysis)])

study, models, screen = (
    studies.current_study(analysis),
    cache.modelling(pair),
    screening.finished_result(),
)
with actions:
    st.download_button(
        "Download report",
        lambda: documents.report(study, analysis, models),
        "copasym-report.html",
        "text/html",
        type="primary",
        icon=":material/description:",
        on_click="ignore",
        help=(
            "One file for the committee, with the risk impact. It opens offline and prints to "
            "A4. Allow about ten seconds."
        ),
    )
    st.download_button(
        "Excel workbook",
        lambda: documents.workbook(study, analysis, models, screen),
        "copasym-results.xlsx",
        icon=":material/table:",
        on_click="ignore",
        help="Every table of results, one to a sheet.",
    )
    st.download_button(
        "Save study",
        lambda: save_study(study),
        f"study{SUFFIX}",
        "application/octet-stream",
        icon=":material/save:",
        on_click="ignore",
        help=(
            "The data and every choice in one file. Open it on the Data page to get the same "
            "numbers."
        ),
    )

import streamlit as st

from copasym_app.charts.direction import direction_chart
from copasym_app.charts.tails import alpha_chart
from copasym_app.ui import handover, session, show, summary
from copasym_app.ui.data import studies
from copasym_app.ui.pair import panels
from copasym_app.wording.cautions import study_caution
from copasym_app.wording.methods.direction import COSKEWNESS, HEATMAP
from copasym_app.wording.methods.risk import EFFECT
from copasym_app.wording.methods.tails import ALPHA, JOINT_TEST, TAIL_SKEWNESS
from copasym_app.wording.terms import reversal_note, tail_names
from copasym_app.wording.verdicts import direction_verdict, tail_verdict

summary.many_series()
analysis = session.analysis()
pair = analysis.pair
show.context(pair)
panels.lag_offer(pair)

tails, direction, risk_column = st.columns(3, border=True)
summary.card(tails, tail_verdict(analysis), "tails", "The evidence")
summary.card(direction, direction_verdict(analysis), "direction", "The evidence")

actions = st.container()
left, right = st.columns(2, gap="large")
with left:
    if analysis.tail:
        show.chart(alpha_chart(analysis.tail, tail_names(pair), pointwise=False, height=330))
    show.caption(reversal_note(pair) if pair.flipped else "")
with right:
    show.chart(direction_chart(analysis, height=330))

# After the charts, so that a large portfolio keeps nothing else waiting.
portfolio = summary.effect_card(risk_column)
warnings = [*study_caution(studies.opened_study(), analysis), *panels.other_cautions(analysis)]
show.warnings(list(dict.fromkeys([*warnings, *summary.portfolio_warnings(portfolio)])))
show.method(JOINT_TEST, TAIL_SKEWNESS, ALPHA, COSKEWNESS, HEATMAP, EFFECT)
with actions:
    handover.controls(analysis, portfolio)

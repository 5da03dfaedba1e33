import streamlit as st

from copasym_app.charts.portfolio import replay_chart
from copasym_app.server.cache import made
from copasym_app.ui import examples, handover, show
from copasym_app.ui.portfolio import backtest, controls, faults, headline, holdings, state, views
from copasym_app.wording.methods import risk as methods
from copasym_app.wording.portfolio import risk as words
from copasym_app.wording.portfolio.headline import risk_figures, subject
from copasym_app.wording.portfolio.replay import replay_finding
from copasym_core.errors import CopasymError
from copasym_core.workflow.portfolio.risk import PortfolioRisk

controls.draw()
top = st.container()
left, right = st.columns([2, 3], gap="large")
with left:
    holdings.editor()

risk: PortfolioRisk | None = None
with top:
    try:
        risk = state.current_risk()
    except CopasymError as problem:
        controls.explain(problem, "leave_out")
        # The pair's own findings can still be reported.
        handover.controls(str(problem))

if risk:
    with top:
        show.caption("Example: " * examples.on_oil() + subject(risk))
        *places, last = show.figures()
        for place, figure in zip(places, risk_figures(risk), strict=True):
            show.figure(place, figure)
        wants_backtest = backtest.card(last, risk)
        progress = st.empty()
        with st.container(gap="xsmall"):
            verdict = words.effect_verdict(risk)
            show.finding(verdict.finding, verdict.size)
            headline.basis(risk)
            headline.doubts(risk)
        handover.controls(risk)
    with right:
        show.chart(made(replay_chart, risk))
        st.markdown(show.plain(replay_finding(risk)))
    views.draw(risk)
    views.left_out(risk)
    faults.fold(risk)
    show.caption(words.describe_portfolio(risk))
    used = [methods.ADAPTIVE] * risk.adaptive + [methods.PATHS] * (risk.horizon > 1)
    used += [methods.SHARES, methods.ELLIPTICAL, methods.COVERAGE, methods.SCORES]
    show.method(methods.EFFECT, *used, filters=words.describe_model(risk).removesuffix("."))
    if wants_backtest:
        backtest.run(risk, progress)

from functools import partial

import streamlit as st

from copasym_app.charts.portfolio import loss_tail_chart
from copasym_app.tables.portfolio import figures_table
from copasym_app.ui import session, show
from copasym_app.ui.data import studies
from copasym_app.ui.portfolio import currency, faults, holdings, state, views
from copasym_app.wording.methods import risk as methods
from copasym_app.wording.portfolio import cautions
from copasym_app.wording.portfolio import risk as words
from copasym_app.wording.terms import HELP
from copasym_core.errors import CopasymError
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.study import SUFFIX, save_study

VIEWS = {
    "sources": ("Where it comes from", views.sources),
    "worst": ("Worst days", views.worst_days),
    "stress": ("Stress", views.stress),
    "backtest": ("Backtest", views.backtest),
}

top = st.container()
left, right = st.columns([2, 3], gap="large")
with left:
    holdings.editor()
    with st.container(horizontal=True, gap="xsmall"):
        show.levels("Level", state.LEVEL, (0.95, 0.975, 0.99), help=HELP["risk_level"])
        frequencies = {"daily": "Daily", "weekly": "Weekly"}
        frequencies.setdefault(session.FREQUENCY.get(), "Monthly")
        show.select("Returns", session.FREQUENCY, frequencies, help=HELP["frequency"])
    currency.controls()

risk: PortfolioRisk | None = None
with top:
    try:
        risk = state.current_risk()
    except CopasymError as problem:
        holdings.explain(problem, "leave_out")
        currency.offer_cure(problem)

if risk:
    with top, st.container(gap="xsmall"):
        show.caption(words.describe_portfolio(risk))
        show.verdict(words.effect_verdict(risk))
        show.caption(words.shortfall_meaning(risk))
        faults.beside_headline(risk)
    with right:
        show.chart(loss_tail_chart(risk, height=390))
    show.warnings(
        [
            *state.notes(),
            *words.zeros_note(state.study().held),
            *cautions.saved_effect_caution(studies.opened_study(), risk),
            *cautions.portfolio_cautions(session.data(), risk),
        ]
    )
    with st.container(horizontal=True):
        holdings.offer_to_leave_out(risk.portfolio.overlap.short, "leave_out_short")
        holdings.offer_to_leave_out(
            cautions.poorly_filtered(risk.portfolio), "leave_out_unfiltered"
        )
        currency.offer_to_fetch(risk)
    show.table(figures_table(risk))
    currency.finding(risk)
    faults.fold(risk)
    view = show.tabs("risk_view", {key: label for key, (label, _) in VIEWS.items()})
    VIEWS[view][1](risk)
    st.download_button(
        "Save study",
        partial(save_study, studies.current_study()),
        f"study{SUFFIX}",
        "application/octet-stream",
        icon=":material/save:",
        on_click="ignore",
        help="The data, the holdings and any backtest in one file. The report is on Summary.",
    )
    show.method(methods.EFFECT, methods.ELLIPTICAL, methods.SHARES)
    show.method(methods.COVERAGE, methods.SCORES)

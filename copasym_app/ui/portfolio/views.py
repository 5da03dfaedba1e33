"""The views below a portfolio's finding."""

import streamlit as st

from copasym_app.charts import portfolio as charts
from copasym_app.tables import portfolio as tables
from copasym_app.tables.backtest import backtest_table, forecasts_table
from copasym_app.ui import show
from copasym_app.ui.choices import bind
from copasym_app.ui.portfolio import holdings, state
from copasym_app.wording.portfolio import backtest as backtest_words
from copasym_app.wording.portfolio import risk as words
from copasym_core.workflow.portfolio.backtest import backtest_portfolio
from copasym_core.workflow.portfolio.record import Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_data.holdings import HoldingError


def sources(risk: PortfolioRisk) -> None:
    st.markdown(show.plain(words.shares_finding(risk)))
    show.chart(charts.shares_chart(risk))
    show.table(tables.shares_table(risk))


def worst_days(risk: PortfolioRisk) -> None:
    show.table(tables.worst_days_table(risk))


def stress(risk: PortfolioRisk) -> None:
    names = risk.holdings.names
    name = st.session_state.get("stressed")
    name = name if name in names else risk.shares["es"].idxmax()
    chosen = bind("stressed", name, lambda name: st.session_state.update(stressed=name))
    st.selectbox("Series under stress", names, width=280, **chosen)
    losses = risk.stress(name)
    st.markdown(show.plain(words.stress_finding(risk, name, losses)))
    show.table(tables.stress_table(risk, name, losses))


def backtest(risk: PortfolioRisk) -> None:
    result = state.current_backtest(risk) or _on_request(risk)
    if result is None:
        return
    confidence = risk.effect.confidence
    verdict = backtest_words.backtest_verdict(result, confidence)
    show.finding(
        verdict.finding,
        " ".join([verdict.counts, *backtest_words.rivals_findings(result, confidence)]),
    )
    show.warnings(backtest_words.backtest_cautions(result))
    show.chart(charts.backtest_chart(result))
    show.table(backtest_table(result))
    show.caption(backtest_words.HOW)
    show.csv_button(forecasts_table(result, risk.holdings), "Every forecast")


def _on_request(risk: PortfolioRisk) -> Backtest | None:
    """Any click reruns the page, which ends the backtest at its next report of progress."""
    slot = st.empty()
    with slot.container():
        st.markdown(show.plain(f"Would these models have held? {backtest_words.HOW}"))
        if not st.button("Run the backtest", type="primary", icon=":material/play_arrow:"):
            return None
    with slot.container(horizontal=True, vertical_alignment="bottom"):
        bar = st.progress(0.0, "Backtesting")
        st.button("Stop", icon=":material/stop:")

    def report(share: float) -> None:
        bar.progress(share, f"Backtesting: {share:.0%}")

    try:
        result = backtest_portfolio(risk, progress=report)
    except HoldingError as problem:
        with slot.container():
            holdings.explain(problem, "leave_out_for_backtest")
        return None
    state.keep_backtest(result)
    slot.empty()
    return result

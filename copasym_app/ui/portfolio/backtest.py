"""The backtest on the Risk page: starting it, stopping it, and its verdict."""

import math
import time

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from copasym_app.charts.portfolio import backtest_chart
from copasym_app.server.cache import made
from copasym_app.tables.backtest import backtest_table, breaches_table, forecasts_table, rules_table
from copasym_app.ui import choices, show
from copasym_app.ui.portfolio import controls, holdings, state
from copasym_app.wording.portfolio import backtest as words
from copasym_app.wording.portfolio.headline import backtest_figure
from copasym_core.risk.shortfall import rows_needed
from copasym_core.workflow.portfolio.backtest import FIRST, MIN_FORECASTS, backtest_portfolio
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_data.holdings import HoldingError

_PLAY = ":material/play_arrow:"

# Each new bar is painted by a browser that may share the cores with the backtest.
_REDRAW_SECONDS = 0.7


def card(place: DeltaGenerator, risk: PortfolioRisk) -> bool:
    """The verdict among the large figures, or a button. True where that was pressed."""
    if result := state.current_backtest(risk):
        show.figure(place, backtest_figure(result, risk.effect.confidence))
        return False
    place.metric("Backtest", "Not run")
    return place.button("Test this forecast", icon=_PLAY)


def view(risk: PortfolioRisk) -> None:
    result, slot = state.current_backtest(risk), st.empty()
    if result is None:
        with slot.container():
            st.markdown(show.plain(f"Would this forecast have held? {words.HOW}"))
            wanted = st.button("Run the backtest", type="primary", icon=_PLAY)
        if wanted:
            run(risk, slot)
        return
    confidence = risk.effect.confidence
    verdict = words.backtest_verdict(result, confidence)
    show.finding(verdict.finding, verdict.counts)
    show.warnings(words.backtest_cautions(result))
    again = st.empty()
    if result.window and again.button("Run it again", type="primary", icon=_PLAY):
        run(risk, again)
    show.bullets([*words.rivals_findings(result, confidence), words.rules_finding(result)])
    show.chart(made(backtest_chart, result))
    recent = rules_table(result), breaches_table(result, risk.holdings)
    if tables := [table for table in recent if table and len(table.frame)]:
        for column, table in zip(st.columns(2, gap="large"), tables, strict=False):
            with column:
                show.table(table)
    show.table(backtest_table(result))
    show.caption(words.HOW)
    show.csv_button(forecasts_table(result, risk.holdings), "Every forecast")


def run(risk: PortfolioRisk, slot: DeltaGenerator) -> None:
    """Any click reruns the page, which ends the backtest at its next report of progress."""
    with slot.container(horizontal=True, vertical_alignment="bottom"):
        bar = st.progress(0.0, "Backtesting")
        st.button("Stop", icon=":material/stop:")

    drawn = -math.inf

    def report(share: float) -> None:
        nonlocal drawn
        if time.monotonic() - drawn >= _REDRAW_SECONDS:
            bar.progress(share, f"Backtesting: {share:.0%}")
            drawn = time.monotonic()

    try:
        state.keep_backtest(backtest_portfolio(risk, progress=report))
    except HoldingError as problem:
        with slot.container():
            _explain(problem, risk)
        return
    choices.stored()["risk_view"] = "backtest"
    st.rerun()


def _explain(problem: HoldingError, risk: PortfolioRisk) -> None:
    holdings.explain(problem, "leave_out_for_backtest")
    with st.container(horizontal=True, gap="xsmall"):
        controls.offer_more_rows("for_backtest")
        spare = len(risk.portfolio.history) - max(FIRST, rows_needed(risk.level))
        if risk.horizon > 1 and spare >= MIN_FORECASTS:
            st.button("Use a horizon of 1", on_click=state.HORIZON.set, args=(1,))

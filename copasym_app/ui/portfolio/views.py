"""The views below a portfolio's figures."""

import streamlit as st

from copasym_app.charts.holdings import contributions_chart
from copasym_app.charts.portfolio import loss_tail_chart
from copasym_app.server.cache import made
from copasym_app.tables import portfolio as tables
from copasym_app.tables.holdings import left_out_table
from copasym_app.ui import show
from copasym_app.ui.choices import bind
from copasym_app.ui.portfolio import backtest, compare, currency, featured
from copasym_app.wording.portfolio import risk as words
from copasym_core.workflow.portfolio.risk import PortfolioRisk


def draw(risk: PortfolioRisk) -> None:
    views = {
        "sources": ("Where it comes from", _sources),
        "pairs": ("Held pairs", featured.view),
        "backtest": ("Backtest", backtest.view),
        "worst": ("Crises and worst days", _worst),
        "stress": ("Stress", _stress),
        "compare": ("Compare", compare.view),
        "models": ("Other models", _models),
    }
    chosen = show.tabs("risk_view", {key: label for key, (label, _) in views.items()})
    views[chosen][1](risk)


def left_out(risk: PortfolioRisk) -> None:
    if count := len(risk.holdings.left_out):
        with st.expander(f"Lines that are not priced: {count:,}", icon=":material/block:"):
            show.table(left_out_table(risk.holdings), title=False)


def _sources(risk: PortfolioRisk) -> None:
    st.markdown(show.plain(words.shares_finding(risk)))
    currency.finding(risk)
    show.chart(made(contributions_chart, risk))
    show.table(tables.shares_table(risk))


def _worst(risk: PortfolioRisk) -> None:
    show.table(tables.replay_table(risk))
    show.table(tables.worst_days_table(risk))


def _stress(risk: PortfolioRisk) -> None:
    names = risk.holdings.names
    name = st.session_state.get("stressed")
    name = name if name in names else risk.shares["es"].idxmax()
    chosen = bind("stressed", name, lambda name: st.session_state.update(stressed=name))
    st.selectbox("Series under stress", names, width=280, **chosen)
    losses = risk.stress(name)
    st.markdown(show.plain(words.stress_finding(risk, name, losses)))
    show.table(tables.stress_table(risk, name, losses))


def _models(risk: PortfolioRisk) -> None:
    show.table(made(tables.figures_table, risk))
    show.chart(made(loss_tail_chart, risk, height=390))

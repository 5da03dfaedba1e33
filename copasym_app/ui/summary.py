"""Summary's cards."""

import math

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from copasym_app.server import SITE
from copasym_app.ui import session, show
from copasym_app.ui.data import studies
from copasym_app.ui.portfolio import state
from copasym_app.wording.portfolio.cautions import portfolio_cautions, saved_effect_caution
from copasym_app.wording.portfolio.risk import (
    effect_verdict,
    no_verdict,
)
from copasym_app.wording.verdicts import Verdict
from copasym_core.errors import CopasymError
from copasym_core.workflow.portfolio.risk import PortfolioRisk


def _link(page: str, label: str) -> None:
    st.page_link(
        SITE / "pages" / f"{page}.py",
        label=label,
        icon=":material/arrow_forward:",
        icon_position="right",
    )


def many_series() -> None:
    """One pair of many says little of the rest, least of all where it finds nothing."""
    count = len(session.loaded().series)
    if count > 2 and session.has_own_data():
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(
                f":material/grid_view: {count:,} series are loaded, and this page tests one of "
                f"their {math.comb(count, 2):,} pairs.",
                width="stretch",
            )
            _link("screen", "Screen every pair")
            _link("risk", "See a portfolio's risk")


def card(column: DeltaGenerator, verdict: Verdict, page: str, label: str) -> None:
    with column, st.container(gap="xsmall", key=f"card_{page}"):
        show.caption(verdict.question)
        show.verdict(verdict)
        _link(page, label)


def effect_card(column: DeltaGenerator) -> PortfolioRisk | str:
    """Gives the portfolio's risk, or why there is none."""
    portfolio: PortfolioRisk | str
    try:
        with column, st.spinner("Working out the portfolio's risk"):
            portfolio = state.current_risk()
        verdict = effect_verdict(portfolio)
    except CopasymError as problem:
        portfolio, verdict = str(problem), no_verdict(problem)
    card(column, verdict, "risk", "Holdings and backtest")
    return portfolio


def portfolio_warnings(portfolio: PortfolioRisk | str) -> list[str]:
    if isinstance(portfolio, str):
        return []
    changes = saved_effect_caution(studies.opened_study(), portfolio)
    return [*changes, *portfolio_cautions(session.data(), portfolio)]

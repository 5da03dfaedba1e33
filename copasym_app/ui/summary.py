"""Summary's parts: its opening line, the portfolio's charts, and one pair."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from copasym_app.charts.holdings import contributions_chart, pairs_matrix
from copasym_app.charts.scatter import corners_chart
from copasym_app.charts.style import CONFIG
from copasym_app.server import SITE
from copasym_app.ui import examples, session, show
from copasym_app.ui.data import studies
from copasym_app.ui.pair import panels
from copasym_app.ui.portfolio import controls, state
from copasym_app.wording.cautions import study_caution
from copasym_app.wording.counts import tail_figure
from copasym_app.wording.portfolio.headline import Figure
from copasym_app.wording.portfolio.pairs import pairs_basis, pairs_finding
from copasym_app.wording.portfolio.replay import replay_finding
from copasym_app.wording.portfolio.risk import shares_finding
from copasym_app.wording.terms import period, reversal_note
from copasym_app.wording.verdicts import Verdict, direction_verdict, tail_verdict
from copasym_core.errors import CopasymError
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.portfolio.pairs import HeldPairs
from copasym_core.workflow.portfolio.risk import PortfolioRisk

QUESTION = "Do your markets crash together, and what does that cost you?"


def opening() -> None:
    """On the sample, what Copasym is for. With data and no holdings, what is still lacking."""
    if state.has_own_holdings():
        return
    if session.has_own_data():
        _ask_for_holdings()
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.header(QUESTION, anchor=False, width="stretch")
        if st.button("Use my data", type="primary", icon=":material/upload:"):
            st.switch_page(SITE / "pages" / "data.py")
        if examples.on_oil():
            examples.hedge_button("VIX hedge example")
        else:
            examples.oil_button("Oil example")


def _ask_for_holdings() -> None:
    """One pair of many says little of the rest, least of all where it finds nothing."""
    count = len(session.loaded().series)
    text = "No holdings are given yet, so the portfolio is this pair."
    if count > 2:
        text += f" {count:,} series are loaded, and it is one of {math.comb(count, 2):,} pairs."
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(f":blue[:material/info:] {text}", width="stretch")
        show.link("data", "Add holdings")
        if count > 2:
            show.link("screen", "Screen every pair")


def no_portfolio(problem: CopasymError) -> None:
    """A pair of yields or of plain values is no portfolio, and that is no one's mistake."""
    if state.given() is None:
        show.caption(f"The pair's risk as a portfolio cannot be worked out. {problem}")
    else:
        controls.explain(problem, "leave_out")
    show.link("risk", "Holdings and choices")


def pair_figure(analysis: Analysis, picked_from: int) -> Figure:
    counts = tail_figure(analysis)
    names = " and ".join(analysis.pair.names)
    names += f", picked from {picked_from:,} pairs" * (picked_from > 1)
    return Figure(counts.label, counts.counts, f"{names}. {counts.detail}")


def holdings(risk: PortfolioRisk, pairs: HeldPairs) -> None:
    """Who carries the risk, and which of them crash together."""
    left, right = st.columns(2, gap="large")
    with left:
        show.chart(contributions_chart(risk))
        st.markdown(show.plain(shares_finding(risk)))
        st.markdown(show.plain(replay_finding(risk)))
        show.link("risk", "Horizon, currency and backtest")
    with right:
        if len(pairs.screen.table):
            _matrix(pairs)
        else:
            st.markdown(show.plain(pairs_finding(pairs)))


def _matrix(pairs: HeldPairs) -> None:
    chart = pairs_matrix(pairs)
    guide = f"Click a cell for that pair's evidence. {chart.guide} {pairs_basis(pairs)}"
    chart = replace(chart, title=pairs_finding(pairs).removesuffix("."), guide=guide)
    event = show.chart(chart, on_select="rerun", selection_mode="points", key="held_pairs")
    for point in event.selection.points:
        names = [str(name) for name in _cell(point)]
        if lacking := set(names) - set(session.loaded().names):
            show.warnings([f"“{min(lacking)}” has only a proxy, and no evidence of its own."])
        elif names:
            session.choose_pair(*names)
            st.switch_page(SITE / "pages" / "tails.py")


def _cell(point: Mapping[str, Any]) -> list[str]:
    """Streamlit hands a point's list over as a mapping."""
    names = point.get("customdata") or []
    return list(names.values() if isinstance(names, Mapping) else names)


def pair(analysis: Analysis, note: str = "") -> DeltaGenerator:
    """The scatter beside the two verdicts. Gives the free place under the first."""
    brief, tails = examples.on_oil(), tail_verdict(analysis)
    voiding = panels.voiding_cautions(analysis)
    of_direction = panels.voiding_cautions(analysis, direction=True)
    left, right = st.columns(2, gap="large", vertical_alignment="center" if brief else "top")
    chart = corners_chart(analysis.pair, height=490)
    with left:
        st.plotly_chart(chart.figure, config=CONFIG, alt=chart.title)
        show.caption(f"Each dot is one {period(analysis.pair)}." if brief else chart.guide)
    with right:
        _verdict(tails, "tails", [*study_caution(studies.opened_study(), analysis), *voiding])
        if not brief:
            st.markdown(show.plain(tails.size))
        show.caption(" ".join(filter(None, (note, _reversal(analysis), tails.note))))
        free = st.container(width=380 if brief else "stretch")
    direction = direction_verdict(analysis)
    with st.expander(direction.question):
        show.verdict(direction, [text for text in of_direction if text not in voiding])
        show.link("direction", "Evidence")
    panels.folded_cautions(analysis, of_direction)
    show.context(analysis.pair)
    return free


def _verdict(verdict: Verdict, page: str, cautions: list[str]) -> None:
    show.finding(verdict.finding)
    with st.container(horizontal=True, vertical_alignment="center"):
        show.badge(verdict)
        show.link(page, "Evidence")
    show.warnings(cautions)


def _reversal(analysis: Analysis) -> str:
    return reversal_note(analysis.pair) if analysis.pair.flipped else ""

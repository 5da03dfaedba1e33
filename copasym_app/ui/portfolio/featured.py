"""The pairs among the holdings, and the one that the pages show where none is chosen."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from copasym_app.charts.holdings import pairs_matrix
from copasym_app.server import cache
from copasym_app.ui import session, show
from copasym_app.ui.portfolio import state
from copasym_app.wording.portfolio.pairs import featured_note, pairs_basis, pairs_finding
from copasym_core.errors import CopasymError
from copasym_core.workflow.portfolio.pairs import HeldPairs, held_pairs
from copasym_core.workflow.portfolio.risk import PortfolioRisk

_NOTE = "featured_note"


def _pairs_of(risk: PortfolioRisk) -> HeldPairs:
    # The entry keeps the portfolio alive, so it counts as much, and no other object takes that id.
    rows = sum(len(one.values) for one in risk.portfolio.series)
    with st.spinner("Testing the pairs of holdings"):
        return cache.remember(("held pairs", id(risk)), lambda: held_pairs(risk), rows)


def follow() -> None:
    """For a page about one pair: put the featured pair into the link, unless one is chosen."""
    st.session_state[_NOTE] = ""
    if not state.has_own_holdings() or session.pair_is_chosen():
        return
    try:
        pairs = _pairs_of(state.current_risk())
    except CopasymError:
        # The pair stays, and Risk tells what is wrong.
        return
    # A holding that has only a proxy is no series of the data.
    if not (pairs.featured and set(pairs.featured) <= set(session.loaded().names)):
        return
    if pairs.featured == session.settings().pair:
        session.PAIR_SOURCE.set("featured")
    else:
        session.choose_pair(*pairs.featured, "featured")
    st.session_state[_NOTE] = featured_note(pairs)


def note() -> str:
    """Why this page's pair is shown, where `follow` has picked it from several."""
    return st.session_state.get(_NOTE, "")


def view(risk: PortfolioRisk) -> None:
    """Which holdings crash together. A click opens that pair."""
    pairs = _pairs_of(risk)
    if len(pairs.screen.table):
        _matrix(pairs)
    else:
        st.markdown(show.plain(pairs_finding(pairs)))
    if state.has_own_holdings() and st.button("Explore the held pair that matters most"):
        session.PAIR_SOURCE.set("featured")
        show.open_page("explore")


def _matrix(pairs: HeldPairs) -> None:
    chart = cache.made(pairs_matrix, pairs)
    guide = f"Click a cell to explore it. {chart.guide} {pairs_basis(pairs)} {_basis_note(pairs)}"
    chart = replace(chart, title=pairs_finding(pairs).removesuffix("."), guide=guide)
    event = show.chart(chart, on_select="rerun", selection_mode="points", key="held_pairs")
    for point in event.selection.points:
        names = [str(name) for name in _cell(point)]
        if lacking := set(names) - set(session.loaded().names):
            show.warnings([f"“{min(lacking)}” has only a proxy, and no evidence of its own."])
        elif names:
            session.choose_pair(*names)
            show.open_page("explore")


def _cell(point: Mapping[str, Any]) -> list[str]:
    """Streamlit hands a point's list over as a mapping."""
    names = point.get("customdata") or []
    return list(names.values() if isinstance(names, Mapping) else names)


def _basis_note(pairs: HeldPairs) -> str:
    """Where the portfolio has other dates, currencies, repairs or filters than a pair alone."""
    portfolio, data = pairs.risk.portfolio, session.data()
    loaded = {one.fingerprint for one in data}
    calendars = {len(one.values) for one in portfolio.series}
    as_loaded = all(one.fingerprint in loaded for one in portfolio.series)
    if as_loaded and len(calendars) == 1 and not portfolio.leader:
        return ""
    return (
        "Here they are taken as the portfolio holds them. The other pages take a pair as loaded, "
        "on all its dates, so the figures can differ."
    )

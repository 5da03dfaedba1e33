"""The held pair that the pages show where the visitor has holdings and has chosen no pair."""

import streamlit as st

from copasym_app.ui import session, show
from copasym_app.ui.portfolio import state
from copasym_app.wording.portfolio.pairs import featured_note
from copasym_core.errors import CopasymError
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.portfolio.pairs import HeldPairs, held_pair, held_pairs
from copasym_core.workflow.portfolio.risk import PortfolioRisk


def is_wanted() -> bool:
    return state.has_own_holdings() and not session.pair_is_chosen()


def pairs_of(risk: PortfolioRisk) -> HeldPairs:
    with st.spinner("Testing the pairs of holdings"):
        return held_pairs(risk)


def follow(pairs: HeldPairs) -> bool:
    """Put the featured pair into the link. True where that changes the pair."""
    names, before = pairs.featured, session.settings().pair
    # A holding that has only a proxy is no series of the data.
    if not (is_wanted() and names and set(names) <= set(session.loaded().names)):
        return False
    if names == before:
        session.PAIR_SOURCE.set("featured")
    else:
        session.choose_pair(*names, "featured")
    return names != before


def announce() -> None:
    """For a page about one pair: feature it, and say so."""
    if not is_wanted():
        return
    try:
        pairs = pairs_of(state.current_risk())
    except CopasymError:
        # The pair in the sidebar stays, and Summary and Risk tell what is wrong.
        return
    follow(pairs)
    if pairs.featured == session.settings().pair:
        show.caption(featured_note(pairs))


def shown(pairs: HeldPairs | None) -> tuple[Analysis, str, int]:
    """Summary's pair. For a featured one also why, and from how many pairs it was picked."""
    if not (pairs and pairs.featured and is_wanted()):
        return session.analysis(), "", 0
    analysis = Analysis(held_pair(pairs.risk.portfolio, pairs.featured))
    return analysis, f"{featured_note(pairs)} {_basis_note(pairs)}", len(pairs.screen.table)


def _basis_note(pairs: HeldPairs) -> str:
    """Where the portfolio has other dates, currencies, repairs or filters than the pair alone."""
    portfolio, data = pairs.risk.portfolio, session.data()
    loaded = {one.fingerprint for one in data}
    calendars = {len(one.values) for one in portfolio.series}
    as_loaded = all(one.fingerprint in loaded for one in portfolio.series)
    if as_loaded and len(calendars) == 1 and not portfolio.leader:
        return ""
    return (
        "Here they are taken as the portfolio holds them. The evidence pages take them as loaded, "
        "on all their dates, so the counts can differ."
    )


def offer() -> None:
    if state.has_own_holdings() and session.pair_is_chosen():
        label = "Show the held pair that matters most"
        st.button(label, type="tertiary", on_click=session.PAIR_SOURCE.set, args=("featured",))

"""What comes next after an upload, with its button."""

import streamlit as st

from copasym_app.ui import session, show
from copasym_app.ui.portfolio import state
from copasym_app.wording.portfolio.risk import describe_holdings
from copasym_data.holdings import MAX_HOLDINGS, Holdings, quoted
from copasym_data.names import Names


def what_next() -> None:
    holdings = state.given() if state.has_own_holdings() else None
    if not (holdings or session.has_own_data()):
        return
    with st.container(horizontal=True, vertical_alignment="center", border=True, key="what_next"):
        if holdings:
            _with_holdings(holdings)
        elif len(session.loaded().series) < 2:
            st.markdown("**Next:** add a second series, since dependence needs two.")
        else:
            _without_holdings(session.loaded().names)


def _with_holdings(holdings: Holdings) -> None:
    read = f"Read {describe_holdings(holdings)}."
    if holdings.left_out:
        read += f" Not priced: {quoted([line.name for line in holdings.left_out])}."
    if unknown := holdings.unknown(Names(session.loaded().names)):
        read += f" No prices are loaded for {quoted(unknown)}."
    st.markdown(f"{show.plain(read)} **Next:** their risk, and the report.", width="stretch")
    if st.button("See the risk", type="primary", icon=":material/arrow_forward:"):
        show.open_page("risk")


def _without_holdings(names: list[str]) -> None:
    st.markdown("**Next:** explore, or paste or upload your holdings below.", width="stretch")
    if st.button("Explore a pair", type="primary", icon=":material/arrow_forward:"):
        show.open_page("explore")
    if len(names) <= MAX_HOLDINGS and st.button("Hold all in equal parts"):
        state.choose(Holdings.equal(names))
        show.open_page("risk")
    if names[2:]:
        show.link("screen", "Screen the pairs")

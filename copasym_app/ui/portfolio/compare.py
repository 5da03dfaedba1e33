"""Second holdings beside the first. A failure to read them changes nothing."""

import streamlit as st

from copasym_app.tables.portfolio import comparison_table
from copasym_app.ui import session, show
from copasym_app.ui.data import loading
from copasym_app.ui.portfolio import currency, state
from copasym_app.wording.portfolio.replay import comparison_finding
from copasym_core.errors import CopasymError
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_data.holdings.reading import read_holdings
from copasym_data.holdings.reading.tables import MAX_MEGABYTES

_PROBLEM, _TEXT = "compare_problem", "compare_text"


def view(risk: PortfolioRisk) -> None:
    if risk.given.compare:
        _results(risk)
        st.button("Remove the second holdings", on_click=state.set_compare, args=(None,))
    else:
        st.markdown("Set a benchmark, or the portfolio after a trade, beside these holdings.")
    if problem := st.session_state.pop(_PROBLEM, ""):
        show.error(f"{problem} Nothing has changed.")
    left, right = st.columns(2, gap="large")
    with left, st.form("compare_form", border=False):
        example = f"{risk.holdings.names[0]} 100%"
        st.text_area("Second holdings, one a line", placeholder=example, key=_TEXT)
        st.form_submit_button("Compare", on_click=lambda: _read(st.session_state[_TEXT]))
    with right:
        for _, content in loading.take_files(
            "Or a file",
            "compare",
            several=False,
            help="CSV, text or Excel, as for the holdings.",
            megabytes=MAX_MEGABYTES,
        ):
            _read(content)
            st.rerun()


def _results(risk: PortfolioRisk) -> None:
    try:
        with st.spinner("Working out the second holdings' risk"):
            table = comparison_table(risk)
    except CopasymError as problem:
        show.error(problem)
        # The refusal of the second holdings alone, which names their series.
        if isinstance(cause := problem.__context__, CopasymError):
            currency.offer_cure(cause)
        return
    if table and risk.comparison:
        st.markdown(show.plain(comparison_finding(risk)))
        show.warnings([f"Second holdings: {note}" for note in state.compare_notes()])
        show.table(table)


def _read(content: bytes | str) -> None:
    data = session.data()
    try:
        read = read_holdings(content, data)
        second = read.holdings.matched(data, skip_unknown=True, least=1)
    except CopasymError as problem:
        st.session_state[_PROBLEM] = str(problem)
    else:
        state.set_compare(second, read.notes)

"""Blocks that several pages show."""

from collections.abc import Callable

import streamlit as st

from copasym_app.tables.evidence import Evidence, disagreement, evidence_table
from copasym_app.ui import session, show, sidebar
from copasym_app.ui.choices import flag
from copasym_app.wording.cautions import cautions, lag_hint
from copasym_app.wording.terms import HELP
from copasym_core.arrays import Progress
from copasym_core.workflow.analysis import Analysis
from copasym_core.workflow.pair import Pair

SLOW = flag("slow")


def lag_offer(pair: Pair) -> None:
    if hint := pair.lag_hint:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(f":material/schedule: {show.plain(lag_hint(pair))}", width="stretch")
            label = f"Lag {show.plain(hint.name)}" if hint.lag else "Remove the lag"
            st.button(
                label,
                type="primary",
                on_click=sidebar.set_lag,
                args=(pair.names, {hint.name: hint.lag}),
            )


def other_cautions(analysis: Analysis) -> list[str]:
    """All but the lag hint, which has its own place and button."""
    return [text for text in cautions(session.data(), analysis) if text != lag_hint(analysis.pair)]


def folded_cautions(analysis: Analysis) -> None:
    if texts := other_cautions(analysis):
        with st.expander(
            f"{len(texts)} warning{'s' * (len(texts) > 1)} about this pair",
            icon=":material/warning:",
        ):
            show.bullets(texts)


def evidence(
    analysis: Analysis,
    title: str,
    gather: Callable[[Analysis, bool, Progress], list[Evidence]],
    slower: str,
) -> None:
    st.header("Supporting evidence", anchor=False)
    st.toggle(f"Also run {slower}", help=HELP["slow"], **SLOW.widget())
    with show.progress("Resampling") as report:
        rows = gather(analysis, SLOW.get(), report)
    if note := disagreement(analysis, rows):
        st.info(show.plain(note), icon=":material/info:")
    with st.container(key="evidence"):
        show.table(evidence_table(title, rows), title=False)

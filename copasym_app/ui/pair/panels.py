"""Blocks that several pages show."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from copasym_app.tables.evidence import Evidence, evidence_tables
from copasym_app.ui import runs, session, show, sidebar
from copasym_app.ui.choices import flag
from copasym_app.wording.cautions import (
    cautions,
    curing_page,
    headline_cautions,
    kind_cautions,
    lag_hint,
)
from copasym_app.wording.terms import HELP
from copasym_core.arrays import Progress
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis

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


def kind_warnings(pair: Pair) -> None:
    """In the open, since a wrong guess at prices or returns would void every result."""
    show.warnings(kind_cautions(pair.series))


def other_cautions(analysis: Analysis) -> list[str]:
    """All but the lag hint, which has its own place and button."""
    found = cautions(session.data(), analysis)
    return _with_remedies(analysis.pair, [t for t in found if t != lag_hint(analysis.pair)])


def voiding_cautions(analysis: Analysis, *, direction: bool = False) -> list[str]:
    """Those to show beside a headline."""
    return _with_remedies(analysis.pair, headline_cautions(analysis, direction=direction))


def _with_remedies(pair: Pair, texts: list[str]) -> list[str]:
    remedy = " The Margins page looks for a filter that works."
    return [text + remedy * (curing_page(pair, text) == "margins") for text in texts]


def folded_cautions(analysis: Analysis, shown: Sequence[str]) -> None:
    """Those that the page has not shown in the open."""
    if texts := [text for text in other_cautions(analysis) if text not in shown]:
        with st.expander(
            f"{len(texts)} warning{'s' * (len(texts) > 1)} about this pair",
            icon=":material/warning:",
        ):
            show.bullets(texts)


@runs.fragment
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
    calibrated, *published = evidence_tables(analysis, title, rows)
    if calibrated.note:
        st.info(show.plain(calibrated.note), icon=":material/info:")
    with st.container(key="evidence"):
        show.table(replace(calibrated, note=""), title=False)
        for table in published:
            show.table(table)

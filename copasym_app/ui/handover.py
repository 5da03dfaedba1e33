"""Summary's downloads: the paper, the workbook and the study."""

import secrets
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from copasym_app.reports.contents import Contents
from copasym_app.reports.paper import paper
from copasym_app.reports.workbook import workbook
from copasym_app.server import cache, tabs
from copasym_app.ui import screening, session, show
from copasym_app.ui.choices import bind
from copasym_app.ui.data import studies
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.study import SUFFIX, Study, save_study

# A download button serves its file without a sign of life. So a plain button does the work under a
# progress bar, and this script then presses the download button that appears.
_PRESS = """<script data-turn="%s">(function press(tries) {
  const button = document.querySelector(".st-key-finished_file button");
  if (button) button.click(); else if (tries) setTimeout(press, 100, tries - 1);
})(100)</script>"""


def controls(analysis: Analysis, portfolio: PortfolioRisk | str) -> None:
    study = _study(analysis)
    with st.container(horizontal=True):
        wants_paper = st.button(
            "Download report",
            type="primary",
            icon=":material/description:",
            help="One file for the committee. It opens offline and prints to A4. It includes any "
            "backtest, screen and two periods that you have run.",
        )
        _cover()
        wants_workbook = st.button(
            "Excel workbook", icon=":material/table:", help="Every table, one to a sheet."
        )
        st.download_button(
            "Save study",
            tabs.on_demand(lambda: save_study(study)),
            f"study{SUFFIX}",
            "application/octet-stream",
            icon=":material/save:",
            on_click="ignore",
            help="The data, holdings and every choice in one file. Open it on the Data page to get "
            "the same numbers.",
        )
    if wants_paper or wants_workbook:
        models, screen = cache.modelling(analysis.pair), screening.finished_result()
        contents = Contents(study, analysis, models, portfolio, screen)
        if wants_paper:
            _make(paper, contents, "copasym-report.html")
        else:
            _make(workbook, contents, "copasym-results.xlsx")


def _study(analysis: Analysis) -> Study:
    """With the two periods that Over time compared for this pair, even the default ones."""
    study = studies.current_study(analysis)
    names, periods = session.kept().get("compared_periods") or (None, ())
    if names != analysis.pair.names:
        return study
    ends = "_".join(str(end) for period in periods for end in period)
    return replace(study, view={"periods": ends} | study.view)


def _cover() -> None:
    def change(name: str, text: str) -> None:
        session.kept()["cover"] = (session.kept().get("cover") or {}) | {name: text}

    def field(name: str) -> dict[str, Any]:
        text = (session.kept().get("cover") or {}).get(name, "")
        return bind(f"cover_{name}", text, partial(change, name))

    with st.popover("Title and comment", icon=":material/edit:"), st.container(width=420):
        st.text_input("Title", placeholder="By default, what the paper is about", **field("title"))
        st.text_input("Author", **field("author"))
        st.text_area("Your comment", placeholder="For the first page", **field("comment"))


def _make(document: Callable[[Contents], bytes], contents: Contents, name: str) -> None:
    slot = st.empty()

    def report(stage: str, share: float) -> None:
        slot.progress(min(share, 1.0), stage)

    contents.work_out(report)
    content = document(contents)
    with slot.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            show.plain(f"{name} is ready. If your browser has not saved it:"), width="content"
        )
        st.download_button(
            "Save the file",
            content,
            name,
            key="finished_file",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
        st.html(_PRESS % secrets.token_hex(4), width="content", unsafe_allow_javascript=True)

"""The downloads: the paper, the workbook and the study."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from copasym_app.reports.contents import FULL_PAPER, Contents
from copasym_app.reports.paper import paper
from copasym_app.reports.workbook import workbook
from copasym_app.server import cache, tabs
from copasym_app.ui import screening, session, show
from copasym_app.ui.choices import bind, flag
from copasym_app.ui.data import studies
from copasym_core.errors import CopasymError
from copasym_core.workflow.models.modelling import Modelling
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.study import SUFFIX, Study, headline_numbers, save_study

# A download button serves its file without a sign of life. So a plain button does the work under a
# progress bar, and this script then presses the download button that appears.
_PRESS = """<script data-turn="%s">(function press(tries) {
  const button = document.querySelector(".st-key-finished_file button");
  if (button) button.click(); else if (tries) setTimeout(press, 100, tries - 1);
})(100)</script>"""
FULL = flag(FULL_PAPER)


def controls(portfolio: PortfolioRisk | str) -> None:
    """One row of buttons, for any page. Nothing is worked out until one is pressed."""
    study = _study()
    with st.container(horizontal=True):
        wants_paper = st.button(
            "Download report",
            type="primary",
            icon=":material/description:",
            help="One file for the committee. It opens offline, and has a button to save it as a "
            "PDF. It includes any backtest, screen, fitted models and two periods that you have "
            "run.",
        )
        _cover()
        wants_workbook = st.button(
            "Excel workbook", icon=":material/table:", help="Every table, one to a sheet."
        )
        st.download_button(
            "Save study",
            tabs.on_demand(lambda: save_study(_with_numbers(study))),
            f"study{SUFFIX}",
            "application/octet-stream",
            icon=":material/save:",
            on_click="ignore",
            help="The data, holdings and every choice in one file. Open it on the Data page to get "
            "the same numbers.",
        )
    if wants_paper or wants_workbook:
        contents = Contents(study, portfolio, _own_pair(study), screening.finished_result())
        if wants_paper:
            _make(paper, contents, "copasym-report.html")
        else:
            _make(workbook, contents, "copasym-results.xlsx")


def _study() -> Study:
    """With the two periods that Over time compared for this pair, even the default ones."""
    study = studies.current_study()
    names, periods = session.kept().get("compared_periods") or (None, ())
    if names != study.settings.pair:
        return study
    ends = "_".join(str(end) for period in periods for end in period)
    return replace(study, view={"periods": ends} | study.view)


def _own_pair(study: Study) -> tuple[Analysis, Modelling] | None:
    """As the pages left it. A portfolio's paper can do without a pair that cannot be used."""
    with suppress(CopasymError):
        analysis = cache.analysis(study.data, study.settings)
        return analysis, cache.modelling(analysis.pair)
    return None


def _with_numbers(study: Study) -> Study:
    with suppress(CopasymError):
        return replace(study, numbers=headline_numbers(cache.analysis(study.data, study.settings)))
    return study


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
        st.checkbox(
            "Full appendix",
            help="Adds fitted copulas, the resampled tests and a stress test. It takes longer.",
            **FULL.widget(),
        )


def _make(document: Callable[[Contents], bytes], contents: Contents, name: str) -> None:
    slot = st.empty()

    def report(stage: str, share: float) -> None:
        slot.progress(min(share, 1.0), stage)

    try:
        contents.work_out(report, workbook=document is workbook)
        content = document(contents)
    except CopasymError as problem:
        slot.error(show.plain(str(problem)))
        return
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

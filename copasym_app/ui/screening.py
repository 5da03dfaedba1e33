"""Running a screen for one visitor, with progress and a way to stop."""

import os
import threading
from dataclasses import replace
from itertools import combinations

import numpy as np
import streamlit as st

from copasym_app.charts.screen import screen_axes, screen_matrix
from copasym_app.server.cache import made
from copasym_app.tables.screen import screen_table, verdict_table
from copasym_app.ui import session, show
from copasym_app.ui.choices import bind, one_of, within
from copasym_app.wording.screen import SUPPORTING_COLUMNS, TEST_NAMES, strongest_findings
from copasym_app.wording.terms import HELP
from copasym_core.workflow.pair.analysis import ResampledTest
from copasym_core.workflow.screening import ScreenJob, ScreenOptions, ScreenResult
from copasym_core.workflow.settings import Settings

# A screen takes every core, so visitors take turns.
_TURN = threading.Lock()
# A screen this small starts by itself.
FEW_PAIRS = 10
_MOST_ROWS = 10_000
_FURTHER: tuple[ResampledTest, ...] = ("direction_gnq", "gnq", "gumbel", "clayton")


def _settings() -> Settings:
    return session.settings().without_pair()


def _kept() -> ScreenJob | None:
    """The visitor's last job, unless the data or the settings have changed since."""
    fingerprint, job = session.kept().get("screen_job") or (None, None)
    return (
        job
        if job and fingerprint == session.data().fingerprint and job.settings == _settings()
        else None
    )


def current_job(options: ScreenOptions) -> ScreenJob:
    job = _kept()
    if job is None or job.options != options:
        job = ScreenJob(session.data(), _settings(), options)
        session.kept()["screen_job"] = session.data().fingerprint, job
    return job


def finished_result() -> ScreenResult | None:
    job = _kept()
    return job.result() if job and job.complete else None


def run(job: ScreenJob) -> None:
    """Any click reruns the page, which ends this call at its next report of progress."""
    slot = st.empty()
    with slot.container(horizontal=True, vertical_alignment="bottom"):
        bar = st.progress(0.0, "Starting")
        st.button("Stop", icon=":material/stop:")
    while not _TURN.acquire(timeout=0.5):
        bar.progress(0.0, "Waiting for another screen to finish")

    def report(stage: str, done: int, total: int) -> None:
        bar.progress(done / total, f"{stage}: {done:,} of {total:,}")

    try:
        # Another of the visitor's tabs may have finished the job meanwhile.
        if not job.complete:
            # The deployment's setting: a visitor must never choose where the server connects.
            job.run(scheduler=os.environ.get("COPASYM_SCHEDULER"), progress=report)
    finally:
        _TURN.release()
    slot.empty()


def controls() -> ScreenOptions:
    against = one_of("against", [None, *session.loaded().names])
    shown = bind("against", against.get() or "", lambda name: against.set(name or None))
    sizes = range(len(_FURTHER) + 1)
    tests = {"+".join(chosen): chosen for k in sizes for chosen in combinations(_FURTHER, k)}
    further = one_of("tests", tests)
    with st.container(horizontal=True):
        st.selectbox(
            "Pairs",
            ["", *session.loaded().names],
            format_func=lambda name: f"{name} against the rest" if name else "Every pair",
            width=240,
            **shown,
        )
        u = show.levels(
            "Count tails of",
            within("screen_u", 0.1, 0.001, 0.45),
            (0.05, 0.1, 0.2),
            help=f"{HELP['u']} It applies to the counts and the table; the tests cover every size.",
        )
        shown = bind(
            "tests",
            list(tests[further.get()]),
            lambda chosen: further.set("+".join(t for t in _FURTHER if t in chosen)),
        )
        st.multiselect(
            "Further tests",
            _FURTHER,
            format_func=(TEST_NAMES | {"gnq": "GNQ test, as quoted"}).__getitem__,
            placeholder="None",
            help=HELP["slow"],
            width=320,
            **shown,
        )
    return ScreenOptions(against.get(), u, tests[further.get()])


def pick_cell(result: ScreenResult, names: list[str], verdict: str) -> None:
    """The verdict's strongest findings in words, then its matrix."""
    if findings := strongest_findings(result, verdict):
        count = result.discoveries[verdict]
        if count > len(findings):
            st.markdown(f"**The {len(findings)} strongest of {count:,} findings**")
        show.bullets(findings)
    chart = made(screen_matrix, result, names, verdict)
    event = show.chart(
        replace(chart, guide=f"{chart.guide} Click a cell to open that pair."),
        on_select="rerun",
        selection_mode="points",
        key=f"matrix_{verdict}",
    )
    rows, columns = screen_axes(result, names)
    for point in event.selection.points:
        _open(rows[round(point["y"])], columns[round(point["x"])], verdict)


def pick_row(result: ScreenResult) -> None:
    """The table keeps its numbers, so that a click on a heading sorts them."""
    table = verdict_table(result)
    frame = table.frame.head(_MOST_ROWS)
    formats = {
        name: st.column_config.NumberColumn(format="%.3f") for name in frame.select_dtypes("float")
    }
    for name in table.formats:
        about = HELP["qvalue" if name.endswith("q") else "pvalue"]
        formats[name] = st.column_config.NumberColumn(format="%.4f", help=about)
    # Rounded up, so that no p-value shows as zero.
    frame = frame.assign(
        **{name: np.ceil(frame[name] * 1e4 - 1e-9).clip(lower=1) / 1e4 for name in table.formats}
    )
    event = st.dataframe(
        frame,
        hide_index=True,
        column_config=formats,
        on_select="rerun",
        selection_mode="single-row",
        key="screen_rows",
        placeholder="–",
    )
    more = (
        f" The {_MOST_ROWS:,} strongest pairs are shown, and the CSV has all."
        if len(frame) < len(table.frame)
        else ""
    )
    show.caption(
        "Tick a row to open that pair, or click a heading to sort. 0.0001 means that or less. "
        f"{table.note}{more} In the CSV: {SUPPORTING_COLUMNS}"
    )
    show.csv_button(screen_table(result))
    for row in event.selection.rows:
        _open(frame["First"][row], frame["Second"][row], "tails")


def _open(first: str, second: str, page: str) -> None:
    session.choose_pair(first, second)
    show.open_page(page)

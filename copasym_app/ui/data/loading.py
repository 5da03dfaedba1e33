"""Bringing data in: uploads, Yahoo, and what a link asks for. A failure changes nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import streamlit as st

from copasym_app.server import tabs
from copasym_app.ui import keeping, session, show
from copasym_app.ui.data import studies
from copasym_core.errors import CopasymError
from copasym_core.workflow.study import is_study, load_study
from copasym_data import yahoo
from copasym_data.reader import AmbiguousError, ReadOptions, read_bytes
from copasym_data.series import Dataset, merge

_ASKING = f"Asking Yahoo, for up to {yahoo.DEADLINE_SECONDS:g} seconds"


@dataclass
class Uploads:
    """The last files given, kept so that they can be read again with other options."""

    files: list[tuple[str, bytes]] = field(default_factory=list)
    options: dict[str, ReadOptions] = field(default_factory=dict)
    # What was loaded before, where the files add to it.
    base: Dataset | None = None
    problem: str = ""
    question: AmbiguousError | None = None
    loaded: bool = False


def uploads() -> Uploads:
    """Files that could not be read yet, or else those of the data in use."""
    kept = session.kept()
    return kept.get("unread_uploads") or kept.get("uploads") or Uploads()


def take_files(
    label: str, key: str, *, several: bool, help: str, megabytes: int | None = None
) -> list[tuple[str, bytes]]:
    """An uploader that gives each file's name and content once, and keeps no copy.

    Where it gives any, rerun the page afterwards, which empties it.
    """
    turn = st.session_state.setdefault(f"{key}_turn", 0)
    given: Any = st.file_uploader(
        label,
        accept_multiple_files=several,
        key=f"{key}_{turn}",
        help=help,
        max_upload_size=megabytes,
    )
    if not given:
        return []
    files = given if several else [given]
    st.session_state[f"{key}_turn"] = turn + 1
    tabs.drop_uploads([file.file_id for file in files])
    return [(file.name, file.getvalue()) for file in files]


def uploader(add: bool = False) -> None:
    files = take_files(
        "Price files or a saved study",
        "files",
        several=True,
        help=(
            "CSV, TSV, text, Excel, OpenDocument or Parquet, as your vendor gave it. Several files "
            "are merged by date."
        ),
    )
    if files:
        session.kept()["unread_uploads"] = Uploads(files, base=session.data() if add else None)
        read_uploads()
        st.rerun()
    state = uploads()
    if state.question:
        _ask(state.question)
    elif state.problem:
        show.error(f"{state.problem} The data that was in use is still loaded.")


def read_uploads() -> None:
    state = uploads()
    state.problem, state.question = "", None
    try:
        with st.spinner("Reading"):
            if any(is_study(*file) for file in state.files):
                files, state.files = state.files, []
                if len(files) > 1:
                    raise CopasymError("A study holds its own data. Open it on its own.")
                studies.open_study(load_study(files[0][1]))
                return
            data = read_bytes(state.files, state.options)
    except AmbiguousError as question:
        # Without its traceback, which would hold on to the whole parsed file.
        state.question = AmbiguousError(
            question.question, question.option, question.choices, question.file
        )
    except CopasymError as problem:
        state.problem = str(problem)
    else:
        data = _added(state.base, data)
        same_names = state.loaded and data.names == session.loaded().names
        session.use(data, session.file_origin(data), keep_choices=same_names or bool(state.base))
        state.loaded = True
        session.kept()["uploads"] = state


def _added(base: Dataset | None, data: Dataset) -> Dataset:
    return merge([base, data], f"{base.label} + {data.label}"[:80]) if base else data


def override(file: str, **changes: Any) -> None:
    options = uploads().options
    options[file] = replace(options.get(file, ReadOptions()), **changes)
    read_uploads()


def _ask(question: AmbiguousError) -> None:
    st.info(show.plain(f"{question.file}: {question.question}"), icon=":material/help:")
    with st.container(horizontal=True):
        for value, meaning in question.choices.items():
            if st.button(show.plain(meaning[0].upper() + meaning[1:])):
                override(question.file, **{question.option: value})
                st.rerun()


def yahoo_origin(tickers: Sequence[str], start: date | None, end: date | None) -> str:
    return f"yahoo:{start or ''}:{end or date.today()}:{','.join(tickers)}"


def fetch(tickers: list[str], start: date | None, end: date | None) -> tuple[Dataset, str]:
    """Yahoo's prices, and how a link names them."""
    with st.spinner(_ASKING):
        data = yahoo.download(tickers, start, end)
    return data, yahoo_origin(data.names, start, end)


def download(tickers: list[str], start: date | None, end: date | None, add: bool = False) -> None:
    try:
        data, origin = fetch(tickers, start, end)
    except CopasymError as problem:
        show.error(f"{problem} The data that was in use is still loaded.")
        return
    data = _added(session.data() if add else None, data)
    session.use(data, session.file_origin(data) if add else origin, keep_choices=add)
    st.rerun()


def add_tickers(tickers: list[str]) -> list[str]:
    """Download over the dates of the data in use, and add to it. Rerun the page afterwards.

    Returns the tickers that failed, whose reasons join the data's warnings. If all fail, raises
    `CopasymError` and changes nothing.
    """
    base = session.data()
    spans = [one.values.index for one in base if one.dated]
    start = min((index[0].date() for index in spans), default=None)
    end = max((index[-1].date() for index in spans), default=None)
    new, _ = fetch(tickers, start, end)
    data = _added(base, new)
    session.use(data, session.file_origin(data), keep_choices=True)
    return [ticker for ticker in tickers if ticker.strip().upper() not in new]


def link_is_ready() -> bool:
    """False while a link waits for its data: its choices must not be applied to other data."""
    if not session.ORIGIN.get() and session.kept().get("origin"):
        session.name_data_in_link()
    if not (origin := session.awaited_origin()):
        return True
    kind, _, details = origin.partition(":")
    if kind == "lab":
        from copasym_app.ui.lab.recipes import Recipe

        try:
            session.use(Recipe.parse(details).dataset(), origin)
            return True
        except (ValueError, KeyError):
            show.error("This link names a simulation that the Lab does not offer.")
    elif kind == "yahoo" and (request := _yahoo_request(details)):
        show.finding(f"This link was made with Yahoo prices of {', '.join(request[0])}.")
        # Nothing goes online until the visitor asks.
        if st.button("Download them", type="primary"):
            download(*request)
    else:
        show.finding(
            "This link was made with uploaded data.",
            "A link holds the choices and never the data, and this browser does not have that "
            f"data. {keeping.promise()} Load the same files or study to see the view.",
        )
        uploader()
    keeping.other_data(with_current=True)
    if st.button("Use the sample instead"):
        session.use(None)
        st.rerun()
    return False


def _yahoo_request(details: str) -> tuple[list[str], date | None, date | None] | None:
    try:
        start, end, tickers = details.split(":")
        first, last = (date.fromisoformat(day) if day else None for day in (start, end))
    except ValueError:
        return None
    return tickers.split(",")[: yahoo.MAX_TICKERS], first, last

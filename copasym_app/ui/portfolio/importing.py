"""Pasting and uploading holdings, and how they were read. A failure changes nothing."""

from dataclasses import dataclass, replace

import streamlit as st

from copasym_app.server.portfolio_cache import EXAMPLE
from copasym_app.ui import session, show
from copasym_app.ui.data import loading
from copasym_app.ui.portfolio import state
from copasym_core.errors import CopasymError
from copasym_data.currency.codes import CODES, USUAL
from copasym_data.holdings import Holdings
from copasym_data.holdings.reading import (
    MEANINGS,
    HoldingOptions,
    Layout,
    LayoutError,
    read_holdings,
)
from copasym_data.holdings.reading.tables import MAX_MEGABYTES
from copasym_data.names import Names

# The import behind the holdings in use, one that waits for a choice, and the count of imports.
_DONE, _STUCK, _TURN = "holdings_import", "holdings_import_stuck", "holdings_imports"
_PROBLEM = "holdings_problem"


@dataclass(frozen=True)
class _Import:
    """Kept so that it can be read again with other choices."""

    source: str
    content: bytes | str
    options: HoldingOptions
    layout: Layout | None = None
    steps: tuple[str, ...] = ()
    holdings: Holdings | None = None


def uploader() -> None:
    """Paste or upload holdings, and see how they were read. Any page can show it."""
    inputs()
    outcome()


def turn() -> int:
    """How many imports have been tried. In a popover's key, it closes the popover after each."""
    return st.session_state.get(_TURN, 0)


def inputs() -> None:
    with st.form("holdings_form", border=False):
        st.text_area(
            "One holding a line",
            placeholder="DAX 60%\nFTSE 100 20%\nCash 20%",
            key="holdings_text",
        )
        st.form_submit_button("Use these", on_click=_read_text)
    for name, content in loading.take_files(
        "Or a broker's or fund's file",
        "holdings_file",
        several=False,
        megabytes=MAX_MEGABYTES,
        help="CSV, text or Excel, as it was exported, with market values, weights or counts.",
    ):
        _read(_Import(name, content, HoldingOptions()))
        st.rerun()


def outcome() -> None:
    """Why the last import failed, or how the holdings in use were read."""
    if problem := st.session_state.pop(_PROBLEM, ""):
        show.error(f"{problem} The table is unchanged.")
    stuck = st.session_state.get(_STUCK)
    shown = stuck or _in_use()
    if not (shown and shown.layout):
        return
    what = shown.source or "the text"
    label = f"Choose how to read {what}" if stuck else f"How {what} was read"
    with st.expander(show.plain(label), expanded=bool(stuck), icon=":material/table_view:"):
        if shown.steps:
            show.bullets(shown.steps)
        _choices(shown, shown.layout)


def read_again(before: Holdings | None) -> bool:
    """With more prices, counts get a value. Nothing is done where the holdings were edited."""
    done = session.kept().get(_DONE)
    if not done or done.holdings != before:
        return False
    return _read(done)


def with_value_of(holdings: Holdings, before: Holdings) -> Holdings:
    """Shares are of the portfolio that was there, whether that was given in money or in shares."""
    if holdings.unit == "money" or len(before.currencies) > 1:
        return replace(holdings, value=before.value)
    # The example's currency is not the visitor's.
    currency = holdings.currency or ("" if before is EXAMPLE else before.currency)
    value = before.in_unit("share").value
    return replace(holdings, value=value, currency=currency)


def _in_use() -> _Import | None:
    """The last import, for as long as the holdings have its lines."""
    done, held = session.kept().get(_DONE), state.study().holdings
    return done if done and held and _lines(done.holdings) == _lines(held) else None


def _lines(holdings: Holdings) -> set[str]:
    return {*holdings.names, *(line.name for line in holdings.left_out)}


def _read_text() -> None:
    _read(_Import("", st.session_state["holdings_text"], HoldingOptions()))


def _read(given: _Import) -> bool:
    data = session.data()
    st.session_state[_TURN] = turn() + 1
    st.session_state.pop(_STUCK, None)
    try:
        read = read_holdings(given.content, data, given.options)
    except CopasymError as problem:
        st.session_state[_PROBLEM] = f"{given.source}: {problem}" if given.source else str(problem)
        if isinstance(problem, LayoutError):
            st.session_state[_STUCK] = replace(given, layout=problem.layout, steps=())
        return False
    known = Names(data.names)
    named = read.holdings.renamed(known)
    priced = named.leaving_out(named.unknown(known))
    # A large unknown name stays in the table, where the page asks what to do with it.
    holdings = with_value_of(named if priced.leaves_out_much else priced, state.study().held)
    state.choose(holdings, read.notes)
    session.kept()[_DONE] = replace(given, layout=read.layout, steps=read.steps, holdings=holdings)
    return True


def _read_with(options: HoldingOptions) -> None:
    """The file is looked up: Streamlit keeps what a callback holds after its widget has gone."""
    if shown := st.session_state.get(_STUCK) or _in_use():
        _read(replace(shown, options=options))


def _choices(shown: _Import, layout: Layout) -> None:
    keys = {part: f"holdings_{part}_{turn()}" for part in ("table", "names", "amounts", "as", "in")}

    table = shown.options.table

    def choose_table() -> None:
        _read_with(HoldingOptions(st.session_state[keys["table"]] + 1))

    def choose_columns() -> None:
        names, amounts, meaning, code = (st.session_state[key] for key in list(keys.values())[1:])
        # Another column says for itself what it holds, unless that is changed with it.
        said = meaning != layout.meaning or amounts == layout.amounts
        options = HoldingOptions(
            table=layout.table + 1 if _STUCK in st.session_state else table,
            names=str(names + 1),
            amounts=None if amounts is None else str(amounts + 1),
            meaning=meaning if said else None,
            currency=code or None,
        )
        _read_with(options)

    if len(layout.tables) > 1:
        st.selectbox(
            "Table",
            range(len(layout.tables)),
            layout.table,
            format_func=lambda k: f"{k + 1}, {layout.tables[k]}",
            key=keys["table"],
            on_change=choose_table,
        )
    places, title = range(len(layout.columns)), layout.columns.__getitem__
    codes = ["", *USUAL, *sorted(CODES - set(USUAL))]
    with st.form("holdings_columns", border=False):
        left, right = st.columns(2)
        left.selectbox("Names", places, layout.names, format_func=title, key=keys["names"])
        right.selectbox("Amounts", places, layout.amounts, format_func=title, key=keys["amounts"])
        left.selectbox(
            "They are",
            list(MEANINGS),
            list(MEANINGS).index(layout.meaning),
            format_func=lambda meaning: MEANINGS[meaning].capitalize(),
            key=keys["as"],
        )
        right.selectbox(
            "Values are in",
            codes,
            codes.index(shown.options.currency or ""),
            format_func=lambda code: code or "As written",
            key=keys["in"],
        )
        st.form_submit_button("Read it this way", on_click=choose_columns)

"""Editing, pasting and uploading holdings. A failure leaves the table as it was."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from copasym_app.ui import session, show
from copasym_app.ui.choices import bind
from copasym_app.ui.data import loading
from copasym_app.ui.portfolio import state
from copasym_core.errors import CopasymError
from copasym_data.holdings import HoldingError, Holdings, Unit
from copasym_data.holdings.reading import read_holdings
from copasym_data.series import Dataset

_UNITS = {"share": "Percent", "money": "Money"}
# The table that the editor started from, the holdings that it has made of it, and its key.
_EDITING = "holdings_editing"
_PROBLEM, _IMPORTS = "holdings_problem", "holdings_imports"
_MOST_ROWS, _TABLE_PIXELS = 6, 236


def editor() -> None:
    holdings = state.study().held
    st.markdown("**Holdings**")
    _table(holdings)
    holdings = state.study().held
    with st.container(horizontal=True, gap="xsmall"):
        names = session.loaded().names
        st.button("All series, equal parts", on_click=_equal_parts, args=(names, holdings))
        st.button("The pair", on_click=state.choose, args=(None,), help="Follow the sidebar.")
        # A new key closes it, so that it does not cover the finding.
        with st.popover("Paste or upload", key=f"import_{st.session_state.get(_IMPORTS, 0)}"):
            _import()
    _units(holdings)
    if problem := st.session_state.pop(_PROBLEM, ""):
        show.error(f"{problem} The table is unchanged.")


def _equal_parts(names: list[str], before: Holdings) -> None:
    state.choose(replace(Holdings.equal(names), value=before.in_unit("share").value))


def _table(holdings: Holdings) -> None:
    scale = 100 if holdings.unit == "share" else 1
    start, shown, turn = st.session_state.get(_EDITING, (None, None, 0))
    # The editor holds its changes to the table that it started from, and keeps the cursor while
    # that stays. It starts again where the holdings came from elsewhere, or the page was left.
    if shown != holdings or f"holdings_{turn}" not in st.session_state:
        amounts = [scale * amount for amount in holdings.amounts]
        start = pd.DataFrame({"Series": holdings.names, "Amount": amounts})
        start, turn = start.astype({"Series": "str", "Amount": "float64"}), turn + 1
    options = list(dict.fromkeys([*session.loaded().names, *start["Series"]]))
    amount = st.column_config.NumberColumn(
        "Percent" if scale == 100 else "Market value",
        format="localized",
        help="A negative amount is a short position.",
    )
    edited = st.data_editor(
        start,
        column_config={
            "Series": st.column_config.SelectboxColumn(options=options),
            "Amount": amount,
        },
        num_rows="dynamic",
        hide_index=True,
        height="auto" if len(start) < _MOST_ROWS else _TABLE_PIXELS,
        key=f"holdings_{turn}",
    )
    st.session_state[_EDITING] = start, holdings, turn
    named = edited.dropna(subset="Series").fillna({"Amount": 0.0})
    positions = zip(named["Series"], named["Amount"] / scale, strict=True)
    try:
        changed = replace(holdings, positions=tuple(positions))
    except CopasymError as problem:
        show.error(problem)
        return
    if not _same(changed, holdings):
        state.choose(changed)
        st.session_state[_EDITING] = start, changed, turn


def _same(first: Holdings, second: Holdings) -> bool:
    """But for the rounding of a share that has been a percentage."""
    gaps = (
        abs(a - b) <= 1e-12 * abs(a) for a, b in zip(first.amounts, second.amounts, strict=True)
    )
    return first.names == second.names and all(gaps)


def _units(holdings: Holdings) -> None:
    def change_unit(unit: Unit) -> None:
        state.choose(holdings.in_unit(unit))

    def change_value(value: float | None) -> None:
        state.choose(replace(holdings, value=value or holdings.value))

    with st.container(horizontal=True, gap="xsmall"):
        st.segmented_control(
            "Amounts in",
            list(_UNITS),
            format_func=_UNITS.__getitem__,
            required=True,
            **bind("holdings_unit", holdings.unit, change_unit),
        )
        if holdings.unit == "share":
            st.number_input(
                "Portfolio value",
                min_value=min(1.0, holdings.value),
                max_value=max(1e15, holdings.value),
                step=100_000.0,
                format="%.0f",
                width=160,
                **bind("holdings_value", holdings.value, change_value),
            )


def _import() -> None:
    with st.form("holdings_form", border=False):
        st.text_area(
            "One holding a line", placeholder="DAX 60%\nFTSE 100 −40%", key="holdings_text"
        )
        st.form_submit_button(
            "Use these", on_click=lambda: _read(st.session_state["holdings_text"])
        )
    for name, content in loading.take_files(
        "Or a file of names and amounts",
        "holdings_file",
        several=False,
        help="CSV, text or Excel, with percentages or market values.",
    ):
        _read(content, f"{name}: ")
        st.rerun()


def _read(content: bytes | str, source: str = "") -> None:
    data = session.loaded()
    try:
        read = read_holdings(content, data.names)
    except CopasymError as problem:
        st.session_state[_PROBLEM] = f"{source}{problem}"
        return
    named = [(_full_name(name, data), amount) for name, amount in read.holdings.positions]
    value = state.study().held.value
    state.choose(replace(read.holdings, positions=tuple(named), value=value), read.notes)
    st.session_state[_IMPORTS] = st.session_state.get(_IMPORTS, 0) + 1


def _full_name(typed: str, data: Dataset) -> str:
    """The name of the series that is meant, or the text as it was typed."""
    try:
        return data.find(typed)
    except CopasymError:
        return typed


def offer_to_leave_out(names: tuple[str, ...], key: str) -> None:
    """A button, where enough holdings would be left."""
    holdings = state.study().held
    data, gone = session.loaded(), set(names)
    typed = [name for name in holdings.names if name in gone or _full_name(name, data) in gone]
    rest = holdings.without(typed)
    if typed and len(rest.names) >= 2:
        label = f"Leave out {typed[0]}" + (f" and {len(typed) - 1:,} more" if typed[1:] else "")
        st.button(show.plain(label), key=key, on_click=state.choose, args=(rest,))


def explain(problem: CopasymError, key: str) -> None:
    show.error(problem)
    if isinstance(problem, HoldingError):
        offer_to_leave_out(problem.names, key)

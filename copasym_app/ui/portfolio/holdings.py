"""The table in which holdings are edited, and the offers beside it."""

import math
from dataclasses import replace

import pandas as pd
import streamlit as st

from copasym_app.ui import session, show
from copasym_app.ui.choices import bind
from copasym_app.ui.portfolio import importing, state, unpriced
from copasym_core.errors import CopasymError
from copasym_data.currency.codes import CODES, USUAL
from copasym_data.holdings import CASH, HoldingError, Holdings, Lot, Unit
from copasym_data.names import Names

_UNITS = {"share": "Percent", "money": "Money"}
# The table that the editor started from, the holdings that it has made of it, and its key.
_EDITING = "holdings_editing"
_MOST_ROWS, _TABLE_PIXELS = 6, 236


def editor() -> None:
    st.markdown("**Holdings**")
    _table(state.study().held)
    holdings = state.study().held
    with st.container(horizontal=True, gap="xsmall"):
        names = session.loaded().names
        st.button("All series, equal parts", on_click=_equal_parts, args=(names, holdings))
        st.button("The pair", on_click=state.choose, args=(None,), help="Follow the sidebar.")
        # A new key closes it, so that it does not cover the finding.
        with st.popover("Paste or upload", key=f"import_{importing.turn()}"):
            importing.inputs()
        _cures(holdings)
    importing.outcome()
    _units(holdings)


def _equal_parts(names: list[str], before: Holdings) -> None:
    state.choose(importing.with_value_of(Holdings.equal(names), before))


def _cures(holdings: Holdings) -> None:
    """For the lines that are left out. Those that stop the figures get theirs in `explain`."""
    left_out, loaded = [line.name for line in holdings.left_out], set(session.loaded().names)
    lacking = set(left_out) - loaded
    missing = [name for name in unpriced.lacking_prices(holdings) if name in lacking]
    unpriced.offer_download(missing, "download_left_out")
    unpriced.offer_proxy(left_out, "proxies", "Proxies")
    if back := [line.name for line in holdings.left_out if line.name in loaded and line.size]:
        label = f"Put back {back[0]}" + (f" and {len(back) - 1:,} more" if back[1:] else "")
        whole = holdings.bringing_back(back)
        st.button(show.plain(label), on_click=state.choose, args=(whole, state.notes()))


def _table(holdings: Holdings) -> None:
    scale = 100 if holdings.unit == "share" else 1
    start, shown, turn = st.session_state.get(_EDITING, (None, None, 0))
    # The editor holds its changes to the table that it started from, and keeps the cursor while
    # that stays. It starts again where the holdings came from elsewhere, or the page was left.
    if shown != holdings or f"holdings_{turn}" not in st.session_state:
        start, turn = _frame(holdings, scale), turn + 1
    options = list(dict.fromkeys([*session.loaded().names, *start["Series"], CASH]))
    amount = st.column_config.NumberColumn(
        "Percent" if scale == 100 else "Market value",
        format="localized",
        help="A negative amount is a short position.",
    )
    currency = st.column_config.SelectboxColumn(
        options=[*USUAL, *sorted(CODES - set(USUAL))], help="That of the amount."
    )
    edited = st.data_editor(
        start,
        column_config={
            "Series": st.column_config.SelectboxColumn(options=options),
            "Amount": amount,
            "Currency": currency,
        },
        num_rows="dynamic",
        hide_index=True,
        height="auto" if len(start) < _MOST_ROWS else _TABLE_PIXELS,
        key=f"holdings_{turn}",
    )
    st.session_state[_EDITING] = start, holdings, turn
    named = edited.dropna(subset="Series").fillna({"Amount": 0.0})
    marks = named["Currency"].fillna("") if "Currency" in named else [""] * len(named)
    lots = list(map(Lot, named["Series"], named["Amount"] / scale, marks))
    try:
        changed = holdings.with_lots(lots, cash=None if CASH in holdings.names else CASH)
    except CopasymError as problem:
        show.error(problem)
        return
    if not _same(changed, holdings):
        state.choose(changed)
        st.session_state[_EDITING] = start, changed, turn


def _frame(holdings: Holdings, scale: int) -> pd.DataFrame:
    """With a column of currencies where any amount has one."""
    lots = holdings.lots
    frame = pd.DataFrame(
        {
            "Series": pd.Series([lot.name for lot in lots], dtype="str"),
            "Amount": pd.Series([scale * lot.amount for lot in lots], dtype="float64"),
        }
    )
    if any(lot.currency for lot in lots):
        frame["Currency"] = pd.Series([lot.currency or None for lot in lots], dtype="str")
    return frame


def _same(first: Holdings, second: Holdings) -> bool:
    """But for the rounding of a share that has been a percentage, and for how lots are split."""
    ours, theirs = (one.with_lots(one.lots).lots for one in (first, second))
    return len(ours) == len(theirs) and all(
        (a.name, a.currency) == (b.name, b.currency)
        and math.isclose(a.amount, b.amount, rel_tol=1e-12)
        for a, b in zip(ours, theirs, strict=True)
    )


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
            # Amounts in several currencies have no total to be shares of.
            disabled=len(holdings.currencies) > 1,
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


def offer_to_leave_out(names: tuple[str, ...], key: str) -> None:
    """For holdings that are in the way: download their prices, use a proxy, or drop them."""
    holdings, known, gone = state.study().held, Names(session.loaded().names), set(names)
    typed = [name for name in holdings.names if name in gone or known.only(name) in gone]
    unknown = set(holdings.unknown(known)) & gone
    unpriced.offer_download([name for name in typed if name in unknown], f"{key}_download")
    unpriced.offer_proxy(typed, f"{key}_proxy")
    if unknown:
        rest = holdings.leaving_out(typed)
    elif len(set(holdings.amounts)) == 1:
        # Equal parts are no one's portfolio, so nothing goes unmeasured.
        rest = holdings.without(typed)
    else:
        rest = holdings.leaving_out(typed, "Left out by choice")
    if typed and len(rest.names) >= 2:
        label = f"Leave out {typed[0]}" + (f" and {len(typed) - 1:,} more" if typed[1:] else "")
        st.button(show.plain(label), key=key, on_click=state.choose, args=(rest, state.notes()))


def explain(problem: CopasymError, key: str) -> None:
    show.error(problem)
    if isinstance(problem, HoldingError):
        with st.container(horizontal=True, gap="xsmall"):
            offer_to_leave_out(problem.names, key)

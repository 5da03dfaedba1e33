"""How the files were read, and the overrides of the reader's guesses."""

from functools import partial
from typing import Any

import streamlit as st

from copasym_app.ui import loading, session, show
from copasym_app.ui.choices import bind
from copasym_app.wording.terms import HELP
from copasym_data.reader import ReadOptions
from copasym_data.reader.delimited import SEPARATORS
from copasym_data.reader.kinds import KIND_NAMES

_MENUS: dict[str, tuple[str, dict[str, str]]] = {
    "date_order": ("Dates", {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}),
    "decimal": ("Decimal mark", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}),
    "separator": ("Separator", {name: name.capitalize() for name in SEPARATORS}),
    "layout": (
        "Layout",
        {"wide": "Every column is a series", "long": "One column names the series"},
    ),
    "repeats": ("Repeated dates", {"first": "Keep the first", "last": "Keep the last"}),
}
_TEXTS = {
    "date_column": ("Date column", "Its heading or number, or “none” for undated rows."),
    "value_column": ("Value column", "The field to use, such as Open or Close."),
    "name_column": ("Name column", "In a long table, the column that names each series."),
    "sheet": ("Sheet", "Its name or number. By default every sheet with a table is read."),
    "encoding": ("Encoding", "Such as utf-8, cp1252 or shift-jis."),
}
_NUMBERS = {
    "header_row": ("Heading row", 0, "The row with the column names, or 0 for none."),
    "table": ("Table", 1, "Which table to read, where several stand one below another."),
}


def reading_overrides() -> None:
    state = loading.uploads()
    if not state.files:
        return
    with st.expander("Change how a file is read"):
        names = [name for name, _ in state.files]
        file = names[0] if len(names) == 1 else st.selectbox("File", names)
        now = state.options.get(file, ReadOptions())
        with st.form("overrides", border=False):
            cells = iter([column for _ in range(3) for column in st.columns(4)])
            changes: dict[str, Any] = {}
            for name, (label, menu) in _MENUS.items():
                index = list(menu).index(value) if (value := getattr(now, name)) else None
                changes[name] = next(cells).selectbox(
                    label, menu, index, menu.__getitem__, placeholder="Automatic"
                )
            for name, (label, about) in _TEXTS.items():
                changes[name] = (
                    next(cells)
                    .text_input(
                        label, getattr(now, name) or "", help=about, placeholder="Automatic"
                    )
                    .strip()
                    or None
                )
            for name, (label, least, about) in _NUMBERS.items():
                changes[name] = next(cells).number_input(
                    label, least, value=getattr(now, name), help=about, placeholder="Automatic"
                )
            changes["drop_weekends"] = st.checkbox(
                "Leave out Saturdays and Sundays", now.drop_weekends
            )
            if st.form_submit_button("Read again"):
                loading.override(file, **changes)
                st.rerun()


def kind_overrides(names: list[str]) -> None:
    """For the series of the pair, with a way to give all the others the same reading."""
    data = session.data()

    def change(chosen: list[str], kind: str) -> None:
        kinds = session.KINDS.get() | dict.fromkeys(chosen, kind)
        session.KINDS.set(
            {name: k for name, k in kinds.items() if k != session.loaded()[name].kind}
        )

    with st.container(horizontal=True, vertical_alignment="bottom"):
        for k, name in enumerate(names):
            shown = bind(f"kind_{k}", data[name].kind, partial(change, [name]))
            st.selectbox(
                f"Read {show.plain(name)} as",
                KIND_NAMES,
                format_func=KIND_NAMES.__getitem__,
                help=HELP["kind"],
                width=260,
                **shown,
            )
        kind = data[names[0]].kind
        if len(data.series) > 2 and any(series.kind != kind for series in data.series):
            st.button(f"Read all as {KIND_NAMES[kind]}", on_click=change, args=(data.names, kind))

"""How the files were read, and the overrides of the reader's guesses."""

import html
from functools import partial
from typing import Any

import streamlit as st

from copasym_app.tables.reading import ROLE_NAMES, alike_columns, first_rows_table, headings
from copasym_app.ui import session, show
from copasym_app.ui.choices import bind
from copasym_app.ui.data import loading
from copasym_app.wording.terms import HELP
from copasym_data.kinds import KIND_NAMES
from copasym_data.reader import ReadOptions
from copasym_data.reader.formats.delimited import SEPARATORS
from copasym_data.reader.reading import ColumnUse, Reading
from copasym_data.series import Dataset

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
    "value_column": (
        "Value column",
        "The column or field to take, such as Open. Put commas between several.",
    ),
    "name_column": ("Name column", "In a long table, the column that names each series."),
    "sheet": ("Sheet", "Its name or number. By default every sheet with a table is read."),
    "encoding": ("Encoding", "Such as utf-8, cp1252 or shift-jis."),
}
_NUMBERS = {
    "header_row": ("Heading row", 0, "The row with the column names, or 0 for none."),
    "table": ("Table", 1, "Which table to read, where several stand one below another."),
}
_BADGES = {"dates": "green", "names": "green", "series": "blue", "left out": "gray"}
_MOST_COLUMNS, _MOST_LINES, _MOST_BUTTONS = 30, 20, 4
# Tints, so that they sit on either theme.
_STYLE = """<style>
.first-rows {overflow-x: auto}
.first-rows table {border-collapse: collapse; font-size: 0.8rem; white-space: nowrap}
.first-rows :is(td, th) {padding: 0.15rem 0.6rem; border: 1px solid #8884; text-align: left}
.first-rows :is(.dates, .names) {background: #21c35422}
.first-rows .series {background: #1c83ff2b; font-weight: 600}
.first-rows :is(.left, .number) {opacity: 0.7}
.st-key-column_uses > div {padding: 0.2rem 0; border-bottom: 1px solid #8882}
.st-key-column_uses p {font-size: 0.875rem}
.st-key-column_uses button {min-height: 0}
</style>"""


def how_it_was_read(data: Dataset) -> None:
    with st.expander("How it was read", expanded=session.has_own_data()):
        notes = [note.removeprefix(f"{data.label}: ") for note in data.notes]
        if data.readings:
            sources = [reading.source for reading in data.readings]
            if len(set(sources)) < len(sources):
                sources = [f"{one.source}, from row {one.first_row:,}" for one in data.readings]
            place = 0
            if len(sources) > 1:
                place = st.selectbox("Table", range(len(sources)), format_func=sources.__getitem__)
            _first_rows(data.readings[place])
            _columns(data.readings[place])
            said = tuple(use.reason for use in data.readings[place].columns if use.role == "dates")
            notes = [n for n in notes if n[:-1] not in said and ". Left out: " not in n]
        show.bullets(notes)


def _first_rows(reading: Reading) -> None:
    table = first_rows_table(reading, _MOST_COLUMNS)
    roles = ["number", *(use.role.split()[0] for use in reading.columns)]
    lines = []
    for k, row in enumerate(table.frame.to_numpy()):
        tag = "td" if k else "th"
        cells = zip(roles, map(html.escape, row), strict=False)
        lines.append("".join(f'<{tag} class="{role}">{text}</{tag}>' for role, text in cells))
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    st.html(f'{_STYLE}<div class="first-rows" tabindex="0"><table>{body}</table></div>')
    show.caption(table.note)


def _columns(reading: Reading) -> None:
    state = loading.uploads()
    # A study, or data that later files were added to, cannot be read again.
    at_hand = any(name == reading.file for name, _ in state.files)
    groups = alike_columns(reading)
    # Where there is room, each column that was left out has its own line and button.
    lines = [uses for uses in groups if uses[0].role != "left out"]
    lines += [[use] for use in reading.columns if use.role == "left out"]
    with st.container(gap=None, key="column_uses"):
        for uses in lines if len(lines) <= _MOST_LINES else groups[:_MOST_LINES]:
            _line(reading, uses, at_hand)
    if len(groups) > _MOST_LINES:
        show.caption("More columns were left out. The command copasym inspect lists them all.")
    options = state.options.get(reading.file, ReadOptions())
    chosen = at_hand and (options.value_column or options.date_column)
    if chosen and st.button("Choose the columns automatically", icon=":material/undo:"):
        loading.override(reading.file, value_column=None, date_column=None)
        st.rerun()


def _line(reading: Reading, uses: list[ColumnUse], at_hand: bool) -> None:
    role = uses[0].role
    badge, heading, reason, actions = st.columns([1, 3, 4, 2], vertical_alignment="center")
    badge.markdown(f":{_BADGES[role]}-badge[{ROLE_NAMES[role]}]")
    heading.markdown(show.plain(headings(uses)))
    reason.markdown(show.plain(uses[0].reason))
    offers = {use.value: use for use in reversed(uses) if use.option and at_hand}
    with actions.container(gap=None):
        for use in sorted(offers.values(), key=lambda use: use.number)[:_MOST_BUTTONS]:
            _offer(reading, use, named=len(uses) > 1)


def _offer(reading: Reading, use: ColumnUse, named: bool) -> None:
    # A field, such as Open, is taken for every instrument at once.
    what = use.value if use.value in use.heading and not use.value.isdecimal() else use.heading
    what = f" “{what[:30]}”" if named else ""
    label = f"Take{what} instead" if use.replaces else f"Take{what} too"
    if st.button(
        show.plain(label),
        key=f"take_{use.number}",
        type="tertiary",
        icon=":material/swap_horiz:" if use.replaces else ":material/add:",
    ):
        loading.override(reading.file, **{use.option: use.value})
        st.rerun()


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

"""The tails of three or more series at once."""

import json

import streamlit as st

from copasym_app.charts.tails import alpha_chart, group_matrix
from copasym_app.server import cache
from copasym_app.tables.evidence import alpha_table
from copasym_app.ui import session, show
from copasym_app.ui.choices import Choice, bind
from copasym_app.wording.verdicts import group_finding
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.group import group_tails

_MOST = 12


def panel(pair: Pair) -> None:
    data = session.data()
    if len(data.series) < 3:
        st.info("Load a third series on the Data page to compare the tails of a group.")
        return

    def parse(text: str) -> str:
        names = json.loads(text)
        if (
            not isinstance(names, list)
            or len(names) > _MOST
            or any(n not in data.names for n in names)
        ):
            raise ValueError(text)
        return text

    choice = Choice("group", json.dumps(list(dict.fromkeys([*pair.names, *data.names]))[:3]), parse)
    shown = bind("group", json.loads(choice.get()), lambda names: choice.set(json.dumps(names)))
    names = st.multiselect(
        "Series",
        data.names,
        max_selections=_MOST,
        help="A joint crash needs all of them in their tails at once.",
        **shown,
    )
    if len(names) < 3:
        st.info("Choose three series or more.")
        return
    key = ("group", data.fingerprint, tuple(names), pair.settings)
    result = cache.remember(key, lambda: group_tails(data, names, pair.settings, fit=cache.margin))
    st.markdown(show.plain(group_finding(result)))
    show.charts(
        [cache.made(alpha_chart, result.tail, pointwise=False), cache.made(group_matrix, result)]
    )
    show.csv_button(alpha_table(result.tail, "Group tail curve"))

"""The Data page's forms for the three sources."""

import re
from datetime import date
from typing import Any

import streamlit as st

from copasym_app.ui import examples, session, show
from copasym_app.ui.data import loading
from copasym_app.ui.sidebar import DATE_LIMITS
from copasym_data import yahoo


def _add_to_loaded() -> bool:
    if not session.has_own_data():
        return False
    alone = len(session.loaded().series) == 1
    return st.toggle("Add to the data in use", alone, help="Otherwise the new data replaces it.")


def upload() -> None:
    slot = st.container()
    add = _add_to_loaded()
    with slot:
        loading.uploader(add)


def sample() -> None:
    show.caption("Daily closes of the S&P 500, VIX, NASDAQ and WTI crude oil, up to early 2019.")
    examples.sample_buttons("data")


def download() -> None:
    if not yahoo.downloads_enabled():
        st.info("Downloads are switched off on this server. Load a file instead.")
        return
    if paused := yahoo.pause_notice():
        st.info(paused, icon=":material/hourglass_top:")
    kept: dict[str, Any] = {"persist_state": "session"}
    with st.form("yahoo", border=False, enter_to_submit=False):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("In one click", width="content")
            baskets = [
                tickers
                for name, tickers in yahoo.BASKETS.items()
                if st.form_submit_button(name, help=show.plain(", ".join(tickers)))
            ]
        indices = st.multiselect(
            "Indices",
            yahoo.INDICES,
            ["^GSPC", "^N225"],
            format_func=lambda t: f"{yahoo.INDICES[t]} ({t})",
            key="indices",
            **kept,
        )
        wide, left, right = st.columns([2, 1, 1])
        typed = wide.text_input(
            "Other tickers",
            placeholder="AAPL, EURUSD=X",
            help="As Yahoo spells them, or ISINs, with commas or spaces between.",
            key="tickers",
            **kept,
        )
        start = left.date_input("From", date(2010, 1, 1), **DATE_LIMITS, key="yahoo_start", **kept)
        end = right.date_input("To", None, **DATE_LIMITS, key="yahoo_end", **kept)
        add = _add_to_loaded()
        if st.form_submit_button("Download", type="primary"):
            loading.download([*indices, *re.split(r"[\s,;]+", typed)], start, end, add)
        elif baskets:
            loading.download(list(baskets[0]), start, end, add)
    show.caption(yahoo.TERMS)

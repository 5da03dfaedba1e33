"""The sample's two examples."""

import streamlit as st

from copasym_app.server.portfolio_cache import EXAMPLE
from copasym_app.ui import choices, session
from copasym_app.ui.portfolio import state


def on_oil() -> bool:
    return state.given() is EXAMPLE


def oil_button(label: str) -> None:
    about = "The S&P 500, the NASDAQ and WTI oil in equal parts."
    st.button(label, on_click=_open, args=(choices.OPENING,), help=about)


def hedge_button(label: str) -> None:
    about = "90% in the S&P 500, and 10% in the VIX."
    st.button(label, on_click=_open, args=({"example": "pair"},), help=about)


def _open(link: dict[str, str]) -> None:
    session.use(None)
    session.kept()["holdings"] = None
    for key in choices.OPENING:
        del choices.stored()[key]
    choices.stored().update(link)

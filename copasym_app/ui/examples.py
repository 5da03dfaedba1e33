"""The examples: each paper's own from Yahoo, and the sample's two."""

from dataclasses import replace

import streamlit as st

from copasym_app.explore.examples import EXAMPLES, Example
from copasym_app.server.cache import made
from copasym_app.server.portfolio_cache import EXAMPLE
from copasym_app.ui import choices, session, show
from copasym_app.ui.choices import one_of
from copasym_app.ui.data import loading
from copasym_app.ui.portfolio import state
from copasym_core.errors import CopasymError
from copasym_core.workflow.pair.analysis import Analysis
from copasym_data import yahoo

_PAPER = one_of("paper", ("", *EXAMPLES))
_OF_THE_SAMPLE = (
    ("Stocks and oil", "The S&P 500, the NASDAQ and WTI oil in equal parts.", choices.OPENING),
    ("A VIX hedge", "90% in the S&P 500, and 10% in the VIX.", {"example": "pair"}),
)
_WANTED, _TURN = "example_wanted", "example_turn"


def on_oil() -> bool:
    return state.given() is EXAMPLE


def menu() -> None:
    # A new key closes it, so that it does not cover the example.
    with st.popover("Examples", key=f"examples_{st.session_state.get(_TURN, 0)}"):
        with st.container(gap="xxsmall"):
            st.markdown("**Each paper's own, from Yahoo**")
            for name, example in EXAMPLES.items():
                label, key = show.plain(example.label), f"paper_{name}"
                st.button(label, key, type="tertiary", on_click=_want, args=(name,))
            show.caption(yahoo.TERMS)
        st.markdown("**From the sample, with no network**")
        sample_buttons("menu")


def sample_buttons(key: str) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for label, about, link in _OF_THE_SAMPLE:
            st.button(label, key=f"{key}_{label}", on_click=_open_sample, args=(link,), help=about)


def _on_an_example() -> bool:
    """Leaving one must not use up the undo, which may lead back to the visitor's own data."""
    return not state.has_own_holdings() and (bool(_PAPER.get()) or not session.has_own_data())


def _close_menu() -> None:
    st.session_state[_TURN] = st.session_state.get(_TURN, 0) + 1


def _want(name: str) -> None:
    st.session_state[_WANTED] = name
    _close_menu()


def _open_sample(link: dict[str, str]) -> None:
    _close_menu()
    session.use(None, undoable=not _on_an_example())
    session.kept()["holdings"] = None
    for key in choices.OPENING:
        del choices.stored()[key]
    choices.stored().update(link)


def fetch_wanted() -> None:
    """Download the paper's example that was just picked. A failure changes nothing."""
    if not (name := st.session_state.pop(_WANTED, None)):
        return
    try:
        _open_paper(EXAMPLES[name])
    except CopasymError as problem:
        show.warnings([f"That example needs Yahoo's prices. {problem}"])
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("The sample's own examples need no network:", width="content")
            sample_buttons("instead")
    else:
        _PAPER.set(name)
        st.rerun()


def _open_paper(example: Example) -> None:
    data, origin = loading.fetch(list(example.settings.pair), example.first, example.last)
    if len(data.series) < 2:
        raise CopasymError(" ".join(data.warnings))
    session.use(data, origin, undoable=not _on_an_example())
    session.KINDS.set({})
    session.adopt(replace(example.settings, confidence=session.CONFIDENCE.get()))


def comparison(analysis: Analysis) -> str:
    """The published figure beside ours, for as long as the data and settings are the paper's."""
    if not (example := EXAMPLES.get(_PAPER.get())):
        return ""
    settings, data = analysis.pair.settings, session.data()
    origin = loading.yahoo_origin(example.settings.pair, example.first, example.last)
    same = settings == replace(example.settings, confidence=settings.confidence)
    if not (same and session.ORIGIN.get() == origin):
        return ""
    return made(example.comparison, data, analysis)

"""The Margins page's controls."""

from functools import partial

import streamlit as st

from copasym_app.server import cache
from copasym_app.ui import session, show
from copasym_app.ui.choices import bind
from copasym_app.wording.cautions import filter_advice, filter_verdict
from copasym_app.wording.terms import HELP
from copasym_core.margins.filters import MAX_AR, PRESETS
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.filter_search import find_better_filter
from copasym_core.workflow.settings import Settings

_VOLATILITY = {"gjr": "GJR-GARCH", "garch": "GARCH", "none": "No filter"}
_SHOCKS = {"t": "Student t", "skewt": "Skewed t", "normal": "Normal"}


def _apply(preset: str) -> None:
    if spec := PRESETS.get(preset):
        session.FILTER.set(spec.volatility)
        session.AR.set(spec.ar)
        session.INNOVATIONS.set(spec.innovations)
        session.AR_ORDERS.set({})


def _set_order(name: str, order: int) -> None:
    orders = session.AR_ORDERS.get() | {name: order}
    session.AR_ORDERS.set(
        {key: value for key, value in orders.items() if value != session.AR.get()}
    )


def _adopt(better: Settings) -> None:
    session.FILTER.set(better.filter)
    session.INNOVATIONS.set(better.innovations)
    session.AR_ORDERS.set(dict(better.ar_orders))


def residual_checks(pair: Pair) -> None:
    """A note on what is harmless. For the rest a warning, and a filter if one was seen to work."""
    verdicts = [filter_verdict(margin) for margin in pair.margins]
    show.caption(" ".join(text for passed, text in verdicts if passed and text))
    if not (problems := [text for passed, text in verdicts if not passed]):
        return
    show.warnings(problems)
    with st.spinner("Trying other filters"):
        key = "better filter", cache.pair_key(pair)
        better = cache.remember(key, lambda: find_better_filter(pair, fit=cache.margin))
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(f":material/build: {show.plain(filter_advice(pair, better))}", width="stretch")
        if better:
            st.button("Use this filter", type="primary", on_click=_adopt, args=(better,))


def controls() -> None:
    settings, data = session.settings(), session.data()
    specs = {name: settings.filter_for(data[name]) for name in settings.pair}
    volatility = next((s.volatility for s in specs.values() if s.volatility != "none"), "none")
    preset = next(
        (name for name, spec in PRESETS.items() if {spec} == set(specs.values())), "Custom"
    )
    with st.container(horizontal=True):
        st.selectbox(
            "Preset",
            dict.fromkeys([*PRESETS, preset]),
            help=HELP["preset"],
            width=150,
            **bind("preset", preset, _apply),
        )
        st.selectbox(
            "Filter",
            _VOLATILITY,
            format_func=_VOLATILITY.__getitem__,
            help=f"{HELP['filter']} {HELP['volatility']}",
            width=160,
            **bind("filter", volatility, session.FILTER.set),
        )
        if volatility == "none":
            return
        st.selectbox(
            "Shocks",
            _SHOCKS,
            format_func=_SHOCKS.__getitem__,
            help=HELP["innovations"],
            width=150,
            **session.INNOVATIONS.widget(),
        )
        for k, (name, spec) in enumerate(specs.items()):
            shown = bind(f"order_{k}", spec.ar, partial(_set_order, name))
            st.number_input(
                f"AR order, {show.plain(name)}",
                0,
                MAX_AR,
                help=HELP["ar"],
                width=190,
                disabled=spec.volatility == "none",
                **shown,
            )

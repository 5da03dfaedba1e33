"""The view as two Streamlit components. `web/streamlit.js` says why there are two."""

import json
import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import streamlit as st

from copasym_app.explore import extras
from copasym_app.explore.document import View
from copasym_app.explore.payload import Record, payload
from copasym_app.server import assets, cache, portfolio_cache
from copasym_app.ui import examples, runs, session
from copasym_app.ui.data import studies
from copasym_app.ui.explore import events, pins
from copasym_app.ui.portfolio import featured, state
from copasym_app.wording.cautions import BY_EYE, study_caution
from copasym_core.errors import CopasymError
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis

_LOADER = (Path(__file__).parent / "loader.js").read_text("utf-8")
# The last cost that was worked out, and the key of its portfolio.
_COST = "explore_cost"


def draw(analysis: Analysis) -> None:
    data, pair = session.data(), analysis.pair
    key = "explore", cache.pair_key(pair), data.label
    text = cache.remember(key, lambda: payload(analysis, data.label, _on_all_dates(pair)), pair.n)
    around = _extras(analysis)
    if refusal := events.refusal():
        around["notes"].insert(0, extras.note(refusal, "refusal"))
    given = {"payload": text, "extras": json.dumps(around), "choices": events.view_choices()}
    _mount("view", given, events.handle)
    _companion(analysis)


def _mount(part: str, data: Record, listener: Callable[[Record], None]) -> None:
    """`listener` gets the browser's messages before the page is drawn again."""
    key = f"explore_{part}"

    def receive() -> None:
        if message := st.session_state[key].get("message"):
            listener(message)

    component = st.components.v2.component("explore", js=_LOADER, isolate_styles=False)
    data = data | {"folder": assets.folder(), "part": part}
    component(key=key, data=data, on_message_change=receive)


def _on_all_dates(pair: Pair) -> Pair | None:
    """For the timeline. A price outside the period may rule it out."""
    with suppress(CopasymError):
        return cache.analysis(session.data(), replace(pair.settings, start=None, end=None)).pair
    return None


def _extras(analysis: Analysis) -> Record:
    data, settings = session.data(), analysis.pair.settings
    changed = study_caution(studies.opened_study(), analysis)
    about = examples.comparison(analysis), featured.note()
    pinned = [pin.applied(settings) for pin in pins.get()]
    return {
        "pins": extras.pins(pinned, partial(cache.analysis, data)),
        "notes": [
            *(extras.note(text, "warning") for text in changed),
            *(extras.note(text, "info") for text in about if text),
            *extras.notes(data, analysis),
        ],
        "hasPeriod": bool(settings.start or settings.end),
        "periodNote": BY_EYE if session.by_eye() else "",
    }


@runs.fragment
def _companion(analysis: Analysis) -> None:
    """Nothing slow happens here until the browser, with its charts drawn, asks for it."""
    asked = st.session_state.get("explore_companion", {}).get("message") or {}
    cost = _cost(work_out=bool(asked))
    given = {
        "cost": cost,
        "file": _file(analysis, cost) if cost and asked.get("file") else None,
        "choices": events.view_choices(),
        "serial": events.serial(),
        # So that the browser hears of every run, even one that changed nothing.
        "turn": secrets.token_hex(4),
    }
    _mount("companion", given, events.keep_choices)


def _cost(*, work_out: bool) -> Record | None:
    study = state.study()
    key = portfolio_cache.key_of(study)
    known_key, cost = st.session_state.get(_COST, (None, None))
    if known_key == key:
        return cost
    if not work_out:
        return None
    cost = extras.cost(study, lambda: portfolio_cache.risk_of(study, runs.give_way))
    cost["subject"] = "Example: " * examples.on_oil() + cost["subject"]
    st.session_state[_COST] = key, cost
    return cost


def _file(analysis: Analysis, cost: Record) -> str:
    view = View(analysis, session.data().label, _extras(analysis), cost, events.view_choices())
    return view.to_html()

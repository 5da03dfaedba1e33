"""Saving a visitor's work as a study, and opening one."""

from dataclasses import replace

import streamlit as st

from copasym_app.ui import choices
from copasym_app.ui.session import (
    AR_ORDERS,
    CRASH,
    KINDS,
    LAGS,
    MODEL,
    RISK_LEVEL,
    SIMPLE,
    WEIGHTS,
    choose_pair,
    data,
    file_origin,
    risk_settings,
    settings,
    use,
)
from copasym_core.workflow.analysis import Analysis
from copasym_core.workflow.study import Study, headline_numbers


def current_study(result: Analysis) -> Study:
    view = {key: text for key, text in choices.stored().items() if key not in ("data", "kinds")}
    return Study(data(), settings(), risk_settings(), view, headline_numbers(result))


def open_study(study: Study) -> None:
    use(study.data, file_origin(study.data))
    choices.stored().clear()
    choices.stored().update(study.view, data=file_origin(study.data))
    chosen = study.settings
    if chosen.pair:
        choose_pair(*chosen.pair)
    for name, choice in SIMPLE.items():
        choice.set(getattr(chosen, name))
    LAGS.set(dict(chosen.lags))
    AR_ORDERS.set(dict(chosen.ar_orders))
    risk = study.risk
    for setting, value in zip(
        (*WEIGHTS, RISK_LEVEL, CRASH, MODEL),
        (*risk.weights, risk.level, risk.crash, risk.model),
        strict=True,
    ):
        setting.set(value)
    st.session_state["study"] = replace(study, settings=settings())


def opened_study() -> Study | None:
    """The study that was opened, for as long as its settings are untouched."""
    study = st.session_state.get("study")
    return study if study and study.settings == settings() and not KINDS.get() else None

"""The choices of a portfolio's forecast, and the buttons that end a refusal."""

import re
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from copasym_app.server import portfolio_cache
from copasym_app.ui import session, show
from copasym_app.ui.choices import bind
from copasym_app.ui.data import corrections
from copasym_app.ui.portfolio import currency, holdings, state
from copasym_app.wording import formatting as fmt
from copasym_app.wording.glossary import GLOSSARY
from copasym_app.wording.terms import HELP
from copasym_core.errors import CopasymError
from copasym_core.workflow.portfolio.api import with_typed
from copasym_core.workflow.portfolio.options import AUTO, MAX_HORIZON, NO_LEADER, RISK_PRESETS
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_data.holdings import HoldingError
from copasym_data.names import Names

_LEVELS = (0.95, 0.975, 0.99)
_PRESETS = {"one-day": "One day", "basel": "Basel", "ucits": "UCITS"}
_PRESETS_HELP = (
    "Basel: 97.5% expected shortfall over 10 days. UCITS: 99% value at risk over 20 days."
)
_MODELS = {"adaptive": "Adaptive", "plain": "Plain"}
_LEADERS = {AUTO: "Find it", NO_LEADER: "None"}
_LIMIT_PROBLEM = "limit_problem"
_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?")


def draw() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", key="forecast"):
        _presets()
        unit = {"daily": "days", "weekly": "weeks", "monthly": "months"}[session.FREQUENCY.get()]
        st.number_input(
            f"Horizon, {unit}",
            1,
            MAX_HORIZON,
            width=125,
            help=GLOSSARY["horizon"].meaning,
            **state.HORIZON.widget(),
        )
        show.levels("Level", state.LEVEL, _LEVELS, help=HELP["risk_level"])
        _limit()
        with st.container(width="content"):
            currency.controls()
        with st.popover("Model"):
            _model()
    if problem := st.session_state.pop(_LIMIT_PROBLEM, ""):
        show.error(f"{problem} The limit is unchanged.")


def _presets() -> None:
    def choose(name: str | None) -> None:
        if name:
            _set(*RISK_PRESETS[name])
            session.FREQUENCY.set("daily")

    chosen, daily = (state.HORIZON.get(), state.LEVEL.get()), session.FREQUENCY.get() == "daily"
    current = next((name for name in _PRESETS if daily and RISK_PRESETS[name] == chosen), None)
    st.segmented_control(
        "Standard",
        list(_PRESETS),
        format_func=_PRESETS.__getitem__,
        help=_PRESETS_HELP,
        **bind("risk_preset", current, choose),
    )


def _set(horizon: int, level: float) -> None:
    state.HORIZON.set(horizon)
    state.LEVEL.set(level)


def _limit() -> None:
    def change(text: str) -> None:
        try:
            chosen = replace(state.options(), limit=None)
            chosen = with_typed(chosen, state.study().held, None, _typed(text))
        except CopasymError as problem:
            st.session_state[_LIMIT_PROBLEM] = str(problem)
        else:
            state.set_options(limit=chosen.limit, limit_unit=chosen.limit_unit)

    st.text_input(
        "Limit",
        placeholder="None",
        max_chars=30,
        width=115,
        help="An amount such as 2,500,000, or a share of the portfolio such as 20%.",
        **bind("limit", state.LIMIT.get(), change),
    )


def _typed(text: str) -> str | None:
    """Without the commas, where they can only be between thousands."""
    text = text.strip()
    return (text.replace(",", "") if _GROUPED.fullmatch(text) else text) or None


def _model() -> None:
    show.select("Risk model", state.RISK_MODEL, _MODELS, help=GLOSSARY["risk_model"].meaning)
    st.selectbox(
        "Leading market",
        list(dict.fromkeys([*_LEADERS, *state.held_names()])),
        format_func=lambda name: _LEADERS.get(name, name),
        help=GLOSSARY["leader"].meaning,
        **bind("leader", state.options().leader, state.LEADER.set),
    )
    frequencies = {"daily": "As loaded", "weekly": "Weekly", "monthly": "Monthly"}
    show.select("Returns", session.FREQUENCY, frequencies, help=HELP["frequency"])


def explain(problem: CopasymError, key: str) -> None:
    """The refusal, and each change that is known to bear on it."""
    holdings.explain(problem, key)
    currency.offer_cure(problem)
    if isinstance(problem, HoldingError) and not _lacks_prices():
        corrections.offer_for_holdings(problem.names)
        with st.container(horizontal=True, gap="xsmall"):
            _offer_less()
            offer_more_rows(key)


def offer_more_rows(key: str) -> None:
    if session.START.get() or session.END.get():
        st.button("Use all dates", key=f"{key}_dates", on_click=session.set_period)
    if session.FREQUENCY.get() != "daily":
        daily = session.FREQUENCY.set
        st.button("Use returns as loaded", key=f"{key}_daily", on_click=daily, args=("daily",))


def _least_demanding() -> PortfolioRisk | None:
    study = state.study()
    with suppress(CopasymError):
        easy = replace(study, level=0.5, options=replace(study.options, horizon=1))
        return portfolio_cache.assessed(easy)
    return None


def _lacks_prices() -> bool:
    return bool(state.study().held.unknown(Names(session.loaded().names)))


def _offer_less() -> None:
    """The highest level and the longest horizon that the rows allow, where one is too much."""
    risk, level, horizon = _least_demanding(), state.LEVEL.get(), state.HORIZON.get()
    if risk is None:
        return

    def works(level: float, horizon: int) -> bool:
        with suppress(CopasymError):
            return bool(replace(risk, level=level, options=replace(risk.options, horizon=horizon)))
        return False

    lower = [level, *(one for one in (*reversed(_LEVELS), 0.9) if one < level)]
    if best := next((one for one in lower if works(one, 1)), None):
        longest = next(rows for rows in range(horizon, 0, -1) if works(best, rows))
        changes = [f"a horizon of {longest}"] * (longest < horizon)
        changes += [f"the {fmt.level(best)} level"] * (best < level)
        if changes:
            label = f"Use {' and '.join(changes)}"
            st.button(label, type="primary", on_click=_set, args=(longest, best))

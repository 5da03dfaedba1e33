"""All that must stay beside a portfolio's large figures."""

import streamlit as st

from copasym_app.ui import session, show
from copasym_app.ui.data import studies
from copasym_app.ui.portfolio import currency, faults, holdings, state
from copasym_app.wording.portfolio import cautions
from copasym_app.wording.portfolio import risk as words
from copasym_app.wording.portfolio.faults import repairs_summary
from copasym_app.wording.portfolio.headline import past_forecast_note
from copasym_app.wording.portfolio.holdings import unpriced_sentence
from copasym_core.workflow.portfolio.options import AUTO
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_data.sample import load_sample


def basis(risk: PortfolioRisk) -> None:
    """What the figures rest on. Repairs and large unpriced lines are told among the doubts."""
    elsewhere = {repairs_summary(risk.price_check), *_unpriced(risk)}
    sentences = [words.limit_finding(risk), *words.forecast_basis(risk), _vix_note(risk)]
    show.caption(" ".join(text for text in sentences if text and text not in elsewhere))


def _vix_note(risk: PortfolioRisk) -> str:
    vix = load_sample()["VIX"].fingerprint
    if all(one.fingerprint != vix for one in risk.loaded):
        return ""
    return "VIX cannot be bought as it is: this portfolio only illustrates a hedge."


def _unpriced(risk: PortfolioRisk) -> list[str]:
    return [unpriced_sentence(risk.holdings)] if risk.holdings.leaves_out_much else []


def doubts(risk: PortfolioRisk) -> None:
    """Every reason to trust the figures less, each with its cure where there is one."""
    faults.beside_headline(risk)
    closing_times = cautions.closing_times_caution(risk)
    found = [
        *_unpriced(risk),
        *state.notes(),
        *words.zeros_note(state.study().held),
        *studies.notes(),
        *cautions.saved_effect_caution(studies.opened_study(), risk),
        *cautions.portfolio_cautions(session.data(), risk),
    ]
    if texts := [text for text in dict.fromkeys(found) if text != closing_times]:
        show.warnings(texts)
        with st.container(horizontal=True, gap="xsmall"):
            holdings.offer_to_leave_out(risk.portfolio.overlap.short, "leave_out_short")
            poor = cautions.poorly_filtered(risk.portfolio)
            holdings.offer_to_leave_out(poor, "leave_out_unfiltered")
            currency.offer_to_fetch(risk)
    if closing_times and show.offer(closing_times, "Allow for it", warn=True):
        _allow_for_leader(risk)
        st.rerun()
    if (note := cautions.plain_model_note(risk)) and show.offer(note, "Use the adaptive model"):
        state.set_options(risk_model="adaptive")
        st.rerun()
    if (note := past_forecast_note(risk)) and show.offer(note, "Replay the crises"):
        session.set_period()
        st.rerun()


def _allow_for_leader(risk: PortfolioRisk) -> None:
    state.set_options(risk_model="adaptive", leader=AUTO)
    if not words.is_filtered(risk.portfolio):
        session.FILTER.set(None)

import streamlit as st

from copasym_app.ui import examples, handover, session, show, summary
from copasym_app.ui.pair import panels
from copasym_app.ui.portfolio import featured, headline, state
from copasym_app.wording.methods.direction import COSKEWNESS
from copasym_app.wording.methods.risk import EFFECT
from copasym_app.wording.methods.tails import JOINT_TEST
from copasym_app.wording.portfolio import risk as words
from copasym_app.wording.portfolio.headline import risk_figures, subject
from copasym_core.errors import CopasymError
from copasym_core.workflow.portfolio.risk import PortfolioRisk

if state.given() is None:
    # The portfolio is the pair, so a fault of the pair is told once.
    session.analysis()
summary.opening()
leads = state.has_own_holdings()
portfolio: PortfolioRisk | str
try:
    with st.spinner("Working out the portfolio's risk"):
        portfolio = state.current_risk()
except CopasymError as problem:
    portfolio = str(problem)
    summary.no_portfolio(problem)

pairs = None
if isinstance(portfolio, PortfolioRisk):
    show.caption("Example: " * examples.on_oil() + subject(portfolio))
    *places, last = show.figures()
    for place, figure in zip(places, risk_figures(portfolio), strict=True):
        show.figure(place, figure)
    if leads:
        verdict = words.effect_verdict(portfolio)
        show.finding(verdict.finding, verdict.size)
    headline.basis(portfolio, with_currency=leads or session.has_own_data())
    headline.doubts(portfolio)
    if leads:
        handover.controls(portfolio)
    if len(portfolio.holdings.names) > 2 or leads:
        pairs = featured.pairs_of(portfolio)
        # The sidebar was drawn with the pair that was there before.
        if featured.follow(pairs):
            st.rerun()
    if pairs and leads:
        summary.holdings(portfolio, pairs)
        st.divider()

# Holdings that cannot be used are no reason to show a pair that no one chose.
if pairs or not featured.is_wanted():
    analysis, note, picked_from = featured.shown(pairs)
    if isinstance(portfolio, PortfolioRisk):
        show.figure(last, summary.pair_figure(analysis, picked_from))
    if not picked_from:
        panels.lag_offer(analysis.pair)
    beside_pair = summary.pair(analysis, note)
    if not (leads and pairs):
        with beside_pair:
            handover.controls(portfolio)
    if pairs and not leads:
        summary.holdings(pairs.risk, pairs)
    featured.offer()
    show.method(JOINT_TEST, COSKEWNESS, EFFECT, pair=analysis.pair)
else:
    handover.controls(portfolio)

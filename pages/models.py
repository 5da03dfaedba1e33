import streamlit as st

from copasym_app.charts import models as charts
from copasym_app.server import cache
from copasym_app.tables.models import parameters_table, ranking_table
from copasym_app.ui import session, show
from copasym_app.ui.pair import fitting, panels
from copasym_app.ui.portfolio import state
from copasym_app.wording.methods.models import BY_VIEW
from copasym_app.wording.models import fits as words
from copasym_app.wording.models.choice import COPULA, fit_finding
from copasym_app.wording.terms import reversal_note

VIEWS = {
    "ranking": "Ranking",
    "fit": "Model against data",
    "risk": "Risk figures",
    "bayes": "Bayesian",
}

# The pair's tests can wait: the first fits need only its ranks.
with st.spinner("Filtering the pair"):
    analysis = cache.analysis(session.data(), session.settings())
pair = analysis.pair
models = cache.modelling(pair)
show.context(pair)

if fitting.fit_models(models):
    headline, detail = fit_finding(models)
    show.finding(headline, f"{detail} {COPULA}")
    cautions = panels.voiding_cautions(analysis)
    show.warnings(cautions)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        view = show.tabs("models_view", VIEWS)
        st.space("stretch")
        fitting.model_field(models)
        if view == "risk":
            fitting.crash_field()
    compared = models.beside_benchmarks(session.MODEL.get() or models.preferred.key)
    if view == "ranking":
        if tail := analysis.tail:
            show.chart(cache.made(charts.model_alpha_chart, pair, tail, compared))
        show.table(ranking_table(models.rows(), models.posteriors))
        show.table(parameters_table(compared))
        show.csv_button(
            parameters_table(models.rows(), "Parameters of every model"),
            "Every model's parameters as CSV",
        )
    elif view == "fit":
        contours, *curves = cache.made(charts.fit_charts, analysis, compared)
        show.chart(contours)
        show.charts(curves)
    elif view == "risk":
        fitting.risk_figures(models, state.study(), cautions)
    else:
        fitting.bayes(models)
    show.caption(f"{words.IN_SAMPLE} {reversal_note(pair) if pair.flipped else ''}")
    show.method(*BY_VIEW[view], pair=pair)
    panels.folded_cautions(analysis, cautions)

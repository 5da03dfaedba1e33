import streamlit as st

from copasym_app.charts import models as charts
from copasym_app.server import cache
from copasym_app.tables.models import parameters_table, ranking_table, risk_table
from copasym_app.ui import fitting, panels, session, show
from copasym_app.wording.risk import IN_SAMPLE, risk_cautions, risk_findings
from copasym_app.wording.terms import reversal_note

VIEWS = {
    "risk": "Risk figures",
    "ranking": "Ranking",
    "fit": "Model against data",
    "bayes": "Bayesian",
}

analysis = session.analysis()
pair = analysis.pair
models = cache.modelling(pair)
show.context(pair)

if fitting.fit_models(models):
    top = st.container()
    fitting.risk_controls(models)
    with st.spinner("Simulating"):
        risk = models.risk(session.risk_settings())
    compared = [row for row, _ in risk.models]
    with top:
        headline, *rest = risk_findings(pair, risk)
        show.finding(headline, " ".join(rest))
        show.warnings(risk_cautions(pair, risk))

    view = show.tabs("models_view", VIEWS)
    if view == "risk":
        show.table(risk_table(pair, risk), title=False)
        show.chart(charts.crash_chart(pair, risk))
    elif view == "ranking":
        show.table(ranking_table(models.rows(), models.posteriors), title=False)
        show.table(parameters_table(compared))
        show.csv_button(
            parameters_table(models.rows(), "Parameters of every model"),
            "Every model's parameters as CSV",
        )
    elif view == "fit":
        drawn = charts.fit_charts(analysis, compared)
        show.charts(drawn[:2])
        show.charts(drawn[2:])
    else:
        fitting.bayes(models)
    show.caption(f"{IN_SAMPLE} {reversal_note(pair) if pair.flipped else ''}")
    panels.folded_cautions(analysis)

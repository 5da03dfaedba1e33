import streamlit as st

from copasym_app.charts import models as charts
from copasym_app.server import SITE, cache
from copasym_app.tables.models import parameters_table, ranking_table, risk_table
from copasym_app.ui import session, show
from copasym_app.ui.pair import fitting, panels
from copasym_app.wording.methods.models import BY_VIEW
from copasym_app.wording.models.fits import IN_SAMPLE, risk_basis, risk_cautions, risk_findings
from copasym_app.wording.terms import reversal_note

VIEWS = {
    "risk": "Risk figures",
    "ranking": "Ranking",
    "fit": "Model against data",
    "bayes": "Bayesian",
}

# The pair's tests can wait: the first fits need only its ranks.
with st.spinner("Filtering the pair"):
    analysis = cache.analysis(session.data(), session.settings())
pair = analysis.pair
models = cache.modelling(pair)
show.context(pair)

if fitting.fit_models(models):
    top = st.container()
    fitting.risk_controls(models)
    with st.spinner("Working out the risk figures"):
        risk = models.risk(session.risk_settings())
    compared = [row for row, _ in risk.models]
    with top:
        headline, *gaps, crashes = risk_findings(pair, risk)
        show.finding(headline, " ".join(gaps))
        show.caption(risk_basis(pair, risk))
        show.warnings(risk_cautions(pair, risk))

    view = show.tabs("models_view", VIEWS)
    if view == "risk":
        show.charts([charts.gap_chart(pair, risk), charts.crash_chart(pair, risk)])
        st.markdown(show.plain(crashes))
        show.table(risk_table(pair, risk))
        st.page_link(
            SITE / "pages" / "risk.py",
            label="For a whole portfolio, and a backtest, open Risk",
            icon=":material/shield:",
        )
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
    show.method(*BY_VIEW[view])
    panels.folded_cautions(analysis)

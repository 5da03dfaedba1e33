import streamlit as st

from copasym_app.charts import models as charts
from copasym_app.server import SITE, cache
from copasym_app.tables.models import parameters_table, ranking_table, risk_table
from copasym_app.ui import session, show
from copasym_app.ui.pair import fitting, panels
from copasym_app.ui.portfolio import state
from copasym_app.wording.methods.models import BY_VIEW
from copasym_app.wording.models import fits as words
from copasym_app.wording.models.choice import COPULA, fit_finding
from copasym_app.wording.models.gaps import gap_findings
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
    headline, detail = fit_finding(models)
    show.finding(headline, f"{detail} {COPULA}")
    study = state.study()
    settings = fitting.settings_of(study)
    with st.spinner("Working out the risk figures"):
        risk = models.preferred_risk(settings)
    compared = [row for row, _ in risk.models]
    cautions = [*panels.voiding_cautions(analysis), *words.risk_cautions(pair, risk)]
    show.warnings(list(dict.fromkeys(cautions)))
    fitting.large_figures(pair, risk)
    st.markdown(show.plain(f"{words.shortfall_finding(pair, risk)} {words.holdings_note(study)}"))
    show.caption(f"{words.risk_basis(pair, risk)} {words.BESIDE_PORTFOLIO}")

    with st.container(horizontal=True, vertical_alignment="bottom"):
        view = show.tabs("models_view", VIEWS)
        st.space("stretch")
        fitting.controls(models)
    if view == "risk":
        show.charts([charts.gap_chart(pair, risk), charts.crash_chart(pair, risk)])
        show.bullets([*gap_findings(pair, risk), words.crash_finding(pair, risk)])
        show.table(risk_table(pair, risk))
        st.page_link(
            SITE / "pages" / "risk.py",
            label="To change the holdings or the level, open Risk",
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
    show.caption(f"{words.IN_SAMPLE} {reversal_note(pair) if pair.flipped else ''}")
    show.method(*BY_VIEW[view], pair=pair)
    panels.folded_cautions(analysis, cautions)

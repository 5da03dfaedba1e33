"""The Models page's slow steps, its large figures and its controls."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from copasym_app.charts.models import crash_chart, gap_chart, posterior_chart
from copasym_app.server.cache import made
from copasym_app.tables.models import posterior_table, ranking_table, risk_table
from copasym_app.ui import session, show
from copasym_app.ui.choices import bind, one_of
from copasym_app.wording import formatting as fmt
from copasym_app.wording.models import fits as words
from copasym_app.wording.models.choice import best_so_far
from copasym_app.wording.models.gaps import gap_findings
from copasym_app.wording.portfolio.effect import TWIN, effect_answer
from copasym_app.wording.terms import HELP, period
from copasym_core.copulas import FAMILIES
from copasym_core.copulas.bayes import BAYES_FAMILIES
from copasym_core.workflow.models.comparison import ModelRow
from copasym_core.workflow.models.holdings import risk_settings
from copasym_core.workflow.models.modelling import Modelling, RiskComparison
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.settings import RiskSettings
from copasym_core.workflow.study import Study

# Beyond this the table takes over half a minute, so it waits to be asked.
_MANY_ROWS = 20_000
_BAYES = one_of("bayes", BAYES_FAMILIES, "skew-t-ac")


def fit_models(models: Modelling) -> bool:
    """Show the ranking as it fills in. False where the visitor has yet to ask for a long fit."""
    pair = models.pair
    if (
        not models.fitted
        and pair.n > _MANY_ROWS
        and not st.button(f"Fit the models to {pair.n:,} rows", type="primary")
    ):
        show.caption("This takes about a minute for every 40,000 rows.")
        return False
    slot, total = st.empty(), models.count

    def so_far(rows: list[ModelRow]) -> None:
        with slot.container():
            show.finding(best_so_far(rows, total))
            st.progress(len(rows) / total, "Fitting the other models")
            show.table(ranking_table(rows, {}), title=False, download=False)

    models.rows(so_far)
    slot.empty()
    if session.MODEL.get() not in (
        "",
        *(name for row in models.rows() for name in (row.key, row.fit.family)),
    ):
        session.MODEL.set("")
    return True


def risk_figures(models: Modelling, study: Study, told: Sequence[str]) -> None:
    """`told` are the cautions that stand above already."""
    pair, settings = models.pair, _settings_of(study)
    with st.spinner("Working out the risk figures"):
        risk = models.preferred_risk(settings)
    show.warnings([text for text in words.risk_cautions(pair, risk) if text not in told])
    _large_figures(pair, risk)
    st.markdown(show.plain(f"{words.shortfall_finding(pair, risk)} {words.holdings_note(study)}"))
    show.caption(f"{words.risk_basis(pair, risk)} {words.BESIDE_PORTFOLIO}")
    show.charts([made(gap_chart, pair, risk), made(crash_chart, pair, risk)])
    show.bullets([*gap_findings(pair, risk), words.crash_finding(pair, risk)])
    show.table(risk_table(pair, risk))
    show.link("risk", "To change the holdings or the level, open Risk")


def _settings_of(study: Study) -> RiskSettings:
    """The portfolio's weights and level, unless a link or a study has a level for its models."""
    settings, level = risk_settings(study), study.risk.level
    if level in (session.RISK_LEVEL.default, settings.level):
        return settings
    with st.container(horizontal=True, vertical_alignment="center"):
        show.caption(f"The link or study that you opened puts this page at {fmt.level(level)}.")
        st.button(
            f"Use the portfolio's {fmt.level(settings.level)}",
            on_click=session.RISK_LEVEL.set,
            args=(session.RISK_LEVEL.default,),
        )
    return replace(settings, level=level)


def _large_figures(pair: Pair, risk: RiskComparison) -> None:
    figures, unit = risk.models[-1][1], period(pair)
    with st.container(horizontal=True, gap="medium"):
        label = f"{fmt.level(risk.settings.level)} expected shortfall, one {unit}"
        st.metric(
            label, words.loss(pair, figures.es.value), help=HELP["risk_level"], width="content"
        )
        if effect := risk.effect:
            size = fmt.signed(effect.estimate) if effect.clear else effect_answer(0, found=False)
            st.metric("Effect of asymmetry on it", size, help=TWIN, width="content")
        odds = words.once_in(figures.joint_crash.value, unit).capitalize()
        st.metric(
            show.plain(words.crash_name(pair, risk)), odds, help=HELP["crash"], width="content"
        )


def model_field(models: Modelling) -> None:
    names = {"": "The best supported"} | {row.key: words.model_name(row) for row in models.rows()}
    key = session.MODEL.get() and models.row(session.MODEL.get()).key
    st.selectbox(
        "Model",
        names,
        format_func=names.__getitem__,
        help="The model whose figures are shown, and that Gaussian and t are set against.",
        width=250,
        **bind("model", key, session.MODEL.set),
    )


def crash_field() -> None:
    show.levels("Crash size", session.CRASH, (0.01, 0.05, 0.1), help=HELP["crash"])


def bayes(models: Modelling) -> None:
    family = _BAYES.get()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Family",
            BAYES_FAMILIES,
            format_func=lambda name: FAMILIES[name].label,
            width=300,
            **_BAYES.widget(),
        )
        asked = family not in models.posteriors and st.button("Run the chains", type="primary")
    if asked:
        with show.progress("Sampling four chains") as report:
            report(0.0)
            models.posterior(family, report)
        st.rerun()
    if posterior := models.posteriors.get(family):
        show.warnings(words.posterior_cautions(posterior))
        show.table(posterior_table(posterior, models.pair.settings.confidence))
        show.chart(made(posterior_chart, posterior))
    else:
        show.caption(
            "A Bayesian run shows the plausible range of each parameter, and adds DIC to the "
            "ranking. It takes up to a minute."
        )

"""The Models page's slow steps and its risk controls."""

from functools import partial

import streamlit as st

from copasym_app.charts.models import posterior_chart
from copasym_app.tables.models import posterior_table, ranking_table
from copasym_app.ui import session, show
from copasym_app.ui.choices import Choice, bind, one_of
from copasym_app.wording.models.fits import best_so_far, model_name, posterior_cautions
from copasym_app.wording.terms import HELP
from copasym_core.copulas import FAMILIES
from copasym_core.copulas.bayes import BAYES_FAMILIES
from copasym_core.workflow.models.comparison import ModelRow
from copasym_core.workflow.models.modelling import Modelling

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
            st.progress(len(rows) / total, "The risk figures follow once all are fitted")
            show.table(ranking_table(rows, {}), title=False, download=False)

    models.rows(so_far)
    slot.empty()
    if session.MODEL.get() not in (
        "",
        *(name for row in models.rows() for name in (row.key, row.fit.family)),
    ):
        session.MODEL.set("")
    return True


def _set_percent(choice: Choice[float], percent: float) -> None:
    before = choice.get()
    choice.set(percent / 100)
    if not any(weight.get() for weight in session.WEIGHTS):
        choice.set(before)
        st.toast("A portfolio needs at least one weight that is not zero.")


def risk_controls(models: Modelling) -> None:
    names = {"": "Best asymmetric model"} | {row.key: model_name(row) for row in models.rows()}
    key = session.MODEL.get() and models.row(session.MODEL.get()).key
    with st.container(horizontal=True):
        for choice, name in zip(session.WEIGHTS, models.pair.names, strict=True):
            shown = bind(
                choice.key,
                round(100 * choice.get(), 8),
                partial(_set_percent, choice),
            )
            st.number_input(
                f"{show.plain(name)}, %",
                -1e4,
                1e4,
                step=10.0,
                format="%g",
                help=HELP["weight"],
                width=150,
                **shown,
            )
        show.levels("Risk level", session.RISK_LEVEL, (0.95, 0.975, 0.99), help=HELP["risk_level"])
        show.levels("Crash size", session.CRASH, (0.01, 0.05, 0.1), help=HELP["crash"])
        st.selectbox(
            "Compare with",
            names,
            format_func=names.__getitem__,
            help=HELP["model"],
            width=250,
            **bind("model", key, session.MODEL.set),
        )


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
        show.warnings(posterior_cautions(posterior))
        show.table(posterior_table(posterior, models.pair.settings.confidence))
        show.chart(posterior_chart(posterior))
    else:
        show.caption(
            "A Bayesian run shows every parameter value that the data allow, and adds DIC to the "
            "ranking. It takes up to a minute."
        )

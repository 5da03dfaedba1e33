"""The committee's report and the workbook, from the pages' own sentences, charts and tables."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from importlib import resources

from copasym_app.charts import models as model_charts
from copasym_app.charts.direction import heatmap_chart
from copasym_app.charts.scatter import scatter_chart
from copasym_app.charts.style import CONFIG, Chart
from copasym_app.charts.tails import alpha_chart
from copasym_app.reports.exports import to_workbook
from copasym_app.tables import Table, evidence, inputs
from copasym_app.tables import models as model_tables
from copasym_app.tables import periods as period_tables
from copasym_app.tables import screen as screen_tables
from copasym_app.wording import formatting as fmt
from copasym_app.wording.cautions import cautions
from copasym_app.wording.links import read_periods
from copasym_app.wording.risk import IN_SAMPLE, risk_cautions, risk_findings
from copasym_app.wording.terms import describe_pair, reversal_note, tail_names
from copasym_app.wording.verdicts import direction_verdict, tail_verdict
from copasym_core import __version__
from copasym_core.workflow.analysis import Analysis
from copasym_core.workflow.modelling import Modelling
from copasym_core.workflow.over_time import ROLLING_U, compare_periods, halves, rolling_asymmetry
from copasym_core.workflow.screening import ScreenResult
from copasym_core.workflow.study import Study

REFERENCES = (
    "Bücher, Irresberger and Weiß (2017). Testing asymmetry in dependence with "
    "copula-coskewness. North American Actuarial Journal 21(2).",
    "Genest and Nešlehová (2014). On tests of radial symmetry for bivariate copulas. Statistical "
    "Papers 55.",
    "Genest, Nešlehová and Quessy (2012). Tests of symmetry for bivariate copulas. Annals of the "
    "Institute of Statistical Mathematics 64.",
    "Huang and Shemyakin (2020). Empirical comparison of skewed t-copula models for insurance "
    "and financial data. Model Assisted Statistics and Applications.",
    "Kato, Yoshiba and Eguchi (2022). Copula-based measures of asymmetry between the lower and "
    "upper tail probabilities. Statistical Papers.",
    "Manner (2010). Testing for asymmetric dependence. Studies in Nonlinear Dynamics & "
    "Econometrics 14(2).",
    "Siburg, Stehling, Stoimenov and Woerner (2013). An order for asymmetry in copulas, and "
    "implications for risk management. Preprint 2013-14, TU Dortmund.",
)
# The width of A4 inside its margins, in CSS pixels. A chart of fixed size cannot be cut in print.
_WIDTH, _TALLEST = 680, 380
_BEST_MODELS = 8
_MOST_NOTES = 16


def report(study: Study, analysis: Analysis, models: Modelling) -> bytes:
    """One HTML file that needs no network."""
    from jinja2 import Environment, StrictUndefined
    from plotly.offline import get_plotlyjs

    pair, risk = analysis.pair, models.risk(study.risk)
    compared = [row for row, _ in risk.models]
    charts = [
        scatter_chart(pair.ranks, pair.names, dates=pair.dates, box=0.1, flipped=pair.flipped),
        *([alpha_chart(analysis.tail, tail_names(pair))] if analysis.tail else []),
        heatmap_chart(analysis.pointwise, pair.names),
        model_charts.gaussian_exceedance_charts(analysis)[0],
        *model_charts.main_fit_charts(analysis, compared),
    ]
    tests = {
        "Tails: all tests": evidence.tail_evidence(analysis, slow=True),
        "Direction: all tests": evidence.direction_evidence(analysis, slow=True),
    }
    shown = [row for k, row in enumerate(models.rows()) if k < _BEST_MODELS or row in compared]
    files = tuple(series.source.split(", sheet ")[0] for series in pair.series)
    notes = [note for note in study.data.notes if note.startswith(files)] or study.data.notes
    template = resources.files(__package__).joinpath("report.html").read_text("utf-8")
    page = Environment(autoescape=True, undefined=StrictUndefined).from_string(template)
    return page.render(
        names=pair.names,
        context=describe_pair(pair),
        today=date.today(),
        version=__version__,
        verdicts=[tail_verdict(analysis), direction_verdict(analysis)],
        reversal=reversal_note(pair) if pair.flipped else "",
        risk=risk_findings(pair, risk),
        risk_cautions=risk_cautions(pair, risk),
        risk_table=model_tables.risk_table(pair, risk),
        in_sample=IN_SAMPLE,
        charts=[(chart, _embedded(chart, k)) for k, chart in enumerate(charts)],
        tables=[
            *(
                replace(
                    evidence.evidence_table(title, rows), note=evidence.disagreement(analysis, rows)
                )
                for title, rows in tests.items()
            ),
            replace(
                model_tables.ranking_table(shown, models.posteriors),
                title="The best models, and those compared",
            ),
            model_tables.parameters_table(compared),
        ],
        settings=inputs.settings_table(study.data, pair),
        notes=notes[:_MOST_NOTES],
        warnings=cautions(study.data, analysis),
        references=REFERENCES,
        plotly=get_plotlyjs(),
        p_is=fmt.p_is,
    ).encode()


def _embedded(chart: Chart, number: int) -> str:
    figure = chart.figure
    figure.update_layout(
        template="plotly_white", width=_WIDTH, height=min(figure.layout.height, _TALLEST)
    )
    config = {**CONFIG, "displayModeBar": False, "responsive": False}
    return figure.to_html(config, include_plotlyjs=False, full_html=False, div_id=f"chart-{number}")


def workbook(
    study: Study, analysis: Analysis, models: Modelling, screen: ScreenResult | None = None
) -> bytes:
    pair, risk = analysis.pair, models.risk(study.risk)
    findings = [
        [v.question, f"{v.finding} {v.size}"]
        for v in (tail_verdict(analysis), direction_verdict(analysis))
    ]
    findings += [["Risk", sentence] for sentence in (*risk_findings(pair, risk), IN_SAMPLE)]
    findings += [
        ["Warning", text] for text in (*risk_cautions(pair, risk), *cautions(study.data, analysis))
    ]
    tables = [
        Table.of("Summary", ["Topic", "Finding"], findings),
        inputs.settings_table(study.data, pair),
        evidence.evidence_table("Tail evidence", evidence.tail_evidence(analysis, slow=True)),
        *([evidence.alpha_table(analysis.tail)] if analysis.tail else []),
        evidence.exceedance_table(analysis),
        evidence.evidence_table(
            "Direction evidence", evidence.direction_evidence(analysis, slow=True)
        ),
        evidence.pair_measures_table(analysis),
        model_tables.risk_table(pair, risk),
        model_tables.ranking_table(models.rows(), models.posteriors),
        model_tables.parameters_table(models.rows()),
        *(
            replace(model_tables.posterior_table(p, analysis.confidence), title=f"Posterior {name}")
            for name, p in models.posteriors.items()
        ),
    ]
    # A short sample has no windows and no halves.
    with suppress(ValueError):
        periods = (
            read_periods(study.view["periods"], pair) if "periods" in study.view else halves(pair)
        )
        tables.append(period_tables.periods_table(compare_periods(pair, *periods)))
    with suppress(ValueError):
        window, u = study.view.get("window"), float(study.view.get("rolling_u", ROLLING_U))
        rolling = rolling_asymmetry(pair, window=int(window) if window else None, u=u)
        tables.append(period_tables.rolling_table(rolling, u))
    if screen:
        tables += [
            screen_tables.screen_table(screen),
            screen_tables.tally_table(screen),
            screen_tables.failed_table(screen),
        ]
    tables += [
        inputs.series_table(study.data),
        inputs.filter_table(pair),
        inputs.diagnostics_table(pair),
        inputs.pair_table(pair),
    ]
    return to_workbook([table for table in tables if len(table.frame)])

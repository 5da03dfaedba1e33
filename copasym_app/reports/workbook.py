"""Every table of results in one Excel file."""

from contextlib import suppress
from dataclasses import replace

from copasym_app.reports.contents import Contents
from copasym_app.reports.exports import to_workbook
from copasym_app.tables import Table, evidence, inputs
from copasym_app.tables import models as model_tables
from copasym_app.tables.periods import periods_table, rolling_table
from copasym_app.tables.portfolio import portfolio_tables
from copasym_app.tables.screen import failed_table, screen_table, tally_table
from copasym_app.wording.models.fits import IN_SAMPLE, risk_cautions, risk_findings
from copasym_app.wording.portfolio.risk import forecast_basis
from copasym_core.workflow.pair.over_time import (
    ROLLING_U,
    compare_periods,
    halves,
    rolling_asymmetry,
)


def workbook(contents: Contents) -> bytes:
    data, analysis, screen = contents.study.data, contents.analysis, contents.screen
    pair = analysis.pair
    tables = [
        _summary(contents),
        inputs.settings_table(data, pair),
        *(portfolio_tables(contents.risk, contents.backtest) if contents.risk else []),
        *contents.evidence(),
        *([evidence.alpha_table(analysis.tail)] if analysis.tail else []),
        evidence.exceedance_table(analysis),
        evidence.pair_measures_table(analysis),
        *_models(contents),
        *_over_time(contents),
        *([screen_table(screen), tally_table(screen), failed_table(screen)] if screen else []),
        inputs.series_table(data),
        inputs.filter_table(pair),
        inputs.diagnostics_table(pair),
        inputs.pair_table(pair),
    ]
    return to_workbook([table for table in tables if len(table.frame)])


def _summary(contents: Contents) -> Table:
    pair, risk = contents.analysis.pair, contents.model_risk
    rows = [[name.capitalize(), text] for name, text in contents.study.cover.items() if text]
    rows += [[v.question, f"{v.finding} {v.size}"] for v in contents.verdicts()]
    topics = {
        "Portfolio": forecast_basis(contents.risk) if contents.risk else [],
        "Backtest": contents.backtest_findings(),
        "Risk": [*risk_findings(pair, risk), IN_SAMPLE],
        "Warning": list(dict.fromkeys([*contents.warnings(), *risk_cautions(pair, risk)])),
    }
    rows += [[topic, text] for topic, texts in topics.items() for text in texts]
    return Table.of("Summary", ["Topic", "Finding"], rows)


def _models(contents: Contents) -> list[Table]:
    models, confidence = contents.models, contents.analysis.confidence
    return [
        model_tables.risk_table(models.pair, contents.model_risk),
        model_tables.ranking_table(models.rows(), models.posteriors),
        model_tables.parameters_table(models.rows()),
        *(
            replace(model_tables.posterior_table(posterior, confidence), title=f"Posterior {name}")
            for name, posterior in models.posteriors.items()
        ),
    ]


def _over_time(contents: Contents) -> list[Table]:
    pair, view, tables = contents.analysis.pair, contents.study.view, []
    # A short sample has no windows and no halves.
    with suppress(ValueError):
        tables.append(periods_table(contents.periods or compare_periods(pair, *halves(pair))))
    with suppress(ValueError):
        window, u = view.get("window"), float(view.get("rolling_u", ROLLING_U))
        rolling = rolling_asymmetry(pair, window=int(window) if window else None, u=u)
        tables.append(rolling_table(rolling, u))
    return tables

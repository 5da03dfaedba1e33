"""Every table of results in one Excel file."""

from contextlib import suppress
from dataclasses import replace

from copasym_app.reports import caveats
from copasym_app.reports.contents import Contents
from copasym_app.reports.exports import to_workbook
from copasym_app.reports.sections import currency_finding
from copasym_app.reports.tables import forecast_table, held_pairs_table
from copasym_app.tables import Table, evidence, inputs
from copasym_app.tables import models as model_tables
from copasym_app.tables.periods import periods_table, rolling_table
from copasym_app.tables.portfolio import portfolio_tables
from copasym_app.tables.screen import failed_table, screen_table, tally_table
from copasym_app.wording.models import fits
from copasym_app.wording.models.choice import fit_finding
from copasym_app.wording.portfolio import risk as words
from copasym_app.wording.portfolio.backtest import (
    backtest_cautions,
    backtest_verdict,
    rivals_findings,
    rules_finding,
)
from copasym_app.wording.portfolio.currency import currency_notes
from copasym_app.wording.portfolio.pairs import featured_note, pairs_basis, pairs_finding
from copasym_app.wording.portfolio.replay import comparison_finding, replay_finding
from copasym_app.wording.verdicts import Verdict, direction_verdict, tail_verdict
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
        *_portfolio(contents),
        inputs.settings_table(data, pair),
        *contents.evidence(slow=True),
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
    """The findings in words. Unlike the paper, it is the analyst's, and keeps each cure."""
    pair, portfolio = _pair_findings(contents), _portfolio_findings(contents)
    topics = {name.capitalize(): [text] for name, text in contents.study.cover.items()}
    topics |= portfolio | pair if contents.leading else pair | portfolio
    found = caveats.warnings(contents) + caveats.pair_warnings(contents)
    found += backtest_cautions(contents.backtest) if contents.backtest else []
    found += fits.risk_cautions(contents.analysis.pair, contents.model_risk)
    topics["Warning"] = list(dict.fromkeys(found))
    rows = [[topic, text] for topic, texts in topics.items() for text in texts if text]
    return Table.of("Summary", ["Topic", "Finding"], rows)


def _portfolio_findings(contents: Contents) -> dict[str, list[str]]:
    risk, backtest, pairs = contents.risk, contents.backtest, contents.pairs
    if not risk:
        return _stated(words.no_verdict(str(contents.portfolio)))
    figures = words.describe_portfolio(risk), words.forecast_finding(risk)
    topics = {
        "Portfolio": [*figures, *caveats.basis(contents.study.data, risk)],
        "Limit": [words.limit_finding(risk)],
        **_stated(words.effect_verdict(risk)),
        "Contributions": [words.shares_finding(risk)],
        "Held pairs": [pairs_finding(pairs), pairs_basis(pairs)] if pairs else [],
        "Exchange rates": [currency_finding(risk), *currency_notes(risk.conversion)],
        "Past crises": [replay_finding(risk)],
        "Comparison": [comparison_finding(risk)],
    }
    if backtest:
        confidence = risk.effect.confidence
        verdict = backtest_verdict(backtest, confidence)
        rivals = rivals_findings(backtest, confidence)
        topics["Backtest"] = [verdict.finding, verdict.counts, *rivals, rules_finding(backtest)]
    return topics


def _pair_findings(contents: Contents) -> dict[str, list[str]]:
    analysis, pairs = contents.analysis, contents.pairs
    # As in the paper, a portfolio's effect is the only one that is put in words.
    of_risk = [] if contents.risk else fits.risk_findings(analysis.pair, contents.model_risk)
    notes = fits.holdings_note(contents.model_study), fits.IN_SAMPLE
    beside = fits.BESIDE_PORTFOLIO if contents.risk else ""
    return {
        "Featured pair": [featured_note(pairs)] if pairs and contents.features_a_pair else [],
        **_stated(tail_verdict(analysis)),
        **_stated(direction_verdict(analysis)),
        "Fitted copulas": [*fit_finding(contents.models), *of_risk, *notes, beside],
    }


def _stated(verdict: Verdict) -> dict[str, list[str]]:
    return {verdict.question: [f"{verdict.finding} {verdict.size} {verdict.note}".strip()]}


def _portfolio(contents: Contents) -> list[Table]:
    if not (risk := contents.risk):
        return []
    pairs = [held_pairs_table(contents.pairs)] if contents.pairs else []
    settings = forecast_table(contents.study.data, risk)
    return [settings, *portfolio_tables(risk, contents.backtest), *pairs]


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

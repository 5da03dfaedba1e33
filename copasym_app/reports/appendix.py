"""The paper's appendix: the evidence and methods, for a reader who wants to check the body."""

from dataclasses import replace

from copasym_app.charts import models as model_charts
from copasym_app.charts.direction import direction_chart
from copasym_app.charts.periods import period_alpha_chart
from copasym_app.charts.portfolio import loss_tail_chart
from copasym_app.charts.scatter import corners_chart
from copasym_app.charts.screen import screen_matrix
from copasym_app.charts.tails import alpha_chart
from copasym_app.reports.caveats import pair_warnings, warnings
from copasym_app.reports.contents import Contents
from copasym_app.reports.front import PVALUES
from copasym_app.reports.sections import Parts, Section
from copasym_app.reports.tables import forecast_table, shortened
from copasym_app.tables import Table
from copasym_app.tables import models as model_tables
from copasym_app.tables import portfolio as portfolio_tables
from copasym_app.tables.backtest import backtest_table, breaches_table
from copasym_app.tables.inputs import settings_table
from copasym_app.tables.periods import periods_table
from copasym_app.tables.screen import tally_table
from copasym_app.wording import screen as screen_words
from copasym_app.wording.methods import Method
from copasym_app.wording.methods import risk as methods
from copasym_app.wording.models import fits
from copasym_app.wording.models.choice import COPULA, fit_finding
from copasym_app.wording.periods import change_finding, period_findings
from copasym_app.wording.portfolio.backtest import HOW
from copasym_app.wording.portfolio.effect import TWIN
from copasym_app.wording.portfolio.pairs import featured_note
from copasym_app.wording.portfolio.risk import describe_portfolio, shares_finding, stress_finding
from copasym_app.wording.terms import describe_pair, reversal_note, tail_names
from copasym_app.wording.verdicts import direction_verdict, strength_finding, tail_verdict
from copasym_core.workflow.portfolio.risk import PortfolioRisk

_BEST_MODELS = 6
_MOST_ROWS = 30
_MOST_NOTES = 10


def appendix(contents: Contents) -> list[Section]:
    risk, pair = contents.risk, [_pair(contents)]
    portfolio = [_portfolio(contents, risk), _backtest(contents, risk)] if risk else []
    portfolio += [_stress(risk)] if risk and contents.full else []
    found = (
        *(portfolio + pair if contents.leading else pair + portfolio),
        _models(contents) if contents.shows_models else None,
        _periods(contents),
        _screen(contents),
        _sources(contents),
    )
    return [section for section in found if section]


def _portfolio(contents: Contents, risk: PortfolioRisk) -> Section:
    parts = (
        shortened(portfolio_tables.shares_table(risk), _MOST_ROWS, total=True),
        *(shortened(table, _MOST_ROWS) for table in portfolio_tables.input_tables(risk)),
        portfolio_tables.replay_table(risk),
        _without_twin_note(portfolio_tables.figures_table(risk)),
        loss_tail_chart(risk),
    )
    if contents.leading:
        return Section("The portfolio in detail", (), parts, describe_portfolio(risk))
    sentences = shares_finding(risk), TWIN
    return Section("The example portfolio", sentences, parts, describe_portfolio(risk))


def _stress(risk: PortfolioRisk) -> Section:
    largest = risk.shares["es"].idxmax()
    finding = stress_finding(risk, largest, risk.stress(largest))
    return Section("Stress", [finding], [portfolio_tables.worst_days_table(risk)])


def _without_twin_note(table: Table) -> Table:
    """The paper has defined the twin by now."""
    return replace(table, note=table.note.replace(f" {TWIN}", ""))


def _backtest(contents: Contents, risk: PortfolioRisk) -> Section | None:
    if not (backtest := contents.backtest):
        return None
    breaches = breaches_table(backtest, risk.holdings)
    parts = backtest_table(backtest), breaches if len(breaches.frame) else None
    return Section("The backtest in detail", (), parts, HOW)


def _pair(contents: Contents) -> Section:
    analysis, leading = contents.analysis, contents.leading
    pair, tail = analysis.pair, analysis.tail
    # Where the pair leads, the first page has its verdicts, and of two holdings their scatter.
    on_front = not leading or (contents.features_a_pair and len(leading.holdings.names) == 2)
    parts = (
        None if on_front else corners_chart(pair),
        alpha_chart(tail, tail_names(pair), pointwise=False) if tail else None,
        direction_chart(analysis),
        *contents.evidence(contents.full),
    )
    heading, sentences = f"The pair: {' and '.join(pair.names)}", [strength_finding(pair)]
    if not leading:
        return Section(heading, sentences, parts, describe_pair(pair))
    verdicts = tail_verdict(analysis), direction_verdict(analysis)
    sentences += [f"{v.finding} {v.size} {v.note}" for v in verdicts]
    notes = _origin(contents), reversal_note(pair) if pair.flipped else "", PVALUES
    context = " ".join(filter(None, (f"{describe_pair(pair)}.", *notes)))
    told = warnings(contents)
    cautions = [text for text in pair_warnings(contents) if text not in told]
    return Section(heading, sentences, parts, context, cautions)


def _origin(contents: Contents) -> str:
    if contents.pairs and contents.features_a_pair:
        return featured_note(contents.pairs)
    return (
        "This pair is tested apart from the portfolio: on its own dates and on the prices as "
        "loaded, with no repair or change of currency."
    )


def _models(contents: Contents) -> Section:
    analysis, models, risk = contents.analysis, contents.models, contents.model_risk
    pair, compared = analysis.pair, [row for row, _ in risk.models]
    shown = [row for k, row in enumerate(models.rows()) if k < _BEST_MODELS or row in compared]
    ranking = model_tables.ranking_table(shown, models.posteriors)
    notes = [COPULA, fits.holdings_note(contents.model_study), fits.IN_SAMPLE]
    sentences, tabled = [*fit_finding(models), *fits.risk_findings(pair, risk)], risk
    if contents.risk:
        # The paper has one figure for the effect of asymmetry, which is the portfolio's.
        sentences = [*fit_finding(models), fits.crash_finding(pair, risk)]
        tabled = replace(risk, twin=None, effect=None)
        notes.append(fits.BESIDE_PORTFOLIO)
    elif risk.twin:
        sentences.append(TWIN)
    parts: Parts = (
        _without_twin_note(model_tables.risk_table(pair, tabled)),
        *model_charts.main_fit_charts(analysis, compared),
        model_charts.gaussian_exceedance_chart(analysis),
        replace(ranking, title="The best models, and those compared"),
        model_tables.parameters_table(compared),
    )
    told = warnings(contents) + pair_warnings(contents)
    cautions = [text for text in fits.risk_cautions(pair, risk) if text not in told]
    heading = f"Copulas fitted to {' and '.join(pair.names)}"
    return Section(heading, sentences, parts, " ".join(filter(None, notes)), cautions)


def _periods(contents: Contents) -> Section | None:
    if not (comparison := contents.periods):
        return None
    analysis = contents.analysis
    sentences = change_finding(comparison, analysis.confidence), *period_findings(comparison)
    parts = periods_table(comparison), period_alpha_chart(analysis.pair, comparison)
    return Section("Two periods", sentences, parts)


def _screen(contents: Contents) -> Section | None:
    screen, study = contents.screen, contents.study
    if not screen or screen.table.empty:
        return None
    found = [verdict for verdict in ("tails", "direction") if screen.tally(verdict).discoveries]
    parts: Parts = tally_table(screen), *(screen_matrix(screen, study.data.names, v) for v in found)
    sentences = screen_words.screen_finding(screen), screen_words.screen_detail(screen)
    strongest = screen_words.strongest_findings(screen)
    context = screen_words.describe_settings(study.settings)
    return Section("Every pair in the data", (*sentences, *strongest), parts, context)


def _sources(contents: Contents) -> Section:
    data, risk = contents.study.data, contents.leading
    of_pair = replace(settings_table(data, contents.analysis.pair), title="The pair's settings")
    parts = (
        forecast_table(data, risk) if risk else None,
        None if contents.features_a_pair else of_pair,
    )
    return Section("Data and settings", (), parts)


def data_notes(contents: Contents) -> list[str]:
    """How the files behind the first page were read."""
    data, risk = contents.study.data, contents.leading
    series = risk.loaded if risk else contents.analysis.pair.series
    files = tuple(one.source.split(", sheet ")[0] for one in series)
    return ([note for note in data.notes if note.startswith(files)] or [*data.notes])[:_MOST_NOTES]


def risk_methods(contents: Contents) -> list[Method]:
    if not (risk := contents.risk):
        return []
    forecast = [methods.ADAPTIVE] * risk.adaptive + [methods.PATHS] * (risk.horizon > 1)
    of_backtest = [methods.COVERAGE, methods.SCORES] if contents.backtest else []
    return [methods.EFFECT, *forecast, methods.SHARES, methods.ELLIPTICAL, *of_backtest]

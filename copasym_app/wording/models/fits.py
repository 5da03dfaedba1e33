"""What the fitted models say about risk, and how far to trust them, in words."""

from collections.abc import Sequence

from copasym_app.wording import formatting as fmt
from copasym_app.wording.cautions import kind_cautions
from copasym_app.wording.models.gaps import effect_sentences, gap_findings, key_name
from copasym_app.wording.terms import period
from copasym_core.copulas.bayes import RHAT_LIMIT, Posterior
from copasym_core.copulas.families import family_parameter
from copasym_core.copulas.rotation import rotate
from copasym_core.workflow.models.comparison import ModelRow
from copasym_core.workflow.models.holdings import pair_weights
from copasym_core.workflow.models.modelling import CLEAR_LEAD, RiskComparison
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.study import Study

IN_SAMPLE = (
    "These figures are in-sample: the models are fitted and judged on the same data. The intervals "
    "cover the uncertainty of the copulas' fits, with each series' own distribution held fixed."
)
BESIDE_PORTFOLIO = (
    "The portfolio's own risk figures come from the data and not from a fitted model, at their own "
    "horizon and in their own currency, so they will differ from these."
)
_SCOPES = {
    "whole": "",
    "part": "The portfolio holds more than {pair}. Only its positions in these two count here.",
    "lacking": "The portfolio does not hold both {pair}, so the weights here are only an example.",
    "currencies": "The amounts of {pair} are in different currencies, so the weights here are only "
    "an example.",
}
# Fewer residuals than this beyond a level say little about the loss there.
_TAIL_ROWS = 10
# Weights whose sizes add to less or more than this were probably typed in the wrong unit.
_USUAL_GROSS = (0.1, 5.0)
# Coefficients of tail dependence further apart than this read as "never" against "always".
_ALL_OR_NOTHING = 0.9
_FAR_TAIL = 0.01


def model_name(row: ModelRow) -> str:
    return key_name(row.key)


def in_percent(pair: Pair) -> bool:
    return all(series.moves_are_returns for series in pair.series)


def loss(pair: Pair, value: float) -> str:
    return fmt.percent(value, 2) if in_percent(pair) else fmt.significant(value)


def once_in(probability: float, unit: str) -> str:
    if probability < 1e-6:
        return f"less than once in a million {unit}s"
    return f"once in {1 / probability:,.0f} {unit}s"


def crash_name(pair: Pair, risk: RiskComparison) -> str:
    event = "{} down with {} up".format(*pair.names) if pair.flipped else "A joint crash"
    return f"{event}, each in its extreme {fmt.level(risk.settings.crash)}"


def weights_of(pair: Pair, risk: RiskComparison) -> str:
    return " and ".join(
        f"{fmt.number(100 * weight, 1).removesuffix('.0')}% {name}"
        for weight, name in zip(risk.settings.weights, pair.names, strict=True)
    )


def risk_findings(pair: Pair, risk: RiskComparison) -> list[str]:
    return [shortfall_finding(pair, risk), *gap_findings(pair, risk), crash_finding(pair, risk)]


def shortfall_finding(pair: Pair, risk: RiskComparison) -> str:
    """The chosen model's expected shortfall, and what asymmetry does to it."""
    (chosen, figures), level = risk.models[-1], risk.settings.level
    opening = f"Under the {model_name(chosen)} copula, a holding of {weights_of(pair, risk)}"
    worst = f"in the worst {fmt.level(1 - level)} of {period(pair)}s"
    if figures.es.value <= 0:
        return f"{opening} has no loss on average {worst}, so the models cannot be compared."
    effect = effect_sentences(risk, pair.settings.confidence)
    shortfall = f"{opening} loses {loss(pair, figures.es.value)} on average {worst}"
    return f"{shortfall}: its expected shortfall. {effect}"


def crash_finding(pair: Pair, risk: RiskComparison) -> str:
    (chosen, reference), (first, figures), unit = risk.models[-1], risk.models[0], period(pair)
    seen = risk.observed_crashes
    return (
        f"{crash_name(pair, risk)}, comes "
        f"{once_in(reference.joint_crash.value, unit)} under the {model_name(chosen)} copula and "
        f"{once_in(figures.joint_crash.value, unit)} under the {model_name(first)} copula. "
        f"It happened {seen:,} time{'s' * (seen != 1)} in {pair.n:,} {unit}s."
    )


def holdings_note(study: Study) -> str:
    """How the weights come from the portfolio, unless they are just its own."""
    pair = " and ".join(study.settings.pair or study.data.default_pair)
    return _SCOPES[pair_weights(study)[1]].format(pair=pair) if study.holdings else ""


def risk_basis(pair: Pair, risk: RiskComparison) -> str:
    """Which holdings the losses are of, and for when. Only a filter makes them a forecast."""
    unit = period(pair)
    first, second = (series.currency for series in pair.series)
    currency = first if first and first == second else "each series' own currency"
    opening = f"Losses on {weights_of(pair, risk)} are in {currency}, for"
    unfiltered = [margin.name for margin in pair.margins if margin.volatility is None]
    if len(unfiltered) == len(pair.margins):
        return f"{opening} a typical {unit} of the sample. With no filter they are no forecast."
    last = f"{risk.as_of:%Y-%m-%d}" if risk.as_of else f"row {pair.labels[-1]:,}"
    but = f" {unfiltered[0]} has no filter, and keeps its usual volatility." if unfiltered else ""
    return f"{opening} the next {unit}, at the volatility forecast from {last}.{but}"


def risk_cautions(pair: Pair, risk: RiskComparison) -> list[str]:
    found = kind_cautions(pair.series)
    found += _weights_caution(pair, risk.settings.weights) + _choice_caution(risk)
    found += [
        f"The {model_name(row)} fit did not converge."
        for row, _ in risk.models
        if not row.fit.converged
    ]
    if pair.n * (1 - risk.settings.level) < _TAIL_ROWS:
        found.append(
            f"Fewer than {_TAIL_ROWS} rows lie beyond the {fmt.level(risk.settings.level)} level. "
            "Compare the models, but distrust the size of the losses."
        )
    if len({pair.settings.lag_of(name) for name in pair.names}) > 1:
        found.append(
            f"With the lag, the portfolio adds returns of different {period(pair)}s. That shows "
            "the loss from one shock as it reaches both markets, not the loss between two "
            "valuations."
        )
    if not in_percent(pair):
        found.append(
            "The series are not both returns, so losses are in their own units, added as they are."
        )
    return found


def _weights_caution(pair: Pair, weights: Sequence[float]) -> list[str]:
    gross = sum(map(abs, weights))
    if not in_percent(pair) or _USUAL_GROSS[0] <= gross <= _USUAL_GROSS[1]:
        return []
    shares = " ".join(f"{weight / gross:.3g}" for weight in weights)
    return [
        f"The positions add to {100 * gross:,.6g}% of the portfolio's value, and the losses are "
        f"scaled to match. For the same split of 100%, give weights of {shares}."
    ]


def _choice_caution(risk: RiskComparison) -> list[str]:
    chosen = risk.models[-1][0]
    if risk.aic_lead < -CLEAR_LEAD:
        fault = f"fits worse than the best symmetric one, by {-risk.aic_lead:,.0f} in AIC"
    elif chosen.asymmetric and not risk.asymmetry_fits:
        fault = "has an asymmetry that the data do not clearly support"
    else:
        return []
    return [f"The {model_name(chosen)} copula {fault}, so do not rely on its figures."]


def fit_flags(row: ModelRow) -> str:
    flags = [] if row.fit.converged else ["did not converge"]
    if row.fit.at_boundary:
        stuck = [family_parameter(row.fit.family, name) for name in row.fit.at_boundary]
        flags.append(", ".join(parameter.short_label for parameter in stuck) + " at a limit")
    # Any skew at all sends the Demarta-McNeil coefficients to 0 or 1.
    if row.fit.family == "skew-t-dm" or abs(row.tails.lower - row.tails.upper) > _ALL_OR_NOTHING:
        crash, rally = (
            fmt.number(rotate(row.oriented, turn).cdf(_FAR_TAIL, _FAR_TAIL) / _FAR_TAIL, 2)
            for turn in (0, 180)
        )
        flags.append(
            f"λ is all or nothing only in the limit: in the extreme {fmt.level(_FAR_TAIL)} it is "
            f"{crash} for crashes and {rally} for rallies"
        )
    return "; ".join(flags)


def posterior_cautions(posterior: Posterior) -> list[str]:
    if not posterior.mixed:
        return [
            f"The chains have not mixed: R̂ is up to {max(posterior.rhat.values()):.3f} (wanted: "
            f"{RHAT_LIMIT} at most) and the effective size is down to "
            f"{min(posterior.ess.values()):.0f}. "
            "Treat the estimates as rough, and do not use DIC."
        ]
    if not posterior.dic_reliable:
        return [
            "The posterior has several modes and its mean lies between them, so DIC is not given."
        ]
    return []

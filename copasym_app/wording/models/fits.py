"""What the models say about risk, in words."""

from collections.abc import Sequence

from copasym_app.wording import formatting as fmt
from copasym_app.wording.cautions import kind_cautions
from copasym_app.wording.models.gaps import gap_sentences, key_name
from copasym_app.wording.terms import period
from copasym_core.copulas.bayes import RHAT_LIMIT, Posterior
from copasym_core.copulas.families import family_parameter
from copasym_core.workflow.models.comparison import ModelRow
from copasym_core.workflow.models.modelling import CLEAR_LEAD, RiskComparison
from copasym_core.workflow.pair import Pair

IN_SAMPLE = (
    "These figures are in-sample: the models are fitted and judged on the same data. The intervals "
    "cover the uncertainty of the copulas' fits, with each series' own distribution held fixed."
)
# Fewer residuals than this beyond a level say little about the loss there.
_TAIL_ROWS = 10
# Weights whose sizes add to less or more than this were probably typed in the wrong unit.
_USUAL_GROSS = (0.1, 5.0)


def model_name(row: ModelRow) -> str:
    return key_name(row.key)


def in_percent(pair: Pair) -> bool:
    return all(series.kind in ("prices", "returns", "percent") for series in pair.series)


def risk_findings(pair: Pair, risk: RiskComparison) -> list[str]:
    """The first sentence is the headline. A gap is claimed only beyond its uncertainty."""
    (chosen, reference), (first, figures) = risk.models[-1], risk.models[0]
    unit = period(pair)
    event = f"{pair.names[0]} down with {pair.names[1]} up" if pair.flipped else "A joint crash"
    seen = f"{risk.observed_crashes:,} in {pair.n:,}"
    return [
        *gap_sentences(risk, pair.settings.confidence),
        f"{event}, each in its extreme {fmt.level(risk.settings.crash)}, comes "
        f"{once_in(reference.joint_crash.value, unit)} under the {model_name(chosen)} copula and "
        f"{once_in(figures.joint_crash.value, unit)} under the {model_name(first)} copula. "
        f"The data have {seen}.",
    ]


def risk_basis(pair: Pair, risk: RiskComparison) -> str:
    """Which portfolio the losses are of, and for when. Only a filter makes them a forecast."""
    holdings = " and ".join(
        f"{100 * weight:,.10g}% {name}".replace("-", "−", weight < 0)
        for weight, name in zip(risk.settings.weights, pair.names, strict=True)
    )
    opening, unit = f"Losses on {holdings} for", period(pair)
    unfiltered = [margin.name for margin in pair.margins if margin.volatility is None]
    if len(unfiltered) == len(pair.margins):
        return f"{opening} a typical {unit} of the sample. With no filter they are no forecast."
    last = f"{risk.as_of:%Y-%m-%d}" if risk.as_of else f"row {pair.labels[-1]:,}"
    but = f" {unfiltered[0]} has no filter, and keeps its usual volatility." if unfiltered else ""
    return f"{opening} the next {unit}, at the volatility forecast from {last}.{but}"


def best_so_far(rows: Sequence[ModelRow], total: int) -> str:
    """While the ranking, best first, is still filling in."""
    return f"With {len(rows)} of {total} models fitted, the {model_name(rows[0])} copula fits best."


def once_in(probability: float, unit: str) -> str:
    if probability < 1e-6:
        return f"less than once in a million {unit}s"
    return f"once in {1 / probability:,.0f} {unit}s"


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
    percents = " and ".join(f"{100 * weight / gross:.3g}" for weight in weights)
    return [
        f"The positions add to {100 * gross:,.6g}% of the portfolio's value, and the losses are "
        f"scaled to match. For the same split of 100%, enter {percents} on the Models page, or "
        f"give the command line weights of {shares}."
    ]


def _choice_caution(risk: RiskComparison) -> list[str]:
    chosen = risk.models[-1][0]
    subject = f"The {model_name(chosen)} copula"
    if risk.aic_lead < -CLEAR_LEAD:
        return [
            f"{subject} fits worse than the best symmetric one, by {-risk.aic_lead:,.0f} in AIC, "
            "so a gap to it is no evidence that another model is wrong."
        ]
    if not chosen.asymmetric or risk.asymmetry_fits:
        return []
    if risk.aic_lead < CLEAR_LEAD:
        return [
            f"{subject} does not fit clearly better than the best symmetric one, so these gaps "
            "are no evidence that a symmetric model is wrong."
        ]
    return [
        f"{subject} beats the symmetric families, but does not fit clearly better than its own "
        "symmetric twin. Its lead is no evidence of asymmetry: a correlation that changes over "
        "time gives the same."
    ]


def fit_flags(row: ModelRow) -> str:
    flags = [] if row.fit.converged else ["did not converge"]
    if row.fit.at_boundary:
        stuck = [family_parameter(row.fit.family, name) for name in row.fit.at_boundary]
        flags.append(", ".join(parameter.short_label for parameter in stuck) + " at a limit")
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

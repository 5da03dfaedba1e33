"""What the models say about risk, in words."""

from copasym_app.wording import formatting as fmt
from copasym_app.wording.parameters import PARAMETERS
from copasym_app.wording.terms import period
from copasym_core.copulas.bayes import RHAT_LIMIT, Posterior
from copasym_core.risk.figures import relative_gap
from copasym_core.workflow.comparison import ModelRow
from copasym_core.workflow.modelling import CLEAR_LEAD, RiskComparison
from copasym_core.workflow.pair import Pair

IN_SAMPLE = (
    "These figures are in-sample: the models are fitted and judged on the same data, and the "
    "errors cover simulation only, not the uncertainty of the fit."
)
# Fewer residuals than this beyond a level say little about the loss there.
_TAIL_ROWS = 10


def model_name(row: ModelRow) -> str:
    label = row.fit.copula.label
    return f"{label}, turned {row.fit.rotation}°" if row.fit.rotation else label


def in_percent(pair: Pair) -> bool:
    return all(series.kind in ("prices", "returns", "percent") for series in pair.series)


def risk_findings(pair: Pair, risk: RiskComparison) -> list[str]:
    """The first sentence is the headline. A gap is stated only where it exceeds its error."""
    (chosen, reference), others = risk.models[-1], risk.models[:-1]
    level, name = fmt.level(risk.settings.level), model_name(chosen)
    sentences: list[str] = []
    for row, figures in others:
        gap = relative_gap(figures.es, reference.es)
        subject = f"the {model_name(row)} copula"
        if reference.es.value <= 0:
            sentence = f"{subject} cannot be compared: there is no loss at the {level} level."
        elif gap is None:
            sentence = f"{subject} gives about the same {level} expected shortfall."
        else:
            size = fmt.percent(abs(gap), 1 if abs(gap) < 0.03 else 0)
            verb = "understates" if gap < 0 else "overstates"
            sentence = f"{subject} {verb} {level} expected shortfall by {size}."
        sentences.append(
            f"Against the {name} copula, {sentence}" if not sentences else f"T{sentence[1:]}"
        )
    unit, first = period(pair), others[0]
    event = f"{pair.names[0]} down with {pair.names[1]} up" if pair.flipped else "A joint crash"
    seen = f"{risk.observed_crashes:,} in {pair.n:,}"
    sentences.append(
        f"{event}, each in its extreme {fmt.level(risk.settings.crash)}, comes "
        f"{once_in(reference.joint_crash.value, unit)} under the {name} copula and "
        f"{once_in(first[1].joint_crash.value, unit)} under the {model_name(first[0])} copula. "
        f"The data have {seen}."
    )
    return sentences


def once_in(probability: float, unit: str) -> str:
    if probability < 1e-6:
        return f"less than once in a million {unit}s"
    return f"once in {1 / probability:,.0f} {unit}s"


def risk_cautions(pair: Pair, risk: RiskComparison) -> list[str]:
    chosen = risk.models[-1][0]
    found = []
    if chosen.asymmetric and risk.aic_lead < CLEAR_LEAD:
        found.append(
            f"The {model_name(chosen)} copula does not fit clearly better than the best symmetric "
            "one, so these gaps are no evidence that a symmetric model is wrong."
        )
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


def fit_flags(row: ModelRow) -> str:
    flags = [] if row.fit.converged else ["did not converge"]
    if row.fit.at_boundary:
        flags.append(", ".join(PARAMETERS[name][0] for name in row.fit.at_boundary) + " at a limit")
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

"""Tables of the fitted models, their posteriors and their risk figures."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from copasym_app.tables import Cell, Table
from copasym_app.wording import formatting as fmt
from copasym_app.wording.models.fits import fit_flags, loss, model_name, once_in, risk_basis
from copasym_app.wording.models.gaps import span
from copasym_app.wording.portfolio.effect import TWIN
from copasym_app.wording.terms import period
from copasym_core.copulas.bayes import Posterior
from copasym_core.copulas.families import FAMILIES, family_parameter
from copasym_core.risk.gaps import Gap
from copasym_core.workflow.models.comparison import ModelRow
from copasym_core.workflow.models.forecast import WorstLoss
from copasym_core.workflow.models.modelling import RiskComparison
from copasym_core.workflow.pair import Pair

_EXPRESSES = {
    (False, False): "Neither",
    (True, False): "Tails",
    (False, True): "Direction",
    (True, True): "Both",
}


def ranking_table(rows: Sequence[ModelRow], posteriors: Mapping[str, Posterior]) -> Table:
    """DIC and Flags are left out where no model has one."""
    cells = []
    for row in rows:
        posterior = posteriors.get(row.key)
        cells.append(
            [
                model_name(row),
                _EXPRESSES[row.fit.copula.can_express()],
                row.fit.aic,
                row.fit.bic,
                posterior.dic if posterior and posterior.dic_reliable else None,
                row.ks_distance,
                row.ang_chen,
                row.tails.lower,
                row.tails.upper,
                fit_flags(row),
            ]
        )
    columns = ["Model", "Asymmetry", "AIC", "BIC", "DIC", "KS", "H", "λ crash", "λ rally", "Flags"]
    formats = dict.fromkeys(("AIC", "BIC", "DIC"), lambda value: fmt.number(value, 1))
    formats |= dict.fromkeys(("λ crash", "λ rally"), lambda value: fmt.number(value, 2))
    note = (
        "Lower is better in every score, but first place alone is no evidence of "
        "asymmetry: an asymmetric family often takes it on symmetric data. "
        "Asymmetry is what the family can express: "
        "unequal tails, or both those and a direction. AIC and BIC weigh fit against the number of "
        "parameters, as DIC does after a Bayesian run. KS (Kolmogorov-Smirnov) is the largest gap "
        "to the data, and H (Ang-Chen) the gap in tail correlations. λ (tail dependence) is the "
        "chance, in the limit, that one series is extreme when the other is."
    )
    table = Table.of("Models", columns, cells, formats=formats, note=note)
    empty = [name for name in ("DIC", "Flags") if not any(table.frame[name])]
    return replace(table, frame=table.frame.drop(columns=empty))


def parameters_table(rows: Sequence[ModelRow], title: str = "Parameters") -> Table:
    cells = []
    for row in rows:
        for name, stderr in row.fit.stderr.items():
            parameter, value = family_parameter(row.fit.family, name), row.fit.params[name]
            missing = "at a limit" if name in row.fit.at_boundary else "not identified"
            error = (
                Cell(None, missing)
                if math.isnan(stderr)
                else Cell(stderr, fmt.significant(stderr, 2))
            )
            estimate = Cell(value, fmt.estimate(parameter, value))
            cells.append([model_name(row), parameter.label, estimate, error])
    note = (
        "Standard errors allow for the ranking. Skew is weakly identified: quite different values "
        "can fit almost equally well, which its standard error does not show."
    )
    return Table.of(title, ["Model", "Parameter", "Estimate", "Standard error"], cells, note=note)


def posterior_table(posterior: Posterior, confidence: float) -> Table:
    rows = [
        [
            family_parameter(posterior.family, name).label,
            posterior.mean[name],
            *posterior.interval(name, confidence),
            posterior.rhat[name],
            round(posterior.ess[name]),
        ]
        for name in posterior.names
    ]
    share = fmt.level(confidence)
    columns = ["Parameter", "Posterior mean", f"{share} from", f"{share} to", "R̂", "Effective size"]
    note = (
        "The intervals are widened to allow for the ranking, which the chains ignore. R̂ near 1 "
        "means that the chains agree. The effective size counts draws as if independent."
    )
    return Table.of(f"Posterior, {FAMILIES[posterior.family].label}", columns, rows, note=note)


def risk_table(pair: Pair, risk: RiskComparison) -> Table:
    level, unit, (a, b) = fmt.level(risk.settings.level), period(pair), pair.names
    models = {model_name(row): figures for row, figures in risk.models}
    if risk.twin:
        models["Its symmetric twin"] = risk.twin
    gaps = [risk.gaps.get(row.key) for row, _ in risk.models]

    def losses(field: str) -> list[Cell]:
        values = [getattr(figures, field).value for figures in models.values()]
        return [Cell(value, loss(pair, value)) for value in values]

    crashes = [figures.joint_crash.value for figures in models.values()]
    worst = [_worst_cell(seen, pair, k) for k, seen in enumerate(risk.worst_losses)]
    second = "rise" if pair.flipped else "loss"
    rows = [
        [f"{level} value at risk", *losses("var"), ""],
        [f"{level} expected shortfall", *losses("es"), ""],
        *_gap_rows("…against the chosen model's", gaps, pair, len(models)),
        *_gap_rows(
            "Effect of asymmetry", [None] * len(risk.gaps) + [risk.effect], pair, len(models)
        ),
        [
            f"Joint crash (extreme {fmt.level(risk.settings.crash)} of each)",
            *(Cell(chance, once_in(chance, unit)) for chance in crashes),
            Cell(risk.observed_crashes / pair.n, f"{risk.observed_crashes:,} in {pair.n:,}"),
        ],
        [f"CoVaR: loss of {a} when {b} is in distress", *losses("covar_first"), worst[0]],
        [f"CoVaR: {second} of {b} when {a} is in distress", *losses("covar_second"), worst[1]],
    ]
    note = (
        f"{risk_basis(pair, risk)} In distress, a series is beyond its own {level} value at risk"
        f"{f' ({b} upwards)' if pair.flipped else ''}. CoVaR reads so far out that it rests on a "
        "fitted tail, which real series often exceed: set it beside the worst seen."
    )
    note += f" {TWIN}" if risk.twin else ""
    return Table.of("Risk figures", ["Figure", *models, "Observed"], rows, note=note)


def _gap_rows(name: str, gaps: Sequence[Gap | None], pair: Pair, width: int) -> list[list[object]]:
    """A gap or None for each model. No gap has a size where there is no loss."""
    if not any(gaps) or any(gap and math.isnan(gap.estimate) for gap in gaps):
        return []
    sizes = [Cell(gap.estimate, fmt.signed(gap.estimate)) if gap else "" for gap in gaps]
    spans, blanks = [span(gap) if gap else "" for gap in gaps], [""] * (width + 1 - len(gaps))
    interval = f"…its {fmt.level(pair.settings.confidence)} interval"
    return [[name, *sizes, *blanks], [interval, *spans, *blanks]]


def _worst_cell(worst: WorstLoss, pair: Pair, k: int) -> Cell:
    text = f"worst {loss(pair, worst.observed)}"
    if pair.margins[k].volatility is not None:
        text += f"; at this volatility, {loss(pair, worst.rescaled)}"
    return Cell(worst.observed, text)

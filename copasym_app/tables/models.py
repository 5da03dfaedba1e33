"""Tables of the fitted models, their posteriors and their risk figures."""

import math
from collections.abc import Mapping, Sequence

from copasym_app.tables import Cell, Table
from copasym_app.wording import formatting as fmt
from copasym_app.wording.parameters import parameter_label
from copasym_app.wording.risk import fit_flags, in_percent, model_name, once_in
from copasym_app.wording.terms import period
from copasym_core.copulas.bayes import Posterior
from copasym_core.copulas.families import FAMILIES
from copasym_core.risk.figures import Figure
from copasym_core.workflow.comparison import ModelRow
from copasym_core.workflow.modelling import RiskComparison
from copasym_core.workflow.pair import Pair

_EXPRESSES = {(False, False): "Neither", (True, False): "Tails", (True, True): "Both"}


def ranking_table(rows: Sequence[ModelRow], posteriors: Mapping[str, Posterior]) -> Table:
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
        "Best first; lower is better in every score. Asymmetry is what the family can express: "
        "unequal "
        "tails, or both those and a direction. AIC and BIC weigh fit against the number of "
        "parameters, "
        "and DIC does so after a Bayesian run. KS is the largest gap to the data, and H "
        "(Ang-Chen) the "
        "gap in tail correlations. λ is the chance, in the limit, that one series is extreme "
        "when the other is."
    )
    return Table.of("Models", columns, cells, formats=formats, note=note)


def parameters_table(rows: Sequence[ModelRow], title: str = "Parameters") -> Table:
    cells = []
    for row in rows:
        for name, stderr in row.fit.stderr.items():
            value = row.fit.params[name]
            missing = "at a limit" if name in row.fit.at_boundary else "not identified"
            error = (
                Cell(None, missing)
                if math.isnan(stderr)
                else Cell(stderr, fmt.significant(stderr, 2))
            )
            cells.append(
                [
                    model_name(row),
                    parameter_label(name),
                    Cell(value, fmt.parameter(name, value)),
                    error,
                ]
            )
    note = (
        "Standard errors allow for the ranking. Skew is weakly identified: quite different "
        "values can "
        "fit almost equally well, which its standard error does not show."
    )
    return Table.of(title, ["Model", "Parameter", "Estimate", "Standard error"], cells, note=note)


def posterior_table(posterior: Posterior, confidence: float) -> Table:
    rows = [
        [
            parameter_label(name),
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
        "R̂ near 1 means that the chains agree. The effective size counts draws as if independent."
    )
    return Table.of(f"Posterior, {FAMILIES[posterior.family].label}", columns, rows, note=note)


def risk_table(pair: Pair, risk: RiskComparison) -> Table:
    level, unit, (a, b) = fmt.level(risk.settings.level), period(pair), pair.names
    show = (lambda value: fmt.percent(value, 2)) if in_percent(pair) else fmt.significant
    figures = [figures for _, figures in risk.models]

    def losses(label: str, values: list[Figure]) -> list[list[object]]:
        rows: list[list[object]] = [[label, *(Cell(v.value, show(v.value)) for v in values), ""]]
        if any(v.error for v in values):
            rows.append(
                [
                    "…its simulation error",
                    *(Cell(v.error, f"± {show(v.error)}") for v in values),
                    "",
                ]
            )
        return rows

    crashes = [Cell(f.joint_crash.value, once_in(f.joint_crash.value, unit)) for f in figures]
    seen = Cell(risk.observed_crashes / pair.n, f"{risk.observed_crashes:,} in {pair.n:,}")
    second = "rise" if pair.flipped else "loss"
    rows = [
        [f"Joint crash (extreme {fmt.level(risk.settings.crash)} of each)", *crashes, seen],
        *losses(f"{level} value at risk", [f.var for f in figures]),
        *losses(f"{level} expected shortfall", [f.es for f in figures]),
        *losses(f"CoVaR: loss of {a} when {b} is in distress", [f.covar_first for f in figures]),
        *losses(
            f"CoVaR: {second} of {b} when {a} is in distress", [f.covar_second for f in figures]
        ),
    ]
    weights = " and ".join(
        f"{fmt.percent(w)} {name}"
        for w, name in zip(risk.settings.weights, pair.names, strict=True)
    )
    note = (
        f"Losses for the next {unit}, for a portfolio of {weights}. In distress, a series is "
        "beyond its own "
        f"{level} value at risk{f' ({b} upwards)' if pair.flipped else ''}. Joint crashes and "
        "CoVaR are "
        "computed without simulation. CoVaR reads each series so far out that it rests on a "
        "fitted tail."
    )
    return Table.of(
        "Risk figures",
        ["Figure", *(model_name(row) for row, _ in risk.models), "Observed"],
        rows,
        note=note,
    )

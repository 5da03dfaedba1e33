"""The papers' own tables and examples, beside ours.

python -m benchmarks.papers [manner] [macro] [bucher] [huang] [kato]
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import statsmodels.api as sm

import copasym_core as cs
from benchmarks.common import heading, reference_file, row, run_parts, simulate, target
from copasym_core.arrays import Floats
from copasym_core.copulas import processes
from copasym_core.copulas.bayes import BAYES_FAMILIES
from copasym_core.tails.mixture import paper_mixture_test
from copasym_core.workflow.models.comparison import ks_distance

FAMILIES = ("gumbel", "clayton")
Process = Callable[..., Floats]


def var_residuals(data: Floats, order: int) -> Floats:
    lags = [data[order - lag : len(data) - lag] for lag in range(1, order + 1)]
    design = np.column_stack((np.ones(len(data) - order), *lags))
    return data[order:] - design @ np.linalg.lstsq(design, data[order:])[0]


def markets(n: int, rho: float, volatility: float) -> Process:
    return partial(processes.bull_and_bear, n, rho_bear=rho, bear_volatility=volatility)


def contagion(n: int, jump: float, threshold: float) -> Process:
    return lambda rng: var_residuals(
        processes.threshold_var(n + 1, jump=jump, threshold=threshold, rng=rng), 1
    )


def transition(beta: float, threshold: float, steepness: float) -> Process:
    return partial(
        processes.smooth_transition, 1000, beta_high=beta, threshold=threshold, steepness=steepness
    )


# Table, cell, its process, and the paper's rejection rates for the Gumbel and Clayton mixtures.
MANNER = [
    (1, "T = 500, ρ = 0.6", markets(500, 0.6, 1), 0.853, 0.809),
    (1, "T = 500, ρ = 0.5", markets(500, 0.5, 1), 0.453, 0.395),
    (1, "T = 250, ρ = 0.7", markets(250, 0.7, 1), 0.804, 0.729),
    (1, "T = 250, ρ = 0.4, double volatility", markets(250, 0.4, 2), 0.509, 0.490),
    (1, "T = 500, ρ = 0.4, double volatility", markets(500, 0.4, 2), 0.816, 0.780),
    (2, "T = 500, δ = 0.5, c = 0", contagion(500, 0.5, 0), 0.054, 0.046),
    (2, "T = 250, δ = 0.5, c = 0.5", contagion(250, 0.5, 0.5), 0.546, 0.455),
    (2, "T = 500, δ = 0.3, c = 1", contagion(500, 0.3, 1), 0.715, 0.686),
    (2, "T = 250, δ = 0.7, c = 1.5", contagion(250, 0.7, 1.5), 0.810, 0.733),
    (3, "β₂ = 0.5, c = 1, γ = 2.5", transition(0.5, 1, 2.5), 0.229, 0.215),
    (3, "β₂ = 0.6, c = 0, γ = 1", transition(0.6, 0, 1), 0.492, 0.460),
    (3, "β₂ = 0.6, c = 1, γ = 2.5", transition(0.6, 1, 2.5), 0.702, 0.681),
    (3, "β₂ = 0.7, c = 2, γ = 3.5", transition(0.7, 2, 3.5), 0.971, 0.968),
]


def _manner_trial(process: Process, rng: np.random.Generator) -> list[bool]:
    x, y = process(rng=rng).T
    return [paper_mixture_test(x, y, family).pvalue <= 0.05 for family in FAMILIES]


def manner() -> None:
    heading(["Table", "Cell", "Gumbel: paper", "ours", "Clayton: paper", "ours"])
    widest = 0.0
    for table, cell, process, *paper in MANNER:
        ours = np.mean(simulate(partial(_manner_trial, process), 1000, seed=table), axis=0)
        row(
            table, cell, *(f"{rate:.3f}" for both in zip(paper, ours, strict=True) for rate in both)
        )
        widest = max(widest, *np.abs(ours - paper))
    target("widest gap to Manner's tables", widest, at_most=0.07)


def macro() -> None:
    """Section 5.2. statsmodels has real GDP from 1959, where the paper has GNP from 1951."""
    table = sm.datasets.macrodata.load_pandas().data
    heading(["Series", "To", "Gumbel p", "Clayton p", "Paper's p, both", "τ⁺", "τ⁻"])
    for last in (1990, 2009):
        part = table[table["year"] <= last]
        changes = np.diff(np.column_stack((np.log(part["realgdp"]), part["unemp"])), axis=0).round(
            10
        )
        output, jobless = var_residuals(changes, 2).T
        cases = {
            "Unemployment on its lag": changes[:, 1],
            "GDP on its lag": changes[:, 0],
            "VAR(2) residuals": None,
        }
        for name, series in cases.items():
            pair = (output, -jobless) if series is None else (series[1:], series[:-1])
            test = (
                partial(cs.mixture_test, *pair)
                if series is None
                else partial(cs.serial_mixture_test, series)
            )
            results, tau = (
                [test(family, n_resamples=999) for family in FAMILIES],
                cs.exceedance_tau(*pair),
            )
            paper = ", ".join(f"{r.paper_pvalue:.3f}" for r in results)
            row(
                name,
                last,
                *(f"{r.pvalue:.3f}" for r in results),
                paper,
                f"{tau.upper:.2f}",
                f"{tau.lower:.2f}",
            )


def _bucher_trial(model: cs.Copula, n: int, rng: np.random.Generator) -> list[bool]:
    x, y = model.sample(n, rng=rng).T
    gnq = cs.exchangeability_test(x, y, n_resamples=499, rng=rng)
    return [cs.coskewness_test(x, y).pvalue <= 0.05, gnq.pvalue <= 0.05]


def bucher() -> None:
    """Section 3. Each cell is the rejection rate of coskewness, then of GNQ, in percent."""
    deltas = (0, 0.1, 0.25, 0.5, 0.75, 1)
    heading(["Family", "τ", "n", *(f"δ = {delta}" for delta in deltas)])
    level = 0.0
    for family in ("clayton", "gumbel"):
        for tau in (0.5, 0.75):
            theta = cs.FAMILIES[family].theta_for(tau)
            for n in (50, 200):
                models = (
                    cs.copula(f"khoudraji-{family}", theta=theta, a1=1 - delta, a2=1)
                    for delta in deltas
                )
                rates = [
                    np.mean(simulate(partial(_bucher_trial, model, n), 1000), axis=0)
                    for model in models
                ]
                row(
                    family.capitalize(),
                    tau,
                    n,
                    *(f"{100 * a:.0f} / {100 * b:.0f}" for a, b in rates),
                )
                level = max(level, *rates[0], *rates[-1])
    target("Bücher, the highest rate under symmetry", level, at_most=0.075)


def huang() -> None:
    data = cs.read_files([reference_file("sp500_hsi_2011_2015.csv")])
    settings = cs.Settings(
        ("HSI", "SP500"), filter="garch", ar=3, ar_orders=(("HSI", 0),), innovations="skewt"
    )
    pair = cs.prepare_pair(data, settings)
    for margin in pair.margins:
        print(f"\n{margin.name}\n{margin.parameters.round(4)}")
    heading(["Model", "Method", "Parameters", "−AIC", "−BIC", "−DIC", "KS"])
    for family in BAYES_FAMILIES:
        fit, posterior = cs.fit_copula(*pair.ranks, family), cs.bayes_copula(*pair.ranks, family)
        dic = f"{-posterior.dic:.0f}{'' if posterior.dic_reliable else ' (unreliable)'}"
        for method, params, loglik, more in (
            ("ML", fit.params, fit.loglik, ""),
            ("Bayes", posterior.mean, posterior.loglik, dic),
        ):
            scores = (f"{2 * loglik - len(params) * price:.0f}" for price in (2, np.log(pair.n)))
            distance = ks_distance(*pair.ranks, cs.copula(family, **params))
            row(
                family,
                method,
                ", ".join(f"{v:.3g}" for v in params.values()),
                *scores,
                more,
                f"{distance:.3f}",
            )
    print(f"n = {pair.n}")


def kato() -> None:
    data = cs.read_files([reference_file("sp500_nikkei_2008_2013.csv")])
    analysis = cs.Analysis(cs.prepare_pair(data, cs.Settings(lags=(("SP500", 1),), filter="garch")))
    paper, tail = analysis.paper_tail, analysis.tail
    heading(["", "n", "u_min, t margins", "u_min, ranks", "T", "p"])
    row("Paper", 1180, "0.090", 0.082, 13.52, 0.019)
    row(
        "Ours",
        analysis.pair.n,
        f"{paper.u_min:.3f}",
        f"{tail.u[0]:.3f}",
        f"{paper.statistic:.2f}",
        f"{paper.pvalue:.3f}",
    )
    print(f"The headline test gives p = {tail.pvalue:.3f}.")


if __name__ == "__main__":
    run_parts(manner, macro, bucher, huang, kato)

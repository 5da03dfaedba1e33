"""Likelihood-ratio tests of symmetry in copula mixtures (Manner 2010, SNDE)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from copasym_core.arrays import Floats, Ints, Progress
from copasym_core.copulas.families.mixture import ClaytonMixture, GumbelMixture, Mixture
from copasym_core.copulas.sandwich import STEP, hessian, rank_adjusted_scores
from copasym_core.errors import CopasymError
from copasym_core.inference.mirror import mirrored_samples, reflected_blocks, replicate
from copasym_core.inference.resampling import Seed, resampled_pvalue
from copasym_core.inference.results import Result
from copasym_core.ranks.alignment import as_column
from copasym_core.ranks.concordance import kendall_tau, spearman_rho
from copasym_core.ranks.ranking import Column, Ranks, ordered_pair, rank_pair
from copasym_core.tails.mixture_fit import CLAYTON_LIMITS, GUMBEL_LIMITS, fit_both, prepare

_MIXTURES: dict[str, type[Mixture]] = {"gumbel": GumbelMixture, "clayton": ClaytonMixture}
# A weight this near 0 or 1 voids the paper's critical values (Remark 2).
_EDGE_WEIGHT = 0.02


@dataclass(frozen=True, repr=False)
class MixtureResult(Result):
    """A likelihood-ratio test of equal tails, in a mixture of a copula and its reflection.

    Attributes
    ----------
    statistic, pvalue, n_resamples
        Twice the log likelihood ratio, and its resampled p-value.
    paper_pvalue : float
        The weighted χ². It rejects far too often where the mixture is not the true copula.
    family, params, symmetric_theta
        The base copula; `weight`, `theta1` and `theta2` of the free fit; θ of the symmetric one.
    fit_statistic, fit_pvalue : float
        Anderson-Darling on the Rosenblatt transform. A small p-value means a bad fit.
    at_boundary, crashes_heavier : bool
        Whether the free fit is on a limit, and has more joint crashes than rallies at u = 0.1.
    """

    statistic: float
    pvalue: float
    paper_pvalue: float
    family: str
    params: dict[str, float]
    symmetric_theta: float
    fit_statistic: float
    fit_pvalue: float
    at_boundary: bool
    crashes_heavier: bool
    n_resamples: int


def mixture_test(
    x: Column,
    y: Column,
    family: str = "gumbel",
    *,
    n_resamples: int = 199,
    rng: Seed = None,
    progress: Progress | None = None,
) -> MixtureResult:
    """Test a mixture of a copula and its reflection against the symmetric one, half and half.

    The p-value reflects each row with probability ½, ranks again and refits. The test is
    Manner's (2010).

    Parameters
    ----------
    x, y : array_like
        Paired observations, which are ranked inside. pandas Series are matched by label.
    family : "gumbel" or "clayton"
        The copula that is mixed with its reflection.
    n_resamples, rng, progress : int, seed or Generator, callable
        An omitted `rng` means a fixed seed. `progress` is given the share of the work done.

    Returns
    -------
    MixtureResult
        The likelihood ratio, its resampled p-value and the paper's, and the fitted mixture.

    References
    ----------
    Manner (2010), Studies in Nonlinear Dynamics and Econometrics.
    """
    ranks = ordered_pair(x, y)
    resample = partial(mirrored_samples, *ranks, False)
    return _resampled_test(ranks, family, resample, n_resamples, rng, progress)


def serial_mixture_test(
    x: ArrayLike,
    family: str = "gumbel",
    *,
    n_resamples: int = 199,
    rng: Seed = None,
    progress: Progress | None = None,
) -> MixtureResult:
    """`mixture_test` of an unfiltered series against its previous value (Manner 2010, Example 3).

    Neighbouring rows are dependent: on a Gaussian AR(1) with coefficient 0.8, both the paper's
    p-value and reflection row by row raise 15% false alarms. This p-value is the larger of two,
    one from reflecting whole blocks and one from simulating a Gaussian AR(1).

    Parameters
    ----------
    x : array_like
        One series, in time order.
    family : "gumbel" or "clayton"
        The copula that is mixed with its reflection.
    n_resamples, rng, progress : int, seed or Generator, callable
        An omitted `rng` means a fixed seed. `progress` is given the share of the work done.

    Returns
    -------
    MixtureResult
        As for a pair. Heavier crashes here mean that low values persist more than high ones.

    References
    ----------
    Manner (2010), Studies in Nonlinear Dynamics and Econometrics: Example 3.
    """
    values = as_column(x, "x")
    ranks = rank_pair(values[1:], values[:-1])
    n = len(values) - 1
    rho = spearman_rho(*ranks)
    # Several times the series' memory, but never fewer than a dozen blocks.
    block = int(min(max(n ** (1 / 3), 4 / (1.001 - abs(rho))), n / 12))
    # A short sample understates its own persistence by about (1 + 3φ)/n (Kendall 1954).
    phi = 2 * np.sin(np.pi * rho / 6)
    phi = float(np.clip(phi + (1 + 3 * phi) / n, -0.999, 0.999))
    nulls = partial(reflected_blocks, *ranks, block), partial(_autoregressions, n, phi)
    results = [_resampled_test(ranks, family, null, n_resamples, rng, progress) for null in nulls]
    return max(results, key=lambda result: result.pvalue)


def _autoregressions(n: int, phi: float, count: int, rng: np.random.Generator) -> Iterator[Ints]:
    for _ in range(count):
        shocks = rng.standard_normal(n + 1)
        shocks[0] /= np.sqrt(1 - phi * phi)
        path = signal.lfilter([1], [1, -phi], shocks)
        yield np.argsort(np.argsort(path[:-1]))[np.argsort(path[1:])]


def _resampled_test(
    ranks: tuple[Ranks, Ranks],
    family: str,
    resample: Callable[[int, np.random.Generator], Iterator[Ints]],
    n_resamples: int,
    rng: Seed,
    progress: Progress | None,
) -> MixtureResult:
    result = paper_mixture_test(*ranks, family)
    sorted_x, sorted_y = (np.sort(column.uniform) for column in ranks)

    def batch(count: int, draw: np.random.Generator) -> Floats:
        samples = (prepare(sorted_x, sorted_y[order]) for order in resample(count, draw))
        return np.array(
            [fit_both(family == "gumbel", s, result.symmetric_theta)[0] for s in samples]
        )

    replicates = replicate(batch, 10, n_resamples, rng, progress)
    # Where both fits sit on one limit the ratio is zero, give or take rounding.
    pvalue = resampled_pvalue(result.statistic - 1e-6, replicates)
    return replace(result, pvalue=pvalue, n_resamples=n_resamples)


def paper_mixture_test(x: Column, y: Column, family: str = "gumbel") -> MixtureResult:
    """The test as published, without resampling: `pvalue` is `paper_pvalue`."""
    if family not in _MIXTURES:
        raise CopasymError(f"There is no {family} mixture test. Use gumbel or clayton.")
    ranks, mixture = ordered_pair(x, y), _MIXTURES[family]
    u, v = (column.uniform for column in ranks)
    start = mixture.base.theta_for(min(max(kendall_tau(*ranks), 0.02), 0.95))
    statistic, theta, (weight, *thetas) = fit_both(family == "gumbel", prepare(u, v), start)
    fitted = mixture(weight=weight, theta1=thetas[0], theta2=thetas[1])
    distance = anderson_darling(fitted.conditional(u, v))
    paper_pvalue = weighted_chi2_sf(statistic, _limit_weights(mixture, ranks, theta))
    low, high = GUMBEL_LIMITS if family == "gumbel" else CLAYTON_LIMITS
    return MixtureResult(
        statistic=statistic,
        pvalue=paper_pvalue,
        paper_pvalue=paper_pvalue,
        family=family,
        params=fitted.params,
        symmetric_theta=theta,
        fit_statistic=distance,
        fit_pvalue=anderson_darling_sf(distance),
        at_boundary=bool(
            abs(weight - 0.5) > 0.5 - _EDGE_WEIGHT or min(thetas) <= low or max(thetas) >= high
        ),
        crashes_heavier=bool(fitted.alpha(0.1)[0] < 0),
        n_resamples=0,
    )


def _limit_weights(mixture: type[Mixture], ranks: tuple[Ranks, Ranks], theta: float) -> Floats:
    """The two χ² weights of Chen and Fan (2006), at the symmetric estimate.

    Under symmetry only the two directions that break it matter: the weight, and θ₁ − θ₂. Keeping
    their sample covariance with the symmetric direction, which is zero in theory, costs the
    Clayton mixture about a tenth of its power.
    """
    bounds = mixture.free_bounds()
    point = mixture.to_free({"weight": 0.5, "theta1": theta, "theta2": theta})
    point = np.clip(point, bounds[:, 0] + 2 * STEP, bounds[:, 1] - 2 * STEP)
    steps = STEP * np.array([[1.0, 0.0, 0.0], [0.0, 1.0, -1.0]])
    rows = mixture.likelihood(*(column.uniform for column in ranks))
    curvature = -hessian(lambda z: rows(z).mean(), point, steps)
    spread = np.cov(rank_adjusted_scores(mixture.likelihood, ranks, point, steps))
    weights = np.linalg.eigvals(np.linalg.pinv(curvature) @ spread).real
    # One weight is negative where the symmetric fit is a saddle. With two, any ratio would reject.
    return weights if weights.max() > 0 else -weights


def weighted_chi2_sf(statistic: float, weights: Floats) -> float:
    """P(w₁Z₁² + w₂Z₂² > statistic): given the angle of Z, its squared length is exponential."""
    if statistic < 1e-6:
        return 1.0
    angles = (np.arange(512) + 0.5) * (np.pi / 1024)
    scale = weights[0] * np.cos(angles) ** 2 + weights[1] * np.sin(angles) ** 2
    return float(np.mean(np.exp(-statistic / (2 * np.maximum(scale, 1e-12)))))


def anderson_darling(uniform: Floats) -> float:
    z, n = np.clip(np.sort(uniform), 1e-15, 1 - 1e-15), len(uniform)
    return float(-n - np.mean((2 * np.arange(n) + 1) * (np.log(z) + np.log1p(-z[::-1]))))


def anderson_darling_sf(statistic: float) -> float:
    """From the limit law Σ Zⱼ²/(j(j + 1)), by Smirnov's alternating integrals between its poles."""
    if statistic < 0.05:
        return 1.0
    angles = (np.arange(64) + 0.5) * (np.pi / 64)
    total = 0.0
    for k in range(1, 30):
        start, stop = (2 * k - 1) * 2 * k, 2 * k * (2 * k + 1)
        y = (start + stop) / 2 + (stop - start) / 2 * np.cos(angles)
        determinant = np.abs(np.cos(np.pi / 2 * np.sqrt(1 + 4 * y))) / (np.pi * y)
        terms = np.exp(-statistic * y / 2) / y * np.sqrt((y - start) * (stop - y) / determinant)
        total += (-1) ** (k + 1) * terms.mean()
    return min(max(float(total), 0.0), 1.0)

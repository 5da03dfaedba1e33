"""Bayesian estimation by block Metropolis-Hastings (Huang and Shemyakin 2020, section 3)."""

import math
from dataclasses import dataclass, field

import numpy as np

from copasym_core.arrays import Floats, Progress
from copasym_core.copulas.base import Params
from copasym_core.copulas.diagnostics import effective_size, split_rhat
from copasym_core.copulas.families import family_class, family_parameter
from copasym_core.copulas.fitting import Fitter
from copasym_core.copulas.sandwich import STEP, hessian, rank_adjusted_scores, scores
from copasym_core.errors import CopasymError
from copasym_core.inference.resampling import Seed, check_confidence, generator
from copasym_core.inference.results import Result
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.ranks.ranking import Column
from copasym_data.scalars import as_number

BAYES_FAMILIES = ("gaussian", "t", "skew-t-ac", "skew-t-dm", "skew-t-sgk")
# The paper names its priors without their constants. A Wishart on 3 degrees of freedom makes ρ
# uniform; ν − 2 is exponential with this mean; each skewness is Laplace with this scale.
NU_PRIOR_MEAN = 10.0
SKEW_PRIOR_SCALE = 0.5
RHAT_LIMIT = 1.02

_CHAINS = 4
_WARM_UP = (80, 120, 250)
_ROUND = 125
_FEWEST_DRAWS = 8


@dataclass(frozen=True, eq=False, repr=False)
class Posterior(Result):
    """Draws from the posterior of one family's parameters.

    Attributes
    ----------
    family, names, draws : str, tuple of str, ndarray
        `draws` is chains by draws by the parameters in `names`, after the warm-up.
    mean, rhat, ess : dict
        Each parameter's posterior mean, split R̂ and effective sample size.
    dic, loglik : float
        The deviance information criterion, and the log-likelihood at the posterior mean.
    effective_parameters : float
        Negative where the posterior mean falls between modes, and DIC then means little.
    mixed : bool
        Whether every R̂ is at most 1.02 and every effective size reached its target.
    widening : dict
        The factor by which ranking the data widens each parameter's uncertainty. The draws treat
        the ranks as the true margins and so lack it; `interval` has it.
    """

    family: str
    names: tuple[str, ...]
    draws: Floats
    mean: dict[str, float]
    rhat: dict[str, float]
    ess: dict[str, float]
    dic: float
    effective_parameters: float
    loglik: float
    mixed: bool
    widening: dict[str, float] = field(default_factory=dict)

    @property
    def dic_reliable(self) -> bool:
        return self.mixed and self.effective_parameters > 0

    def interval(self, name: str, confidence: float = 0.95) -> tuple[float, float]:
        """The central credible interval of one parameter, widened to allow for the ranking.

        Parameters
        ----------
        name : str
            One of `names`.
        confidence : float
            The interval's level.

        Returns
        -------
        (float, float)
            Its ends, each moved away from the posterior median by the factor in `widening`.
        """
        check_confidence(confidence)
        limits = family_parameter(self.family, name).search
        values = self.draws[:, :, self.names.index(name)]
        median, *ends = np.quantile(values, [0.5, (1 - confidence) / 2, (1 + confidence) / 2])
        widened = median + self.widening.get(name, 1.0) * (np.array(ends) - median)
        lower, upper = np.clip(widened, *limits).tolist()
        return lower, upper


def log_prior(params: Params) -> float:
    nu = params.get("nu", 3.0)
    skew = sum(abs(value) for name, value in params.items() if name not in ("rho", "nu"))
    return -nu / NU_PRIOR_MEAN - skew / SKEW_PRIOR_SCALE if nu > 2 else -math.inf


def check_bayes_family(family: str) -> None:
    if family not in BAYES_FAMILIES:
        raise CopasymError(
            f"Bayesian estimation covers {', '.join(BAYES_FAMILIES)}, not “{family}”."
        )


@one_blas_thread()
def bayes_copula(
    x: Column,
    y: Column,
    family: str,
    *,
    target_ess: int = 400,
    max_draws: int = 4000,
    rng: Seed = None,
    progress: Progress | None = None,
) -> Posterior:
    """Sample the posterior of a Gaussian, t or skew-t copula (Huang and Shemyakin 2020).

    The ranks stand in for the true margins, so the draws are too close together: by a quarter
    for a correlation of 0.9. `Posterior.interval` allows for that.

    Parameters
    ----------
    x, y : array_like
        Paired observations, which are ranked inside. pandas Series are matched by label.
    family : {"gaussian", "t", "skew-t-ac", "skew-t-dm", "skew-t-sgk"}
    target_ess, max_draws : int
        Four chains run until every parameter has this effective size, or each this many draws.
    rng, progress : seed or Generator, callable
        An omitted `rng` means a fixed seed. `progress` is given the share of the work done.

    Returns
    -------
    Posterior
        The draws, their summaries, and whether the chains mixed.

    References
    ----------
    Huang and Shemyakin (2020), Model Assisted Statistics and Applications, section 3. Genest,
    Ghoudi and Rivest (1995), Biometrika, for what the ranking adds.
    """
    check_bayes_family(family)
    if min(as_number(target_ess, "target_ess"), as_number(max_draws, "max_draws")) < 1:
        raise CopasymError("target_ess and max_draws must be 1 or more, such as 400 and 4000.")
    max_draws = max(int(max_draws), _FEWEST_DRAWS)
    fitter = Fitter(x, y)
    sampler = _Sampler(fitter, family, generator(rng))
    report = progress or (lambda share: None)
    for stage, sweeps in enumerate(_WARM_UP):
        sampler.tune(sampler.run(sweeps)[0])
        report(0.1 * (stage + 1))
    cls = sampler.cls
    names = tuple(parameter.name for parameter in cls.parameters)
    draws, logliks = np.empty((_CHAINS, 0, len(names))), np.empty((_CHAINS, 0))
    path, mixed, done, retunes = draws, False, 0.0, 2
    while not mixed and draws.shape[1] < max_draws:
        free, values = sampler.run(min(_ROUND, max(max_draws - draws.shape[1], _FEWEST_DRAWS)))
        natural = [[[*cls.from_free(point).values()] for point in chain] for chain in free]
        draws, logliks = np.hstack((draws, natural)), np.hstack((logliks, values))
        rhat = [split_rhat(draws[:, :, k]) for k in range(len(names))]
        ess = [effective_size(draws[:, :, k]) for k in range(len(names))]
        mixed = min(ess) >= target_ess and max(rhat) <= RHAT_LIMIT
        done = max(done, min(min(ess) / target_ess, 0.95), draws.shape[1] / max_draws)
        report(0.3 + 0.7 * min(done, 1))
        path = np.hstack((path, free))
        # Slow mixing means that the warm-up misjudged the shape, so these draws join it.
        slow = min(ess) < 0.12 * draws[:, :, 0].size
        if retunes and slow and not mixed and draws.shape[1] == 3 * _ROUND < max_draws:
            sampler.tune(path)
            draws, logliks, retunes = draws[:, :0], logliks[:, :0], retunes - 1
    mean = dict(zip(names, draws.mean(axis=(0, 1)).tolist(), strict=True))
    at_mean = float(sampler.rows(cls.to_free(mean)).sum())
    widening = _widening(sampler, fitter, draws, path[:, -draws.shape[1] :])
    return Posterior(
        family=family,
        names=names,
        draws=draws,
        mean=mean,
        rhat=dict(zip(names, rhat, strict=True)),
        ess=dict(zip(names, ess, strict=True)),
        dic=float(2 * at_mean - 4 * logliks.mean()),
        effective_parameters=float(2 * (at_mean - logliks.mean())),
        loglik=at_mean,
        mixed=mixed,
        widening=dict(zip(names, widening.tolist(), strict=True)),
    )


def _widening(sampler: "_Sampler", fitter: Fitter, draws: Floats, free: Floats) -> Floats:
    """The spread of the rows' influence on each parameter, with the ranking over without it."""
    size = draws.shape[2]
    steps = STEP * np.eye(size)
    # The posterior's covariance stands in for the inverse curvature, which a flat skew lacks.
    influence = np.cov(draws.reshape(-1, size).T, free.reshape(-1, size).T)[:size, size:]
    ranked = rank_adjusted_scores(sampler.cls.likelihood, fitter.ranks, sampler.mode, steps)
    plain = scores(sampler.rows, sampler.mode, steps)
    with_ranking, without = ((influence @ each).std(axis=1) for each in (ranked, plain))
    return np.maximum(with_ranking / np.maximum(without, 1e-300), 1)


class _Sampler:
    """Each sweep takes a random-walk step in one block, then an independence step.

    The blocks are (ρ, ν) and the skewness. A walk alone crosses between modes too rarely, so the
    second draws from a smoothed copy of the warm-up. Both are fixed once the warm-up ends.
    """

    def __init__(self, fitter: Fitter, family: str, rng: np.random.Generator) -> None:
        self.cls, self.rng = family_class(family), rng
        self.rows, self.bounds = fitter.rows(family), self.cls.free_bounds()
        size = len(self.bounds)
        # A skew-t's coordinates are ρ, the two skews and 1/ν.
        self.blocks = [[0, 3], [1, 2]] if size == 4 else [list(range(size))]
        # Chains start at the likelihood's modes, pulled inside the prior's bulk.
        modes = np.array(fitter.maximum(family).modes)
        modes = np.clip(modes, self.bounds[:, 0] + 3 * STEP, self.bounds[:, 1] - 3 * STEP)
        if size > 1:
            inverse_nu, skews = modes[:, -1], modes[:, 1:-1]
            np.clip(inverse_nu, 0.04, 0.45, out=inverse_nu)
            np.clip(skews, -1.5, 1.5, out=skews)
        self.mode = modes[0]
        curvature = -hessian(lambda z: self.rows(z).sum(), self.mode, STEP * np.eye(size))
        sizes, axes = np.linalg.eigh(curvature)
        covariance = axes / np.maximum(np.abs(sizes), 10.0) @ axes.T
        self._set_proposals(covariance, modes, np.array([covariance] * len(modes)))
        self.points = modes[np.arange(_CHAINS) % len(modes)]
        self.log_posteriors, self.logliks = np.transpose([self._evaluate(p) for p in self.points])

    def _evaluate(self, point: Floats) -> tuple[float, float]:
        """The log-posterior and the log-likelihood."""
        if np.any((point <= self.bounds[:, 0]) | (point >= self.bounds[:, 1])):
            return -math.inf, -math.inf
        loglik = float(self.rows(point).sum())
        return loglik + log_prior(self.cls.from_free(point)) + self.cls.log_jacobian(point), loglik

    def _set_proposals(self, covariance: Floats, centres: Floats, shapes: Floats) -> None:
        self.walks = []
        for block in self.blocks:
            # The other parameters follow the block along their regression on it.
            root = np.linalg.cholesky(covariance[np.ix_(block, block)])
            self.walks.append(
                covariance[:, block] @ np.linalg.inv(root).T * 1.5 / len(block) ** 0.5
            )
        self.centres, self.kernels = centres, np.linalg.cholesky(shapes)
        self.whiten = np.linalg.inv(self.kernels)
        self.heights = np.linalg.det(self.whiten)

    def tune(self, draws: Floats) -> None:
        """One kernel for the whole cloud, and one for each of many neighbourhoods in it."""
        pooled = draws[:, draws.shape[1] // 5 :].reshape(-1, draws.shape[2])
        ridge = 1e-8 * np.eye(draws.shape[2])
        covariance = np.atleast_2d(np.cov(pooled, rowvar=False)) + ridge
        white = pooled @ np.linalg.inv(np.linalg.cholesky(covariance)).T
        # Six copies give the whole cloud one proposal in eleven.
        centres, shapes = [pooled.mean(axis=0)] * 6, [covariance] * 6
        for k in self.rng.choice(len(pooled), 60):
            by_distance = np.argsort(np.sum((white - white[k]) ** 2, axis=1))
            near = pooled[by_distance[: len(pooled) // 6]]
            centres.append((pooled[k] + near.mean(axis=0)) / 2)
            shapes.append(np.cov(near, rowvar=False) + 0.005 * covariance)
        self._set_proposals(covariance, np.array(centres), np.array(shapes))

    def _proposal_density(self, point: Floats) -> float:
        """Up to a constant. The kernels are t on 4 degrees of freedom, to outlast any tail."""
        distance = np.sum(np.einsum("kij,kj->ki", self.whiten, point - self.centres) ** 2, axis=1)
        return math.log(self.heights @ (1 + distance / 4) ** -(2 + len(point) / 2))

    def run(self, sweeps: int) -> tuple[Floats, Floats]:
        rng, size = self.rng, self.points.shape[1]
        draws, logliks = np.empty((_CHAINS, sweeps, size)), np.empty((_CHAINS, sweeps))
        for chain in range(_CHAINS):
            for sweep in range(sweeps):
                walk = self.walks[sweep % len(self.walks)]
                self._metropolis_step(
                    chain, self.points[chain] + walk @ rng.standard_normal(walk.shape[1])
                )
                self._independence_step(chain)
                draws[chain, sweep], logliks[chain, sweep] = self.points[chain], self.logliks[chain]
        return draws, logliks

    def _independence_step(self, chain: int) -> None:
        kernel = self.rng.integers(len(self.centres))
        normal = self.kernels[kernel] @ self.rng.standard_normal(len(self.bounds))
        point = self.centres[kernel] + normal / math.sqrt(self.rng.chisquare(4) / 4)
        self._metropolis_step(
            chain, point, self._proposal_density(self.points[chain]) - self._proposal_density(point)
        )

    def _metropolis_step(self, chain: int, point: Floats, hastings: float = 0.0) -> None:
        """Accept or refuse a move. Minus an exponential draw is the log of a uniform one."""
        log_posterior, loglik = self._evaluate(point)
        if log_posterior - self.log_posteriors[chain] + hastings > -self.rng.standard_exponential():
            self.points[chain] = point
            self.log_posteriors[chain], self.logliks[chain] = log_posterior, loglik

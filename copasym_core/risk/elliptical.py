"""Gaussian and t copulas of any number of series, drawn on the data's own margins."""

import numpy as np
import scipy
from scipy import optimize, special

from copasym_core.arrays import Floats, Ints
from copasym_core.inference.resampling import Seed, generator

_NU_RANGE = (2.5, 200.0)
# Any subset of a t copula's series has the same ν, and this many fix it well.
_SERIES_FOR_NU = 30
# Keeps a correlation matrix invertible where series are duplicates or outnumber the rows.
_RIDGE = 1e-6
_EM_STEPS = 4
_NODES = np.linspace(-5.5, 5.5, 551)


def elliptical_rows(data: Floats, n_draws: int, rng: Seed) -> tuple[dict[str, Ints], float]:
    """For each copula, series × draws of row numbers in `data`; and the t copula's ν.

    Draws go to rows by rank, and every row is used equally often, so the margins are exact.
    """
    n, series = data.shape
    uniform, random = scipy.stats.rankdata(data, axis=0) / (n + 1), generator(rng)
    nu = _degrees_of_freedom(uniform[:, :: -(-series // _SERIES_FOR_NU)])
    copies = -(-n_draws // n)
    normal = random.standard_normal((series, copies * n))
    models = {
        "gaussian": (_root(special.ndtri(uniform)), 1.0),
        "t": (_t_root(_t_scores(uniform, nu), nu), np.sqrt(random.chisquare(nu, copies * n))),
    }
    ascending = np.argsort(data.T).astype(np.min_scalar_type(n)).repeat(copies, axis=1)
    rows = {name: np.empty_like(ascending) for name in models}
    for name, (root, spread) in models.items():
        np.put_along_axis(rows[name], np.argsort(root @ normal / spread), ascending, axis=1)
    return rows, nu


def _root(scores: Floats) -> Floats:
    """The Cholesky factor of the scores' correlation about zero."""
    scatter = scores.T @ scores + _RIDGE * len(scores) * np.eye(scores.shape[1])
    return np.linalg.cholesky(scatter) / np.sqrt(np.diag(scatter))[:, None]


def _t_scores(uniform: Floats, nu: float) -> Floats:
    # The quantile function is slow, and smooth enough to be read off a table.
    halves = 2 * (len(uniform) + 1)
    normal = special.ndtri(np.arange(1, halves) / halves)
    table = np.interp(normal, _NODES, special.stdtrit(nu, special.ndtr(_NODES)))
    return table[np.rint(uniform * halves).astype(int) - 1]


def _t_root(scores: Floats, nu: float) -> Floats:
    """EM steps, in which a row counts less the further out it lies."""
    root = _root(scores)
    for _ in range(_EM_STEPS):
        root = _root(scores * np.sqrt((nu + len(root)) / (nu + _distances(scores, root)))[:, None])
    return root


def _distances(scores: Floats, root: Floats) -> Floats:
    return np.square(scipy.linalg.solve_triangular(root, scores.T, lower=True)).sum(axis=0)


def _t_loglik(distances: Floats, nu: float, series: int) -> float:
    """Of a t law in so many dimensions, at squared distances from its centre."""
    power = (nu + series) / 2
    constant = special.gammaln(power) - special.gammaln(nu / 2) - series / 2 * np.log(nu * np.pi)
    return float(len(distances) * constant - power * np.log1p(distances / nu).sum())


def _degrees_of_freedom(uniform: Floats) -> float:
    def negative_loglik(log_nu: float) -> float:
        nu = np.exp(log_nu)
        scores = _t_scores(uniform, nu)
        root = _t_root(scores, nu)
        margins = _t_loglik(np.square(scores).ravel(), nu, 1)
        joint = _t_loglik(_distances(scores, root), nu, len(root))
        return margins - joint + len(scores) * np.log(root.diagonal()).sum()

    best = optimize.minimize_scalar(
        negative_loglik, bounds=np.log(_NU_RANGE), options={"xatol": 0.05}
    )
    return float(np.exp(best.x))

"""Scenarios of a portfolio's returns, under four models of dependence and at any horizon.

The headline and every forecast of a backtest come from here.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from copasym_core.arrays import Floats, Ints
from copasym_core.inference.resampling import generator
from copasym_core.margins.garch import variances
from copasym_core.risk.dynamics import Dynamics
from copasym_core.risk.paths import Start, balanced_draws, path_returns, simple_returns
from copasym_core.risk.shortfall import tail_weights
from copasym_core.risk.twin import mirror_images

MODELS = ("observed", "symmetric", "gaussian", "t")
# The second filter's memory, and what is left of its factor's departure after each step of a path.
MEMORY, FADE = 0.99, 0.99
_HALF_PATHS = 6000


@dataclass(frozen=True, eq=False)
class Scenarios:
    """Equally likely simple returns, series × scenarios, each stretched about a centre."""

    returns: Floats
    factors: Floats | float = 1.0
    centre: Floats | float = 0.0

    def losses(self, amounts: Floats) -> Floats:
        return self.stretched(-amounts.astype(self.returns.dtype) @ self.returns, amounts)

    def stretched(self, losses: Floats, amounts: Floats, rows: Ints | None = None) -> Floats:
        """Plain losses of some of the scenarios, or of their mirror images, after the factors."""
        centre = -float((amounts * self.centre).sum())
        factors = self.factors
        if rows is not None and isinstance(factors, np.ndarray):
            factors = factors[rows]
        return centre + (losses.astype(float) - centre) * factors

    def contributions(self, amounts: Floats, level: float) -> Floats:
        """Each holding's mean loss in the portfolio's tail. They add up to expected shortfall."""
        weights = tail_weights(self.losses(amounts), level) * self.factors
        tail = np.flatnonzero(weights)
        means = self.returns[:, tail] @ weights[tail] + self.centre * (1 - weights.sum())
        return -amounts * means


@dataclass(frozen=True)
class Effort:
    """How many paths and copula draws are simulated, and in which precision one period is."""

    n_paths: int
    n_draws: int
    dtype: type

    @classmethod
    def full(cls, series: int) -> "Effort":
        paths, draws = np.clip([4_000_000 // series, 2_000_000 // series], 20_000, 200_000)
        return cls(int(paths), int(draws), np.float64)


# For thousands of forecasts. Single precision keeps seven digits of a figure that is good to two.
QUICK = Effort(5000, 6000, np.float32)


@dataclass(frozen=True, eq=False)
class Forecaster:
    """Filtered historical simulation. With `adaptive`, the portfolio's losses are filtered too."""

    dynamics: Dynamics
    amounts: Floats
    horizon: int
    adaptive: bool
    seed: int
    effort: Effort

    def scenarios(self, origin: int = 0, models: tuple[str, ...] = MODELS) -> Iterator[Scenarios]:
        """One model at a time, since each can be large."""
        n = self.dynamics.n_rows
        known = self._next_returns(self._residuals, origin)[:, : n + origin]
        spread = self._spread(known)
        if self.horizon > 1:
            start = self._start(origin, spread[-1])
            for model in models:
                shocks, rows, draws = self._pool(model)
                scales = 1 / spread[rows] if len(rows) else np.ones(shocks.shape[1])
                yield Scenarios(path_returns(start, shocks, scales, draws))
            return
        observed = known[:, :n]
        centre, factors = observed.mean(axis=1), spread[-1] / spread[:n]
        for model in models:
            if model == "observed":
                yield Scenarios(observed, factors, centre)
            elif model == "symmetric":
                both = np.hstack((observed, self._next_returns(self._mirrors, origin)))
                yield Scenarios(both, np.tile(factors, 2), centre)
            else:
                # Draws have no dates, so they take today's factor as a whole.
                drawn = self._next_returns(self._drawn(model), origin)
                yield Scenarios(drawn, float(spread[-1]), centre)

    def halves(self, count: int) -> Iterator[tuple[Floats, Floats]]:
        """Losses over the horizon, observed and in the twin: of all rows, then of random halves.

        All use the same random numbers on rows in the order of their losses, so that they differ
        by their rows and hardly by simulation.
        """
        n, random = self.dynamics.n_rows, generator(self.seed)
        spread = self._spread(self._next_returns(self._residuals, 0)[:, :n])
        start = self._start(0, spread[-1])
        places = balanced_draws(_HALF_PATHS, _HALF_PATHS, self.horizon, random)
        ranks, mirrored = (places + random.random(places.shape)) / _HALF_PATHS, places % 2
        for rows in (np.arange(n), *(random.permutation(n)[: n // 2] for _ in range(count))):
            chosen = self.dynamics.residuals[:, rows]
            shocks, order = self._by_loss(chosen, mirror_images(chosen.T).T, spread[rows])
            scales, draws = 1 / spread[rows[order]], (ranks * len(rows)).astype(np.uint32)
            observed, twin = (
                Scenarios(path_returns(start, shocks, scales, d)).losses(self.amounts)
                for d in (draws, draws + mirrored * len(rows))
            )
            yield observed, twin

    @cached_property
    def _residuals(self) -> Floats:
        return self.dynamics.residuals.astype(self.effort.dtype, copy=False)

    @cached_property
    def _mirrors(self) -> Floats:
        return np.ascontiguousarray(self.dynamics.mirrors, self.effort.dtype)

    @cached_property
    def _kept(self) -> dict[str, Floats]:
        return {}

    def _drawn(self, model: str) -> Floats:
        """The residuals that a Gaussian or t copula draws. Beyond one period they have no drift."""
        if model not in self._kept:
            rows = self.dynamics.elliptical(self.effort.n_draws, self.seed)[0][model]
            fitted = self.dynamics.residuals[:, : self.dynamics.n_rows]
            if self.horizon > 1:
                fitted = fitted - fitted.mean(axis=1, keepdims=True)
            self._kept[model] = np.take_along_axis(fitted.astype(np.float32), rows, axis=1)
        return self._kept[model]

    def _next_returns(self, shocks: Floats, origin: int) -> Floats:
        mean, volatility = self.dynamics.means[:, origin], self.dynamics.volatilities[:, origin]
        return simple_returns(shocks, mean, volatility)

    def _spread(self, returns: Floats) -> Floats:
        """The second filter: the losses' volatility before each row and now, over its usual."""
        losses = Scenarios(returns).losses(self.amounts)
        fitted = losses[: self.dynamics.n_rows]
        if not (self.adaptive and (usual := fitted.std()) > 0):
            return np.ones(len(losses) + 1)
        scaled = (losses - fitted.mean()) / usual
        return np.sqrt(variances(scaled, 1.0, np.array([0, 1 - MEMORY, 0, MEMORY])))

    def _start(self, origin: int, spread_now: float) -> Start:
        dynamics, (by_own, by_leader) = self.dynamics, self._responses
        ahead = np.sqrt(1 + (spread_now**2 - 1) * FADE ** np.arange(self.horizon))
        return Start(
            dynamics.volatilities[:, origin] ** 2,
            dynamics.ceilings[:, origin],
            dynamics.variance_params,
            by_own * ahead,
            by_leader * ahead,
            dynamics.leader,
            dynamics.momentum(origin, self.horizon),
        )

    @cached_property
    def _responses(self) -> tuple[Floats, Floats]:
        return self.dynamics.responses(self.horizon)

    def _pool(self, model: str) -> tuple[Floats, Ints, Ints]:
        """The shocks that a model's paths draw from, the dated row of each, and the draws."""
        if model in ("observed", "symmetric"):
            shocks, rows, draws = self._observed_pool
            return shocks, rows, draws[model]
        return self._drawn(model), np.empty(0, int), self._copula_draws

    @cached_property
    def _observed_pool(self) -> tuple[Floats, Ints, dict[str, Ints]]:
        n = self.dynamics.n_rows
        fitted = self.dynamics.residuals[:, :n]
        spread = self._spread(self._next_returns(self._residuals, 0)[:, :n])[:n]
        shocks, rows = self._by_loss(fitted, self.dynamics.mirrors, spread)
        twin = balanced_draws(2 * n, self.effort.n_paths, self.horizon, generator(self.seed))
        return shocks, rows, {"observed": twin % n, "symmetric": twin}

    @cached_property
    def _copula_draws(self) -> Ints:
        """Each step takes distinct draws where there are more of them than paths."""
        rows, wanted = self._drawn("t").shape[1], self.effort.n_paths
        draws = balanced_draws(rows, wanted, self.horizon, generator(self.seed))
        return draws[:, :wanted].copy()

    def _by_loss(self, shocks: Floats, mirrors: Floats, spread: Floats) -> tuple[Floats, Ints]:
        """The rows and then their mirror images, with no drift, each half in order of loss.

        A twin's path then swaps a row for the mirror image with the same rank of loss, and so stays
        close to the observed path. Most simulation error cancels in the effect.
        """
        exposure = self.amounts * self.dynamics.volatilities[:, 0]
        drift = shocks.mean(axis=1, keepdims=True)
        halves = [(half - drift).astype(np.float32) for half in (shocks, mirrors)]
        orders = [np.argsort(exposure @ half / spread) for half in halves]
        ordered = [half[:, order] for half, order in zip(halves, orders, strict=True)]
        return np.ascontiguousarray(np.hstack(ordered)), np.concatenate(orders)

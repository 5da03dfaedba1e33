"""The filters of several series side by side, as the arrays that a forecast runs on."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from copasym_core.arrays import Floats, Ints
from copasym_core.margins.filters import Margin
from copasym_core.risk.elliptical import elliptical_rows
from copasym_core.risk.twin import mirror_images

# A run of drawn crashes can take a simulated volatility anywhere, and a short position's loss with
# it. So it stops at this multiple of the highest that the series has had.
_HIGHEST_VOLATILITY = 2


@dataclass(frozen=True, eq=False)
class Dynamics:
    """Filters of log returns on the same rows, fitted to the first `n_fitted`.

    Arrays are series × rows. An origin is a forecast's place among those that follow the fitted
    rows: origin 0 knows only the fitted rows, and origin 1 one more.
    """

    margins: Sequence[Margin]
    n_fitted: int
    leader: int | None = None
    _drawn: dict[tuple[int, int], tuple[dict[str, Ints], float]] = field(default_factory=dict)

    def later(self, rows: int) -> "Dynamics":
        """With more rows among the scenarios, under the same estimates and copulas."""
        return replace(self, n_fitted=self.n_fitted + rows) if rows else self

    @cached_property
    def _order(self) -> int:
        return max(margin.spec.ar for margin in self.margins)

    @property
    def n_rows(self) -> int:
        """The fitted rows that have a residual in every series."""
        return self.n_fitted - self._order

    @cached_property
    def residuals(self) -> Floats:
        return np.array([margin.residuals.to_numpy()[self._order :] for margin in self.margins])

    @cached_property
    def mirrors(self) -> Floats:
        return mirror_images(self.residuals[:, : self.n_rows].T).T

    def elliptical(self, n_draws: int, seed: int) -> tuple[dict[str, Ints], float]:
        if (n_draws, seed) not in self._drawn:
            fitted = self.residuals[:, : self.n_rows].T
            self._drawn[n_draws, seed] = elliptical_rows(fitted, n_draws, seed)
        return self._drawn[n_draws, seed]

    @cached_property
    def _volatilities(self) -> Floats:
        rows = np.ones((len(self.margins), len(self.margins[0].moves) + 1))
        for row, margin in zip(rows, self.margins, strict=True):
            row[-1] = margin.next_volatility
            if margin.volatility is not None:
                row[:-1] = margin.volatility.to_numpy()
        return rows

    @cached_property
    def volatilities(self) -> Floats:
        """Of the next move, at each origin."""
        return self._volatilities[:, self.n_fitted :].copy()

    @cached_property
    def ceilings(self) -> Floats:
        """The most that a simulated variance may reach, at each origin."""
        highest = np.fmax.accumulate(self._volatilities, axis=1)[:, self.n_fitted :]
        return (_HIGHEST_VOLATILITY * highest) ** 2

    @cached_property
    def means(self) -> Floats:
        """Of the next move, at each origin."""
        rows = np.zeros(self.volatilities.shape)
        for row, margin in zip(rows, self.margins, strict=True):
            row[-1] = margin.next_mean
            if margin.mean is not None:
                row[:-1] = margin.mean.to_numpy()[self.n_fitted :]
        return rows

    @cached_property
    def variance_params(self) -> Floats:
        """Each series' ω, α, γ and β. With no filter, the variance stays at 1."""
        rows = [
            m.fit.variance * (m.scale**2, 1, 1, 1) if m.fit else (1, 0, 0, 0) for m in self.margins
        ]
        return np.array(rows, dtype=float)

    @cached_property
    def _mean_params(self) -> tuple[Floats, Floats]:
        """The AR terms, and the term of the leader's last move."""
        ar, lead = np.zeros((len(self.margins), max(self._order, 1))), np.zeros(len(self.margins))
        for j, margin in enumerate(self.margins):
            if fit := margin.fit:
                ar[j, : fit.spec.ar] = fit.mean[1 : 1 + fit.spec.ar]
                lead[j] = 0 if fit.lead is None else fit.mean[-1]
        return ar, lead

    def _carried(self, lags: Floats, steps: int, *, led: bool = True) -> Floats:
        """What the means make of the last moves, series × lags, in each of the next steps."""
        ar, lead = self._mean_params
        moves = np.zeros((len(ar), steps))
        for step in range(steps):
            moves[:, step] = (ar * lags).sum(axis=1) + led * lead * lags[self.leader or 0, 0]
            lags = np.column_stack((moves[:, step], lags[:, :-1]))
        return moves

    def responses(self, horizon: int) -> tuple[Floats, Floats]:
        """What a shock at each step adds to a series' total: its own shock, and the leader's."""
        own, leaders = np.zeros((2, *self._mean_params[0].shape))
        own[:, 0] = leaders[self.leader or 0, 0] = 1
        echoes = self._carried(own, horizon - 1, led=False), self._carried(leaders, horizon - 1)
        by_own, by_leader = (np.pad(e, ((0, 0), (1, 0))).cumsum(axis=1)[:, ::-1] for e in echoes)
        by_leader[self.leader or 0] = 0
        return 1 + by_own, by_leader

    def momentum(self, origin: int, horizon: int) -> Floats:
        """Each series' expected total over the horizon, from its last moves and with no drift."""
        known, order = self.n_fitted + origin, max(self._order, 1)
        lags = self._less_drift[:, known - order : known][:, ::-1]
        return self._carried(lags, horizon).sum(axis=1)

    @cached_property
    def _less_drift(self) -> Floats:
        moves = np.array([margin.moves.to_numpy() for margin in self.margins])
        return moves - moves[:, : self.n_fitted].mean(axis=1, keepdims=True)

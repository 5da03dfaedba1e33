"""From shocks to returns. On a path, each step draws one whole row, and runs the filters on."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from copasym_core.arrays import Floats, Ints
from copasym_core.kernels.compiled import kernel, thread_map

# Paths that are run together. Their state then stays in the processor's cache.
_BATCH = 4096
# Only a wrong price gives a larger log return, and single precision would overflow on it.
_LARGEST_LOG = 20.0
# Within this reach, Taylor's terms give expm1 in single precision many times as fast as NumPy.
_TERMS, _REACH = np.array([1 / math.factorial(k) for k in range(7, 0, -1)]), 0.3


@dataclass(frozen=True, eq=False)
class Start:
    """Where the paths set out from. Arrays have a row for each series."""

    variance: Floats
    ceiling: Floats
    variance_params: Floats
    # What a shock at each step adds to the total: the series' own, and the leader's.
    by_own: Floats
    by_leader: Floats
    leader: int | None
    momentum: Floats


def simple_returns(shocks: Floats, mean: Floats, volatility: Floats) -> Floats:
    """One period's, in the precision of the shocks, which are series × rows."""
    if shocks.dtype == np.float64:
        return np.expm1(np.minimum(mean[:, None] + volatility[:, None] * shocks, _LARGEST_LOG))
    parts = shocks, mean, volatility, _TERMS
    return _expm1(*(np.ascontiguousarray(part, shocks.dtype) for part in parts))


@partial(kernel, fastmath={"contract"})
def _expm1(shocks: Floats, mean: Floats, volatility: Floats, terms: Floats) -> Floats:
    returns = np.empty_like(shocks)
    a, b, c, d, e, f, g = terms
    for series in range(len(shocks)):
        drawn, out = shocks[series], returns[series]
        centre, scale, far = mean[series], volatility[series], 0
        for row in range(len(drawn)):
            x = centre + scale * drawn[row]
            out[row] = ((((((a * x + b) * x + c) * x + d) * x + e) * x + f) * x + g) * x
            far |= abs(x) > _REACH
        for row in range(len(drawn) if far else 0):
            x = centre + scale * drawn[row]
            if abs(x) > _REACH:
                out[row] = np.expm1(min(x, _LARGEST_LOG))
    return returns


def balanced_draws(rows: int, n_paths: int, horizon: int, rng: np.random.Generator) -> Ints:
    """Steps × at least `n_paths` row numbers, with every row equally often at each step."""
    each = np.tile(np.arange(rows, dtype=np.uint32), (horizon, -(-n_paths // rows)))
    return rng.permuted(each, axis=1, out=each)


def path_returns(start: Start, shocks: Floats, scales: Floats, draws: Ints) -> Floats:
    """Series × paths of simple returns, bought and held.

    `shocks` is series × rows, and `draws` is steps × paths of its row numbers. A row's scale
    stretches the moves that it causes, and not the volatility that follows them.
    """
    totals: Any = np.empty((len(shocks), draws.shape[1]), np.float32)
    state = np.column_stack((start.variance, start.ceiling, start.variance_params, start.momentum))
    given = [np.ascontiguousarray(part, np.float32) for part in (shocks, scales, state)]
    given += [np.ascontiguousarray(part, np.float32) for part in (start.by_own, start.by_leader)]
    leader = -1 if start.leader is None else start.leader

    def run(first: int) -> None:
        batch = np.ascontiguousarray(draws[:, first : first + _BATCH])
        logs = _log_returns(batch, leader, *given)
        np.minimum(logs, _LARGEST_LOG, out=logs)
        np.subtract(np.exp(logs, out=logs), 1, out=totals[:, first : first + _BATCH])

    firsts = range(0, draws.shape[1], _BATCH)
    # Starting threads costs more than a backtest's few batches take. It has threads of its own.
    if len(firsts) > 4:
        thread_map(run, firsts)
    else:
        for first in firsts:
            run(first)
    return totals


@partial(kernel, fastmath=True)
def _log_returns(
    draws: Ints,
    leader: int,
    shocks: Floats,
    scales: Floats,
    state: Floats,
    by_own: Floats,
    by_leader: Floats,
) -> Any:
    steps, paths = draws.shape
    totals = np.empty((len(shocks), paths), np.float32)
    stretch, led = np.empty((steps, paths), np.float32), np.zeros((steps, paths), np.float32)
    variance, drawn = np.empty(paths, np.float32), np.empty(paths, np.float32)
    for step in range(steps):
        for path in range(paths):
            stretch[step, path] = scales[draws[step, path]]
    for turn in range(len(shocks)):
        # The leader goes first, since the others need its moves.
        j = (turn + max(leader, 0)) % len(shocks)
        ceiling, omega, alpha, gamma, beta = state[j, 1:6]
        total, column = totals[j], shocks[j]
        variance[:], total[:] = state[j, 0], state[j, 6]
        for step in range(steps):
            rows, scale, leaders = draws[step], stretch[step], led[step]
            own, follows = by_own[j, step], by_leader[j, step]
            for path in range(paths):
                drawn[path] = column[rows[path]]
            if j == leader:
                for path in range(paths):
                    leaders[path] = np.sqrt(variance[path]) * drawn[path] * scale[path]
            for path in range(paths):
                shock = np.sqrt(variance[path]) * drawn[path]
                fall = min(shock, np.float32(0))
                total[path] += own * shock * scale[path] + follows * leaders[path]
                news = alpha * shock * shock + gamma * fall * fall
                variance[path] = min(omega + news + beta * variance[path], ceiling)
    return totals

"""The two mixture fits behind one likelihood ratio, compiled: a test repeats them 200 times."""

import math

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.kernels.compiled import kernel

# The families' own search limits; Clayton's derivatives lose their digits below 1e-4.
GUMBEL_LIMITS, CLAYTON_LIMITS = (1.0, 50.0), (1e-4, 100.0)


def prepare(u: Floats, v: Floats) -> Floats:
    """For the base copula and its reflection: the larger and smaller −log, and their logs."""
    x, y = -np.log([u, 1 - u]), -np.log([v, 1 - v])
    high, low = np.maximum(x, y), np.minimum(x, y)
    return np.stack((high, low, np.log(high), np.log(low)), axis=1)


@kernel
def _component(gumbel: bool, data: Floats, theta: float, out: Floats) -> None:
    """Each row's density, and the first two derivatives of its logarithm in θ."""
    r = 1 / theta
    for i in range(data.shape[1]):
        x, y = data[0, i], data[1, i]
        if gumbel:
            # L = log(x^θ + y^θ), g = L/θ and w = eᵍ.
            lx, gap = data[2, i], data[3, i] - data[2, i]
            e = math.exp(theta * gap)
            share = e / (1 + e)
            big = theta * lx + math.log(1 + e)
            big1, big2 = lx + gap * share, gap * gap * share * (1 - share)
            g = big * r
            g1 = (big1 - g) * r
            g2 = (big2 - 2 * g1) * r
            w = math.exp(g)
            w1, w2, q = w * g1, w * (g1 * g1 + g2), w + theta - 1
            logs = 2 * lx + gap
            density = q * math.exp(x + y - w + (theta - 1) * logs + g - 2 * big)
            first = logs - w1 + g1 - 2 * big1 + (w1 + 1) / q
            second = g2 - w2 - 2 * big2 + w2 / q - ((w1 + 1) / q) ** 2
        else:
            # L = log(e^θx + e^θy − 1).
            e = math.exp(theta * (y - x))
            total = 1 + e - math.exp(-theta * x)
            big = theta * x + math.log(total)
            big1 = (x + y * e) / total
            big2 = (x * x + y * y * e) / total - big1 * big1
            density = (1 + theta) * math.exp((1 + theta) * (x + y) - (2 + r) * big)
            first = 1 / (1 + theta) + x + y + big * r * r - (2 + r) * big1
            second = 2 * r * r * (big1 - big * r) - (2 + r) * big2 - 1 / (1 + theta) ** 2
        out[0, i], out[1, i], out[2, i] = max(density, 1e-300), first, second


@kernel
def _loglik(weight: float, a: Floats, b: Floats) -> float:
    """One logarithm for every few rows: they cost more than all the rest."""
    total, product = 0.0, 1.0
    for i in range(len(a)):
        density = weight * a[i] + (1 - weight) * b[i]
        if density < 1e-100 or not 1e-100 < product < 1e100:
            total += math.log(product)
            product = 1.0
        product *= density
    return total + math.log(product)


@kernel
def _evaluate(gumbel: bool, data: Floats, point: Floats, parts: Floats) -> float:
    _component(gumbel, data[0], point[1], parts[0])
    _component(gumbel, data[1], point[2], parts[1])
    return _loglik(point[0], parts[0, 0], parts[1, 0])


@kernel
def _derivatives(weight: float, parts: Floats) -> tuple[float, ...]:
    """The gradient in (weight, θ₁, θ₂), then minus the Hessian's upper triangle by rows."""
    g0 = g1 = g2 = h00 = h01 = h02 = h11 = h12 = h22 = 0.0
    for i in range(parts.shape[2]):
        scale = 1 / max(weight * parts[0, 0, i] + (1 - weight) * parts[1, 0, i], 1e-100)
        a, b = parts[0, 0, i] * scale, parts[1, 0, i] * scale
        da, db = parts[0, 1, i], parts[1, 1, i]
        s0, s1, s2 = a - b, weight * a * da, (1 - weight) * b * db
        g0, g1, g2 = g0 + s0, g1 + s1, g2 + s2
        h00 += s0 * s0
        h01 += s0 * s1 - a * da
        h02 += s0 * s2 + b * db
        h11 += s1 * s1 - weight * a * (da * da + parts[0, 2, i])
        h12 += s1 * s2
        h22 += s2 * s2 - (1 - weight) * b * (db * db + parts[1, 2, i])
    return g0, g1, g2, h00, h01, h02, h11, h12, h22


@kernel
def _newton_step(
    d: tuple[float, ...], point: Floats, low: float, high: float, damping: float
) -> Floats:
    """A damped step that leaves alone whatever presses on a limit. NaN where it is not uphill."""
    held0 = (point[0] <= 0 and d[0] <= 0) or (point[0] >= 1 and d[0] >= 0)
    held1 = (point[1] <= low and d[1] <= 0) or (point[1] >= high and d[1] >= 0)
    held2 = (point[2] <= low and d[2] <= 0) or (point[2] >= high and d[2] >= 0)
    f0, f1, f2 = 1.0 - held0, 1.0 - held1, 1.0 - held2
    # Solved by LDLᵀ, whose pivots are all positive exactly when the matrix is definite.
    p0 = 1.0 if held0 else d[3] + damping * (abs(d[3]) + 1e-3)
    l1, l2 = f0 * f1 * d[4] / p0, f0 * f2 * d[5] / p0
    p1 = 1.0 if held1 else d[6] + damping * (abs(d[6]) + 1e-3) - l1 * l1 * p0
    l3 = (f1 * f2 * d[7] - l1 * l2 * p0) / p1
    p2 = 1.0 if held2 else d[8] + damping * (abs(d[8]) + 1e-3) - l2 * l2 * p0 - l3 * l3 * p1
    step = np.full(3, np.nan)
    if min(p0, p1, p2) > 0:
        z0 = f0 * d[0]
        z1 = f1 * d[1] - l1 * z0
        step[2] = (f2 * d[2] - l2 * z0 - l3 * z1) / p2
        step[1] = z1 / p1 - l3 * step[2]
        step[0] = z0 / p0 - l1 * step[1] - l2 * step[2]
    return step


@kernel
def _climb(gumbel: bool, data: Floats, point: Floats, symmetric: bool) -> float:
    """Levenberg-Marquardt from `point`, which is left at the maximum."""
    low, high = GUMBEL_LIMITS if gumbel else CLAYTON_LIMITS
    parts, trial = np.empty((2, 3, data.shape[2])), np.empty(3)
    best = _evaluate(gumbel, data, point, parts)
    d = _derivatives(point[0], parts)
    damping = 1e-6
    for _ in range(300):
        if symmetric:
            curvature = abs(d[6] + 2 * d[7] + d[8]) + 1e-9
            step = np.full(3, (d[1] + d[2]) / (curvature * (1 + damping)))
            step[0] = 0.0
        else:
            step = _newton_step(d, point, low, high, damping)
        value = -np.inf
        if not math.isnan(step[0]):
            trial[0] = min(max(point[0] + step[0], 0.0), 1.0)
            for k in (1, 2):
                trial[k] = min(max(point[k] + step[k], low, point[k] / 4), high, 2 * point[k] + 1)
            promised = d[0] * (trial[0] - point[0])
            promised += d[1] * (trial[1] - point[1]) + d[2] * (trial[2] - point[2])
            if abs(promised) < 1e-7:
                break
            value = _evaluate(gumbel, data, trial, parts)
        if value > best:
            best = value
            for k in range(3):
                point[k] = trial[k]
            d = _derivatives(point[0], parts)
            damping /= 5
        else:
            damping = max(4 * damping, 0.02)
    return best


@kernel
def fit_both(gumbel: bool, data: Floats, start: float) -> tuple[float, float, Floats]:
    """2·LR, the symmetric θ, and the free (weight, θ₁, θ₂), from a start for the symmetric θ."""
    best = np.full(3, start)
    best[0] = 0.5
    restricted = _climb(gumbel, data, best, True)
    theta = best[1]
    highest = _climb(gumbel, data, best, False)

    # The likelihood has several modes. Scan Kendall's τ of both parts, and climb from the best
    # point with a light first part and the best with a heavy one.
    low, high = GUMBEL_LIMITS if gumbel else CLAYTON_LIMITS
    tau = 1 - 1 / theta if gumbel else theta / (theta + 2)
    moves = (-0.95, -0.5, -0.2, 0.0, 0.12, 0.3, 0.55, 0.8)
    thetas, table = np.empty(len(moves)), np.empty((2, len(moves), 3, data.shape[2]))
    for k in range(len(moves)):
        t = tau + moves[k] * (tau if moves[k] < 0 else 1 - tau)
        thetas[k] = min(max(1 / (1 - t) if gumbel else 2 * t / (1 - t), low), high)
        _component(gumbel, data[0], thetas[k], table[0, k])
        _component(gumbel, data[1], thetas[k], table[1, k])
    for weights in ((0.03, 0.15, 0.35), (0.97, 0.85, 0.65)):
        point, top = best.copy(), -np.inf
        for weight in weights:
            for j in range(len(moves)):
                for k in range(len(moves)):
                    value = _loglik(weight, table[0, j, 0], table[1, k, 0])
                    if value > top:
                        top, point[0], point[1], point[2] = value, weight, thetas[j], thetas[k]
        value = _climb(gumbel, data, point, False)
        if value > highest:
            highest, best = value, point
    return 2 * (highest - restricted), theta, best

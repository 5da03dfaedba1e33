"""The two mixture fits behind one likelihood ratio, compiled: a test repeats them 200 times.

A `point` is (weight, θ₁, θ₂). In the names of derivatives, those three are w, a and b.
"""

import math

import numpy as np

from copasym_core.arrays import Bools, Floats
from copasym_core.kernels.compiled import kernel

# The families' own search limits; Clayton's derivatives lose their digits below 1e-4.
GUMBEL_LIMITS, CLAYTON_LIMITS = (1.0, 50.0), (1e-4, 100.0)


def prepare(u: Floats, v: Floats) -> Floats:
    """For the base copula and its reflection: the larger and smaller −log, and their logs."""
    x, y = -np.log([u, 1 - u]), -np.log([v, 1 - v])
    high, low = np.maximum(x, y), np.minimum(x, y)
    return np.stack((high, low, np.log(high), np.log(low)), axis=1)


@kernel
def _gumbel(data: Floats, theta: float, out: Floats) -> None:
    """With x ≥ y, s = log(x^θ + y^θ), g = s/θ and w = eᵍ. A 1 or 2 marks a derivative in θ."""
    inverse = 1 / theta
    for i in range(data.shape[1]):
        x, y, log_x, log_ratio = data[0, i], data[1, i], data[2, i], data[3, i] - data[2, i]
        power = math.exp(theta * log_ratio)
        share = power / (1 + power)
        s = theta * log_x + math.log(1 + power)
        s1, s2 = log_x + log_ratio * share, log_ratio * log_ratio * share * (1 - share)
        g = s * inverse
        g1 = (s1 - g) * inverse
        g2 = (s2 - 2 * g1) * inverse
        w = math.exp(g)
        w1, w2 = w * g1, w * (g1 * g1 + g2)
        factor, log_xy = w + theta - 1, 2 * log_x + log_ratio
        out[0, i] = max(factor * math.exp(x + y - w + (theta - 1) * log_xy + g - 2 * s), 1e-300)
        out[1, i] = log_xy - w1 + g1 - 2 * s1 + (w1 + 1) / factor
        out[2, i] = g2 - w2 - 2 * s2 + w2 / factor - ((w1 + 1) / factor) ** 2


@kernel
def _clayton(data: Floats, theta: float, out: Floats) -> None:
    """With x ≥ y, s = log(e^θx + e^θy − 1) and r = 1/θ. A 1 or 2 marks a derivative in θ."""
    r = 1 / theta
    for i in range(data.shape[1]):
        x, y = data[0, i], data[1, i]
        power = math.exp(theta * (y - x))
        total = 1 + power - math.exp(-theta * x)
        s = theta * x + math.log(total)
        s1 = (x + y * power) / total
        s2 = (x * x + y * y * power) / total - s1 * s1
        out[0, i] = max((1 + theta) * math.exp((1 + theta) * (x + y) - (2 + r) * s), 1e-300)
        out[1, i] = 1 / (1 + theta) + x + y + s * r * r - (2 + r) * s1
        out[2, i] = 2 * r * r * (s1 - s * r) - (2 + r) * s2 - 1 / (1 + theta) ** 2


@kernel
def _component(gumbel: bool, data: Floats, theta: float, out: Floats) -> None:
    """Fill `out` with each row's density, and the first two derivatives of its log in θ."""
    if gumbel:
        _gumbel(data, theta, out)
    else:
        _clayton(data, theta, out)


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
def _derivatives(weight: float, parts: Floats) -> tuple[Floats, Floats]:
    """The gradient of the log likelihood, and minus its Hessian."""
    by_w = by_a = by_b = ww = wa = wb = aa = ab = bb = 0.0
    for i in range(parts.shape[2]):
        scale = 1 / max(weight * parts[0, 0, i] + (1 - weight) * parts[1, 0, i], 1e-100)
        # Each part's density over the mixture's, and the derivatives of its logarithm.
        a, a1, a2 = parts[0, 0, i] * scale, parts[0, 1, i], parts[0, 2, i]
        b, b1, b2 = parts[1, 0, i] * scale, parts[1, 1, i], parts[1, 2, i]
        score_w, score_a, score_b = a - b, weight * a * a1, (1 - weight) * b * b1
        by_w, by_a, by_b = by_w + score_w, by_a + score_a, by_b + score_b
        ww += score_w * score_w
        wa += score_w * score_a - a * a1
        wb += score_w * score_b + b * b1
        aa += score_a * score_a - weight * a * (a1 * a1 + a2)
        ab += score_a * score_b
        bb += score_b * score_b - (1 - weight) * b * (b1 * b1 + b2)
    return np.array((by_w, by_a, by_b)), np.array(((ww, wa, wb), (wa, aa, ab), (wb, ab, bb)))


@kernel
def _newton_step(gradient: Floats, curvature: Floats, held: Bools, damping: float) -> Floats:
    """A damped step in all that is not `held`. NaN where it would not be uphill."""
    step, matrix = gradient.copy(), curvature.copy()
    for k in range(3):
        matrix[k, k] += damping * (abs(matrix[k, k]) + 1e-3)
        if held[k]:
            matrix[k, :] = matrix[:, k] = step[k] = 0.0
            matrix[k, k] = 1.0
    # Gauss-Jordan, whose pivots are all positive exactly when the matrix is definite.
    for k in range(3):
        if not matrix[k, k] > 0:
            return np.full(3, np.nan)
        for row in ((k + 1) % 3, (k + 2) % 3):
            factor = matrix[row, k] / matrix[k, k]
            step[row] -= factor * step[k]
            for column in range(3):
                matrix[row, column] -= factor * matrix[k, column]
    return np.array([step[k] / matrix[k, k] for k in range(3)])


@kernel
def _local_search(gumbel: bool, data: Floats, point: Floats, symmetric: bool) -> float:
    """Levenberg-Marquardt from `point`, which is left at the maximum."""
    low, high = GUMBEL_LIMITS if gumbel else CLAYTON_LIMITS
    lows, highs = (0.0, low, low), (1.0, high, high)
    parts, trial, held = np.empty((2, 3, data.shape[2])), np.empty(3), np.empty(3, np.bool_)
    best = _evaluate(gumbel, data, point, parts)
    gradient, curvature = _derivatives(point[0], parts)
    damping = 1e-6
    for _ in range(300):
        if symmetric:
            # Both θ move together, and the weight stays.
            bend = abs(curvature[1, 1] + 2 * curvature[1, 2] + curvature[2, 2]) + 1e-9
            move = (gradient[1] + gradient[2]) / (bend * (1 + damping))
            step = np.array((0.0, move, move))
        else:
            for k in range(3):
                held[k] = point[k] >= highs[k] if gradient[k] > 0 else point[k] <= lows[k]
            step = _newton_step(gradient, curvature, held, damping)
        value = -np.inf
        if not math.isnan(step[1]):
            trial[0] = min(max(point[0] + step[0], 0.0), 1.0)
            promised_gain = gradient[0] * (trial[0] - point[0])
            # A θ may shrink to a quarter, or about double, in one step.
            for k in (1, 2):
                trial[k] = min(max(point[k] + step[k], low, point[k] / 4), high, 2 * point[k] + 1)
                promised_gain += gradient[k] * (trial[k] - point[k])
            if abs(promised_gain) < 1e-7:
                break
            value = _evaluate(gumbel, data, trial, parts)
        if value > best:
            best, damping = value, damping / 5
            point[0], point[1], point[2] = trial
            gradient, curvature = _derivatives(point[0], parts)
        else:
            damping = max(4 * damping, 0.02)
    return best


@kernel
def fit_both(gumbel: bool, data: Floats, start: float) -> tuple[float, float, Floats]:
    """2·LR, the symmetric θ, and the free (weight, θ₁, θ₂), from a start for the symmetric θ."""
    best = np.full(3, start)
    best[0] = 0.5
    restricted = _local_search(gumbel, data, best, True)
    theta = best[1]
    highest = _local_search(gumbel, data, best, False)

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
        value = _local_search(gumbel, data, point, False)
        if value > highest:
            highest, best = value, point
    return 2 * (highest - restricted), theta, best

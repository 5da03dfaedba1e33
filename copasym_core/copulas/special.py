"""Special functions that SciPy lacks, or has only by simulation or with overflow."""

import math
from functools import cache

import numpy as np
from scipy import special

from copasym_core.arrays import Floats


def student_logpdf(x: Floats, nu: float) -> Floats:
    # poch keeps its digits at large ν, where a difference of log-gammas does not.
    constant = math.log(special.poch(nu / 2, 0.5) / math.sqrt(nu * math.pi))
    return constant - (nu + 1) / 2 * np.log1p(x * x / nu)


def student_logcdf(x: Floats, nu: float) -> Floats:
    values = special.stdtr(nu, x)
    lost = values < 1e-290
    logs = np.log(np.where(lost, 1.0, values))
    if lost.any():
        # Mills' ratio takes over where the probability underflows.
        far = x[lost]
        logs[lost] = student_logpdf(far, nu) + np.log((nu + far * far) / ((nu + 1) * -far))
    return logs


def quadratic_form(x: Floats, y: Floats, rho: float) -> Floats:
    """(x, y) Ω⁻¹ (x, y)ᵀ as a sum of squares, which stays exact as |ρ| nears 1."""
    return (x + y) ** 2 / (2 * (1 + rho)) + (x - y) ** 2 / (2 * (1 - rho))


def bivariate_student_logpdf(form: Floats, rho: float, nu: float) -> Floats:
    return -math.log(2 * math.pi * math.sqrt(1 - rho * rho)) - (nu + 2) / 2 * np.log1p(form / nu)


@cache
def _legendre(nodes: int) -> tuple[Floats, Floats]:
    points, weights = np.polynomial.legendre.leggauss(nodes)
    return (points + 1) / 2, weights / 2


def bivariate_student_cdf(x: Floats, y: Floats, rho: float, nu: float, nodes: int = 96) -> Floats:
    """For any real ν, or infinite ν for the normal law, with small relative error in the tails.

    Integrates the derivative in the correlation up from −1 (Genz 2004), so that every term is
    positive. The variable is s = √((1 + r)/(1 − r)), with nodes crowded near zero, where the
    integrand has a step as narrow as |x + y|.
    """
    points, weights = _legendre(nodes)
    s = math.sqrt((1 + rho) / (1 - rho)) * points**5
    weights = weights * 5 * s / (math.pi * points * (1 + s * s))
    factors = np.stack((1 + s**-2, 1 + s * s)) / 4
    squares = np.column_stack(((x + y) ** 2, (x - y) ** 2))
    total = np.empty(len(x))
    # In blocks that stay in the processor's cache.
    for start in range(0, len(x), 512):
        rows = slice(start, start + 512)
        if math.isinf(nu):
            exponent = squares[rows] @ (-factors / 2)
        else:
            exponent = np.log1p(squares[rows] @ (factors / nu))
            exponent *= -nu / 2
        # exp is slow where it underflows.
        total[rows] = np.exp(np.maximum(exponent, -700, out=exponent), out=exponent) @ weights
    overlap = x + y > 0
    ends = np.stack((np.minimum(x, y)[overlap], -np.maximum(x, y)[overlap]))
    high, low = special.ndtr(ends) if math.isinf(nu) else special.stdtr(nu, ends)
    total[overlap] += high - low
    return total


def log_scaled_bessel(order: float, z: Floats) -> Floats:
    """log(eᶻ · zᵒ · Kₒ(z) / (2ᵒ⁻¹ Γ(o))), which is 0 at z = 0 and finite at any order."""
    if order >= 15:
        return _debye(order, z) - _debye(order, np.zeros(1))
    bounded = np.clip(z, 1e-12, 1e8)
    values = np.log(special.kve(order, bounded)) + order * np.log(bounded / 2)
    # Beyond 1e8 the library gives up, and the function is a pure power.
    growth = (order - 0.5) * np.log(np.maximum(z, 1e8) / 1e8)
    return values + math.log(2) - math.lgamma(order) + growth


# Debye's polynomials uₖ(p)/pᵏ, in powers of p² from the highest (DLMF 10.41.10).
_DEBYE = (
    np.array([-5, 3]) / 24,
    np.array([385, -462, 81]) / 1152,
    np.array([-425425, 765765, -369603, 30375]) / 414720,
    np.array([185910725, -446185740, 349922430, -94121676, 4465125]) / 39813120,
)


def _debye(order: float, z: Floats) -> Floats:
    ratio = z / order
    root = np.sqrt(1 + ratio * ratio)
    # root − 1, without cancellation.
    excess = ratio * ratio / (root + 1)
    p = 1 / root
    series = np.zeros_like(z)
    for coefficients in reversed(_DEBYE):
        series = (series + np.polyval(coefficients, p * p)) * (-p / order)
    main = (ratio + excess) / (ratio + root) + np.log1p(excess / 2)
    return order * main - np.log(root) / 2 + np.log1p(series)

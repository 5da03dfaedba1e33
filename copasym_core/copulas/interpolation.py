"""A slow but smooth function at thousands of rows, from its values at a few nodes.

A fit calls its likelihood hundreds of times, and special functions are most of each call.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev
from scipy import fft, sparse, special

from copasym_core.arrays import Floats

# Nodes along each axis at the first try, and how small the last coefficients must be.
_FIRST_SIZE, _TOLERANCE = 18, 1e-7
# With fewer rows, the special functions cost less than the polynomial.
_FEWEST_ROWS = 1500
_LARGEST_SIZE = 48
_BLOCK = 8192
# The spacing of a LogitGrid, and the nodes that a row reads, counted from the one below it.
_SPACING, _NEIGHBOURS = 0.1, np.arange(-2, 4)


def interpolated(function: Callable[..., Floats], *columns: Floats) -> Floats:
    """`function` of one or two columns, through Chebyshev polynomials over their range.

    Where no polynomial is close enough, or none would save work, every row is evaluated.
    """
    n = len(columns[0])
    if n < _FEWEST_ROWS:
        return function(*columns)
    points = np.stack(columns)
    low, high = points.min(axis=1, keepdims=True), points.max(axis=1, keepdims=True)
    centre, radius = (low + high) / 2, np.maximum((high - low) / 2, 1e-9)
    size = _FIRST_SIZE
    while size <= _LARGEST_SIZE and 3 * size ** len(columns) < n:
        terms = _coefficients(function, centre + radius * chebyshev.chebpts1(size)[::-1])
        last = max(np.abs(terms[-2:]).max(), np.abs(terms.T[-2:]).max())
        if last < _TOLERANCE:
            blocks = np.array_split((points - centre) / radius, 1 + n // _BLOCK, axis=1)
            return np.concatenate([_polynomial(terms, block) for block in blocks])
        if not last < 0.1:
            break
        # Coefficients fall geometrically, which says how many more are needed.
        size = 2 + math.ceil(size * math.log(_TOLERANCE) / math.log(last))
    return function(*columns)


def _coefficients(function: Callable[..., Floats], nodes: Floats) -> Floats:
    """At Chebyshev's nodes, a cosine transform gives the coefficients, the constant one doubled."""
    grid = np.meshgrid(*nodes, indexing="ij")
    values = function(*(axis.ravel() for axis in grid)).reshape(grid[0].shape)
    terms = fft.dctn(values) / values.size
    terms[0] /= 2
    if terms.ndim == 2:
        terms[:, 0] /= 2
    return terms


def _polynomial(terms: Floats, points: Floats) -> Floats:
    # Built in place: NumPy's chebvander takes three times as long.
    basis, twice = np.empty((len(terms), *points.shape)), 2 * points
    basis[0], basis[1] = 1, points
    for degree in range(2, len(terms)):
        np.multiply(twice, basis[degree - 1], out=basis[degree])
        basis[degree] -= basis[degree - 2]
    first = terms.T @ basis[:, 0]
    return first if terms.ndim == 1 else np.einsum("kn,kn->n", first, basis[:, 1])


class LogitGrid:
    """An even grid in log(u / (1 − u)), from which the same rows are read again and again.

    `weights @ f(logits)` is f at each row, by the quintic through its six nearest nodes.
    """

    def __init__(self, u: Floats) -> None:
        below, offset = np.divmod(special.logit(u) / _SPACING, 1)
        nodes = below.astype(np.intp)[:, None] + _NEIGHBOURS
        self.logits = _SPACING * np.arange(nodes.min(), nodes.max() + 1)
        size = len(_NEIGHBOURS)
        lagrange = np.vander(offset, size) @ np.linalg.inv(np.vander(_NEIGHBOURS, size))
        row_starts = size * np.arange(len(u) + 1)
        self.weights = sparse.csr_array(
            (lagrange.ravel(), (nodes - nodes.min()).ravel(), row_starts)
        )

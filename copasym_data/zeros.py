"""Which zeros stand for missing values, as before a listing, after one or on a holiday."""

import numpy as np

from copasym_data.arrays import Bools, Floats

# A rate reaches zero by a step of its usual size, or a few times that at an emergency cut.
_JUMP = 8
# How many steps beside a zero show what is usual there, and the fewest that show anything.
_NEARBY, _FEWEST = 20, 9
# No traded price stands still for a month.
_LONG_RUN = 20


def missing_zeros(values: Floats, priced: bool = False) -> Bools:
    """A zero is missing where the series could not have got there by its own moves.

    Parameters
    ----------
    values : array
        Finite, in time order.
    priced : bool
        Whether the series is known to be a price, which is never zero.

    Returns
    -------
    array of bool
    """
    zero = values == 0
    if not zero.any() or (~zero).sum() <= _FEWEST:
        return np.zeros_like(zero)
    if np.mean(values[~zero] < 0) > 0.2 and not priced:
        return _padding(values)
    return zero & (priced or _jumps_to_zero(values))


def _jumps_to_zero(values: Floats) -> bool:
    """Judged by the steps nearby, since a share that has fallen takes small ones."""
    steps, at_zero = np.abs(np.diff(values)), values == 0
    own = np.flatnonzero((steps > 0) & ~at_zero[1:] & ~at_zero[:-1])
    if len(own) < _FEWEST:
        return False
    edges = np.flatnonzero(np.diff(at_zero))
    nearby = np.searchsorted(own, edges)[:, None] + np.arange(_NEARBY) - _NEARBY // 2
    usual = np.median(steps[own[nearby.clip(0, len(own) - 1)]], axis=1)
    return bool(np.median(steps[edges] / usual) > _JUMP)


def _padding(values: Floats) -> Bools:
    """A return can be zero on any day, but not for weeks at the start or end of its column."""
    moving = np.flatnonzero(values)
    first, stop = moving[0], moving[-1] + 1
    missing = np.zeros(len(values), dtype=bool)
    # A spread may rest at zero. It stays near its last value, as no return does.
    persistent = np.abs(np.diff(values[moving])).mean() < 0.9 * np.abs(values[moving]).mean()
    if len(moving) > (stop - first) / 2 and not persistent:
        missing[:first] = first >= _LONG_RUN
        missing[stop:] = len(values) - stop >= _LONG_RUN
    return missing

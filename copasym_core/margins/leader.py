"""A market that closes later leads the others by a row, since they catch up when they next open."""

import numpy as np
import scipy

from copasym_core.arrays import Floats

# Long samples make even the faint echoes between stocks of one exchange significant.
_LEAST_CORRELATION = 0.1


def find_leader(moves: Floats) -> tuple[int, int] | None:
    """Of rows × series, the column that clearly leads the others, and its closest follower."""
    n, series = moves.shape
    ranks = scipy.stats.rankdata(moves, axis=0) - (n + 1) / 2
    ranks /= np.maximum(np.linalg.norm(ranks, axis=0), 1e-9)
    lagged = ranks[:-1].T @ ranks[1:]
    own = lagged.diagonal()
    leader = int((np.square(lagged).sum(axis=1) - own**2).argmax())
    # What is left once each follower's own last move is allowed for.
    together = ranks[:, leader] @ ranks
    spread = np.sqrt(np.maximum((1 - together**2) * (1 - own**2), 1e-3))
    partial = (lagged[leader] - together * own) / spread
    strength = np.minimum(np.abs(partial), np.abs(lagged[leader]))
    strength[leader] = 0
    # The largest of so many correlations reaches 2 √(log series) standard errors by chance.
    chance = (2 + 2 * np.sqrt(np.log(series))) / np.sqrt(n)
    clear = strength.max() > max(_LEAST_CORRELATION, chance)
    return (leader, int(strength.argmax())) if clear else None

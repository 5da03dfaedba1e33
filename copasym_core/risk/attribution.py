"""Where a portfolio's risk comes from. Returns are rows × series, and losses are positive."""

import numpy as np
import pandas as pd

from copasym_core.arrays import Floats
from copasym_core.inference.resampling import Seed
from copasym_core.risk.shortfall import tail_weights
from copasym_core.risk.twin import RESAMPLES, half_samples, mirror_images

STRESS_SHARE = 0.05


def shortfall_shares(returns: Floats, weights: Floats, level: float) -> pd.DataFrame:
    """Each holding's mean loss in the portfolio's tail (Euler shares). The columns add up."""
    observed = -returns * weights
    twin = np.vstack((observed, -mirror_images(returns) * weights))
    es, es_twin = (tail_weights(parts.sum(axis=1), level) @ parts for parts in (observed, twin))
    return pd.DataFrame(
        {"es": es, "es_symmetric": es_twin, "effect": (es - es_twin) / es_twin.sum()}
    )


def stress_losses(returns: Floats, weights: Floats, series: int, rng: Seed) -> pd.DataFrame:
    """The mean loss with one series in its worst or best 5%, and the error of the twin's gap."""
    losses, moves = -returns @ weights, returns[:, series]

    def means(rows: np.ndarray, mirrored: Floats) -> tuple[Floats, Floats]:
        sides = np.array([tail_weights(sign * moves[rows], 1 - STRESS_SHARE) for sign in (-1, 1)])
        # The mirror images of the series' best rows are among the twin's worst.
        return sides @ losses[rows], (sides @ losses[rows] + sides[::-1] @ mirrored) / 2

    observed, twin = means(np.arange(len(losses)), -mirror_images(returns) @ weights)
    gaps = [np.subtract(*means(*half)) for half in half_samples(returns, weights, RESAMPLES, rng)]
    columns = {"observed": observed, "symmetric": twin, "stderr": np.std(gaps, axis=0)}
    return pd.DataFrame(columns, ["worst", "best"])

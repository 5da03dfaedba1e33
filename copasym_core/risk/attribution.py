"""Where a portfolio's risk comes from. Losses are positive."""

import numpy as np
import pandas as pd

from copasym_core.arrays import Floats, Ints
from copasym_core.inference.resampling import Seed
from copasym_core.risk.scenarios import Scenarios
from copasym_core.risk.shortfall import tail_weights
from copasym_core.risk.twin import RESAMPLES, half_samples, mirror_images

STRESS_SHARE = 0.05


def shortfall_shares(
    observed: Scenarios, twin: Scenarios, amounts: Floats, level: float
) -> pd.DataFrame:
    """Each holding's mean loss in the portfolio's tail (Euler shares). The columns add up."""
    es, es_twin = (scenarios.contributions(amounts, level) for scenarios in (observed, twin))
    return pd.DataFrame(
        {"es": es, "es_symmetric": es_twin, "effect": (es - es_twin) / es_twin.sum()}
    )


def stress_losses(scenarios: Scenarios, amounts: Floats, series: int, rng: Seed) -> pd.DataFrame:
    """The mean loss with one series in its worst or best 5%, and the error of the twin's gap."""
    returns, losses = scenarios.returns.T, scenarios.losses(amounts)
    moves = returns[:, series]

    def means(rows: Ints, mirrored: Floats) -> tuple[Floats, Floats]:
        sides = np.array([tail_weights(sign * moves[rows], 1 - STRESS_SHARE) for sign in (-1, 1)])
        mirrored = scenarios.stretched(mirrored, amounts, rows)
        # The mirror images of the series' best rows are among the twin's worst.
        return sides @ losses[rows], (sides @ losses[rows] + sides[::-1] @ mirrored) / 2

    observed, twin = means(np.arange(len(losses)), -mirror_images(returns) @ amounts)
    gaps = [np.subtract(*means(*half)) for half in half_samples(returns, amounts, RESAMPLES, rng)]
    columns = {"observed": observed, "symmetric": twin, "stderr": np.std(gaps, axis=0)}
    return pd.DataFrame(columns, ["worst", "best"])

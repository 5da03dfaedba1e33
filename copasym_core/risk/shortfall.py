"""Value at risk and expected shortfall of scenarios, whatever their source."""

import math
from numbers import Real

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.errors import CopasymError

LEVEL = 0.975
MIN_TAIL_ROWS = 5


def check_level(level: float) -> None:
    if not (isinstance(level, Real) and 0.5 <= level < 1):
        raise CopasymError(f"The risk level is {level}. Use a share from 0.5, such as 0.975.")


def rows_needed(level: float) -> int:
    check_level(level)
    return math.ceil(round(MIN_TAIL_ROWS / (1 - level), 6))


def tail_problem(n: int, level: float) -> str:
    """Why n rows are too few for the level, or nothing where they are enough."""
    if n >= rows_needed(level):
        return ""
    return (
        f"There are too few rows in the tail: the {100 * level:g}% level needs "
        f"{rows_needed(level):,} returns, and there are {n:,}. Use a lower level or more history."
    )


def var_and_es(
    losses: Floats, level: float, probabilities: Floats | None = None
) -> tuple[Floats, Floats]:
    """Along the last axis. The row at VaR counts in part (Acerbi and Tasche 2002).

    Losses are equally likely, unless one row of them comes with one or more of `probabilities`.
    """
    if probabilities is not None:
        order = np.argsort(-losses)
        worst, chances = losses[order], probabilities[..., order]
        # Rounding must not decide where the chances add up to the tail's exactly.
        var = worst[(chances.cumsum(axis=-1)[..., :-1] <= 1 - level + 1e-12).sum(axis=-1)]
        excess = np.maximum(worst - var[..., None], 0)
        return var, var + (chances * excess).sum(axis=-1) / (1 - level)
    n = losses.shape[-1]
    place = math.ceil(round(n * level, 6)) - 1
    tail = np.partition(losses, place)[..., place:]
    var = tail[..., 0]
    return var, var + (tail - var[..., None]).sum(axis=-1) / (n * (1 - level))


def tail_weights(losses: Floats, level: float) -> Floats:
    """The weights under which the losses average to their ES. Rows tied at VaR share alike."""
    var, _ = var_and_es(losses, level)
    weights, at_var = (losses > var) / (len(losses) * (1 - level)), losses == var
    return weights + at_var * (1 - weights.sum()) / at_var.sum()

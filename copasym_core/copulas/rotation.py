"""A copula with one or both series reversed."""

from collections.abc import Sequence

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Copula, Params
from copasym_core.errors import CopasymError
from copasym_data.scalars import as_number

# Degrees, and which of (u, v) each reverses.
FLIPS = {0: (False, False), 90: (True, False), 180: (True, True), 270: (False, True)}


def flip(u: Floats, v: Floats, rotation: int) -> tuple[Floats, Floats]:
    flip_u, flip_v = FLIPS[rotation]
    return 1 - u if flip_u else u, 1 - v if flip_v else v


def check_rotation(rotation: float) -> int:
    if as_number(rotation, "rotation") not in FLIPS:
        raise CopasymError(f"The rotation is {rotation}. Use 0, 90, 180 or 270.")
    return int(rotation)


def rotate(model: Copula, rotation: float) -> Copula:
    turn = check_rotation(rotation)
    if isinstance(model, Rotated):
        both = tuple(a != b for a, b in zip(FLIPS[model.rotation], FLIPS[turn], strict=True))
        model, turn = model.base, next(r for r, flips in FLIPS.items() if flips == both)
    return Rotated(model, turn) if turn else model


class Rotated(Copula):
    def __init__(self, base: Copula, rotation: int) -> None:
        self.base, self.rotation = base, rotation
        self.flip_u, self.flip_v = FLIPS[rotation]
        self.params = {**base.params, "rotation": rotation}
        vars(self).update(family=base.family, label=base.label, parameters=base.parameters)

    def _logpdf(self, u: Floats, v: Floats) -> Floats:
        return self.base._logpdf(*flip(u, v, self.rotation))

    def _cdf(self, u: Floats, v: Floats) -> Floats:
        inner = self.base._cdf(*flip(u, v, self.rotation))
        if self.flip_u and self.flip_v:
            return u + v - 1 + inner
        return (v if self.flip_u else u) - inner

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        return flip(*self.base._sample(n, rng), self.rotation)

    def corner_dependence(self, high_u: bool, high_v: bool) -> float:
        return self.base.corner_dependence(high_u != self.flip_u, high_v != self.flip_v)

    def kendall_tau(self) -> float:
        return self.base.kendall_tau() * (1 if self.rotation == 180 else -1)

    def can_express(self) -> tuple[bool, bool]:
        tails, direction = self.base.can_express()
        # A quarter turn moves the heavy corner off the diagonal, which is a direction.
        return tails, direction or (tails and self.rotation != 180)

    @classmethod
    def starts(cls, tau: float, nested: Sequence[Params]) -> list[Params]:
        raise TypeError("A fit rotates the data and estimates the unrotated family.")

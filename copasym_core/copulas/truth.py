"""What a simulated sample is drawn from, to set beside its estimates."""

from dataclasses import dataclass

import numpy as np

from copasym_core.arrays import Floats

TRUE_U = np.arange(1, 91) / 200


@dataclass(frozen=True, eq=False)
class Truth:
    alpha: Floats
    difference: Floats
    coskewness: float

    @property
    def asymmetries(self) -> tuple[bool, bool]:
        """Unequal tails, and a direction, beyond the error with which the truth is known."""
        return bool(np.abs(self.alpha[TRUE_U >= 0.1]).max() > 0.04), abs(self.coskewness) > 0.003

"""Type aliases shared by the whole core."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

# Receives the share of the work that is done, from 0 to 1, always on the caller's thread.
Progress = Callable[[float], None]

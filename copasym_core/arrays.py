"""Type aliases shared by the whole core."""

from collections.abc import Callable

from copasym_data.arrays import Bools, Floats, Ints

__all__ = ["Bools", "Floats", "Ints", "Progress"]

# Receives the share of the work that is done, from 0 to 1, always on the caller's thread.
Progress = Callable[[float], None]

"""How one table of a file was read, for people to check."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reading:
    source: str

"""Choices as the text that a link or a study holds."""

from datetime import date
from typing import Any

from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.over_time import Period

# "True" under this key means that the period was brushed on the timeline.
BY_EYE_KEY = "by_eye"


def read_periods(text: str, pair: Pair) -> tuple[Period, Period]:
    """Four ends joined by underscores, as a link or a study holds them."""
    ends: list[Any] = [
        date.fromisoformat(end) if pair.dated else int(end) for end in text.split("_")
    ]
    a, b, c, d = ends
    return (a, b), (c, d)

"""The pinned pairs, as a link holds them. Each keeps its own lag and reversal."""

import json
from dataclasses import replace
from typing import NamedTuple, get_args

from copasym_app.explore.extras import MOST_PINS
from copasym_app.ui import session
from copasym_app.ui.choices import Choice
from copasym_core.workflow.settings import MAX_LAG, Flip, Settings


class Pin(NamedTuple):
    first: str
    second: str
    # The rows by which the first is lagged, or below zero the second.
    lag: int
    flip: Flip

    def applied(self, settings: Settings) -> Settings:
        names = self.first, self.second
        lags = ((names[self.lag < 0], abs(self.lag)),) if self.lag else ()
        return replace(settings, pair=names, lags=lags, flip=self.flip)


def _fits(fields: object) -> bool:
    names = session.loaded().names
    match fields:
        case [first, second, int(lag), flip] if first in names and second in names:
            return abs(lag) <= MAX_LAG and flip in get_args(Flip)
    return False


def _checked(text: str) -> str:
    pins = json.loads(text)
    if not (isinstance(pins, list) and len(pins) <= MOST_PINS and all(map(_fits, pins))):
        raise ValueError(text)
    return text


_PINS = Choice("pins", "[]", _checked)


def get() -> list[Pin]:
    return [Pin(*fields) for fields in json.loads(_PINS.get())]


def current() -> Pin:
    """The pair on screen."""
    settings = session.settings()
    first, second = settings.pair
    return Pin(first, second, settings.lag_of(first) - settings.lag_of(second), settings.flip)


def add(pin: Pin) -> None:
    _keep([*dict.fromkeys([*get(), pin])][:MOST_PINS])


def remove(pin: Pin) -> None:
    _keep([other for other in get() if other != pin])


def _keep(pins: list[Pin]) -> None:
    _PINS.set(json.dumps(pins, separators=(",", ":"), ensure_ascii=False))

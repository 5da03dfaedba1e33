"""What each browser has loaded and chosen, kept in memory between its visits."""

import math
import os
import threading
import time
from collections.abc import Callable, MutableMapping
from dataclasses import dataclass, field
from typing import Any, Literal

from copasym_app.server import tabs
from copasym_core.errors import CopasymError

MEGABYTE = 2**20
# Work without data counts as this much, which bounds how many visitors are remembered.
_LEAST_BYTES = 16 * 1024

Ending = Literal["forgotten", "expired", "dropped"]


@dataclass(frozen=True)
class Limits:
    hours: float = 8
    megabytes: float = 1000

    @classmethod
    def from_environment(cls) -> "Limits":
        return cls(
            _setting("COPASYM_KEEP_HOURS", "hours", cls.hours),
            _setting("COPASYM_KEEP_MB", "megabytes", cls.megabytes),
        )

    @property
    def keeps(self) -> bool:
        return self.hours > 0 and self.megabytes > 0


def _setting(name: str, unit: str, default: float) -> float:
    text = os.environ.get(name, "").strip()
    try:
        value = float(text or default)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise CopasymError(
            f"{name} is {text!r}. Set it to a number of {unit}, such as {default:g}, or to 0 to "
            "keep nothing once a tab is closed."
        )
    return value


@dataclass(eq=False)
class Work:
    """One set of data and what was made of it. A browser's tabs on the same data share it.

    Attributes
    ----------
    browser : str
        The token in its owner's cookie.
    values : mapping
        The data, holdings and whatever else the pages keep.
    choices : dict
        The link that it was last seen with.
    tabs : set of str
        The sessions that have used it and not moved on.
    viewers : set of str
        Those that have shown its present data. The others were on the sample when it was loaded.
    used : float
        When it was last shown, in seconds since 1970.
    size : int
        Bytes.
    kept : bool
        Whether it outlives its tabs. It does not where there is no room for it.
    ended : str or None
        Why it was emptied, once it has been.
    """

    browser: str
    values: MutableMapping[Any, Any] = field(default_factory=dict)
    choices: dict[str, str] = field(default_factory=dict)
    tabs: set[str] = field(default_factory=set)
    viewers: set[str] = field(default_factory=set)
    used: float = 0.0
    size: int = 0
    kept: bool = False
    ended: Ending | None = None

    def open_tabs(self) -> set[str]:
        return set(filter(tabs.is_open, tuple(self.tabs)))


class Store:
    """Every browser's work, within the limits. `on_end` is told of each work that is emptied."""

    def __init__(self, on_end: Callable[[Work], None], limits: Limits | None = None) -> None:
        self.limits = limits or Limits()
        self._on_end = on_end
        self._works: set[Work] = set()
        self._lock = threading.RLock()

    def of(self, browser: str) -> list[Work]:
        """What is kept for a browser, the last used first."""
        with self._lock:
            found = [w for w in self._works if w.browser == browser and w.kept]
        return sorted((w for w in found if not self._is_stale(w)), key=lambda work: -work.used)

    def touch(self, work: Work) -> None:
        """Note that the work is in use."""
        with self._lock:
            if not work.ended:
                work.used = time.time()
                self._works.add(work)

    def keep(self, work: Work, size: int) -> None:
        """Make room for the work, at the cost of those that have been idle longest."""
        with self._lock:
            if work.ended:
                return
            self.touch(work)
            work.size = max(size, _LEAST_BYTES)
            room = self.limits.megabytes * MEGABYTE
            work.kept = self.limits.keeps and work.size <= room
            excess = sum(other.size for other in self._works if other.kept) - room
            if excess <= 0:
                return
            others = [other for other in self._works if other.kept and other is not work]
            for other in sorted(others, key=lambda other: other.used):
                if excess > 0:
                    other.kept = False
                    excess -= other.size
            self.sweep()

    def forget(self, browser: str) -> None:
        with self._lock:
            for work in [work for work in self._works if work.browser == browser]:
                self._end(work, "forgotten")

    def sweep(self) -> None:
        """End what has been idle too long, and what has neither room nor an open tab."""
        with self._lock:
            for work in list(self._works):
                if self._is_stale(work):
                    self._end(work, "expired")
                    continue
                work.tabs &= work.open_tabs()
                work.viewers &= work.tabs
                if not (work.kept or work.tabs):
                    self._end(work, "dropped")

    def _is_stale(self, work: Work) -> bool:
        # The calendar's clock, since the monotonic one stands still while a laptop sleeps.
        return 0 < self.limits.hours * 3600 < time.time() - work.used

    def _end(self, work: Work, why: Ending) -> None:
        self._works.discard(work)
        work.ended, work.kept = why, False
        work.values.clear()
        work.choices.clear()
        self._on_end(work)

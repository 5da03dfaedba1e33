"""Planning a screen, and running it on workers. A job can be stopped and run again."""

import hashlib
import math
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import ExitStack
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

import pandas as pd

from copasym_core import __version__
from copasym_core.errors import CopasymError, CopasymWarning
from copasym_core.kernels.cores import thread_count
from copasym_core.kernels.workers import InProcess, cluster_workers, local_workers
from copasym_core.margins.calendars import common_dates
from copasym_core.workflow.pair import check_names
from copasym_core.workflow.screening import tasks
from copasym_core.workflow.screening.checkpoint import Checkpoint, Row
from copasym_core.workflow.screening.results import ScreenResult, collect
from copasym_core.workflow.screening.tasks import Filtered, PairTask, ScreenOptions
from copasym_core.workflow.settings import Settings
from copasym_data.series import Dataset, as_dataset, index_numbers

# The stage in words, and how many of its items are done out of how many.
ScreenProgress = Callable[[str, int, int], None]
Names = tuple[str, str]
# A series and the calendar that it is filtered on.
MarginKey = tuple[str, str]

# Starting workers takes about as long as this many pairs with their filters.
_FEW_PAIRS = 15
# A resampled p-value from this many exceedances is fine enough for a q-value.
_ENOUGH_EXCEEDANCES = 10
# Enough batches to keep every worker busy, and none so large that it takes much over a second.
_FEWEST_BATCHES, _WIDEST_TILE, _MOST_FILTERS = 30, 30, 8
_DEFAULTS = Settings(), ScreenOptions()


def screen(
    data: Dataset | pd.DataFrame,
    settings: Settings = _DEFAULTS[0],
    options: ScreenOptions = _DEFAULTS[1],
    *,
    scheduler: str | None = None,
    checkpoint: str | Path | None = None,
    progress: ScreenProgress | None = None,
) -> ScreenResult:
    """Test every pair as `Analysis` would, with the false discovery rate controlled.

    Parameters
    ----------
    data, settings, options
        A Dataset or DataFrame, the `Settings` (their `pair` is not used) and the `ScreenOptions`.
    scheduler : str, optional
        The address of a Dask scheduler. By default the work is spread over this machine's cores.
    checkpoint : str or Path, optional
        A file that takes the results as they come, and from which the same call resumes.
    progress : callable, optional
        Called with the stage in words, the items done and the items in all.

    Returns
    -------
    ScreenResult
        A row for each pair with its p-values and q-values, and the pairs that could not be tested.

    References
    ----------
    Benjamini and Hochberg (1995), Journal of the Royal Statistical Society B.

    Examples
    --------
    >>> import copasym_core as cs
    >>> result = cs.screen(cs.load_sample(), options=cs.ScreenOptions(against="VIX"))
    >>> result.table.loc[0, ["x", "y"]].tolist(), bool(result.table.loc[0, "tails_q"] < 0.05)
    (['VIX', 'S&P 500'], True)
    """
    job = ScreenJob(data, settings, options, checkpoint)
    if job.note:
        warnings.warn(job.note, CopasymWarning, stacklevel=2)
    job.run(scheduler=scheduler, progress=progress)
    return job.result()


class ScreenJob:
    """A screen that can be stopped and run again. It takes the arguments of `screen`.

    `pairs` lists the work and `rows` what is done. `note` says why a checkpoint was not used.
    """

    def __init__(
        self,
        data: Dataset | pd.DataFrame,
        settings: Settings,
        options: ScreenOptions,
        checkpoint: str | Path | None = None,
    ) -> None:
        data = as_dataset(data)
        if not (isinstance(settings, Settings) and isinstance(options, ScreenOptions)):
            raise CopasymError("After the data, a screen takes a Settings and a ScreenOptions.")
        if len(data.series) < 2:
            raise CopasymError("A screen needs two series or more. Add a file, column or ticker.")
        check_names(data, settings)
        self.series = {series.name: series for series in data.series}
        self.pairs: list[Names] = list(combinations(data.names, 2))
        if options.against is not None:
            chosen = data.find(options.against)
            options = replace(options, against=chosen)
            self.pairs = [(chosen, name) for name in data.names if name != chosen]
        self.settings, self.options = settings, options
        self.rows: dict[Names, Row] = {}
        self.complete, self.note = False, ""
        self._filtered: dict[MarginKey, Filtered] = {}
        self._calendars: dict[Names, str] = {}
        # Equal for series on the same dates, so that two such sets are intersected only once.
        self._dates_key = {
            name: _digest(s.positions.tobytes()) + str(s.dated) for name, s in self.series.items()
        }
        self._result: ScreenResult | None = None
        self._checkpoint = None
        self._pool: Executor = InProcess()
        if checkpoint:
            key = _digest(repr((data.fingerprint, settings, options, __version__)).encode())
            self._checkpoint = Checkpoint(Path(checkpoint), key)
            self.note = self._checkpoint.set_aside_earlier()
            self._merge(self._checkpoint.resume())

    def result(self) -> ScreenResult:
        # Read once, since another of the visitor's tabs may be running the job.
        result, complete = self._result, self.complete
        if result is None or result.complete != complete:
            rows = [self.rows[names] for names in self.pairs if names in self.rows]
            confidence = self.settings.confidence
            result = self._result = collect(
                rows, self.options, confidence, len(self.pairs), complete
            )
        return result

    def run(self, *, scheduler: str | None = None, progress: ScreenProgress | None = None) -> None:
        """To stop, raise from `progress`. What is done stays, and the next call goes on from it."""
        self._report = progress or (lambda stage, done, total: None)
        with ExitStack() as stack:
            if scheduler:
                self._pool, self._width = stack.enter_context(cluster_workers(scheduler))
            elif len(self.pairs) - len(self.rows) <= _FEW_PAIRS:
                self._pool, self._width = InProcess(), 0
            else:
                self._pool, self._width = stack.enter_context(local_workers()), thread_count()
            waiting = self._plan([names for names in self.pairs if names not in self.rows])
            self._measure("Testing pairs", waiting, {}, len(self.pairs) - len(waiting))
            for test in self.options.tests:
                while coarse := self._too_coarse(test):
                    self._measure("Sharpening small p-values", list(coarse), coarse, 0)
        self._filtered.clear()
        self.complete = True

    def _merge(self, rows: Sequence[Row]) -> None:
        self._result = None
        for row in rows:
            self.rows.setdefault((row["x"], row["y"]), {}).update(row)

    def _record(self, rows: list[Row]) -> None:
        self._merge(rows)
        if self._checkpoint and rows:
            self._checkpoint.add(rows)

    def _margin_keys(self, names: Names) -> list[MarginKey]:
        """Raises where the two series have too few dates in common."""
        both = self._dates_key[names[0]], self._dates_key[names[1]]
        if both not in self._calendars:
            dates = common_dates([self.series[name] for name in names], self.settings.schedule)
            shared = self.settings.calendar == "shared"
            self._calendars[both] = _digest(index_numbers(dates).tobytes()) if shared else ""
        return [(name, self._calendars[both]) for name in names]

    def _plan(self, pairs: list[Names]) -> list[Names]:
        """Filter every margin that several pairs need, and return the pairs left to test."""
        partners: dict[MarginKey, str] = {}
        uses, waiting, failed = Counter[MarginKey](), [], []
        for names in pairs:
            try:
                keys = self._margin_keys(names)
            except CopasymError as error:
                failed.append({"x": names[0], "y": names[1], "error": str(error)})
                continue
            waiting.append(names)
            uses.update(keys)
            partners.update(zip(keys, reversed(names), strict=True))
        self._record(failed)
        # Sharpening comes back to a pair, so with further tests every margin is kept.
        fewest = 1 if self.options.tests else 2
        needed = [
            key for key, count in uses.items() if count >= fewest and key not in self._filtered
        ]
        size = min(len(needed) // _FEWEST_BATCHES + 1, _MOST_FILTERS)
        batches = [needed[start : start + size] for start in range(0, len(needed), size)]

        def arguments(batch: list[MarginKey]) -> tuple[Any, ...]:
            jobs = [(self.series[key[0]], self.series[partners[key]]) for key in batch]
            return jobs, self.settings

        finished = self._spread("Filtering series", tasks.filter_all, batches, arguments, 0)
        for batch, results in finished:
            self._filtered.update(zip(batch, results, strict=True))
        return waiting

    def _measure(self, stage: str, pairs: list[Names], refine: dict[Names, Any], done: int) -> None:
        # A square tile of pairs shares its series, which are then sent to a worker once. Tiles are
        # small where each pair needs a filter or resamples, so that progress shows and is saved.
        slow = self.options.tests or len(self._calendars) > 2 * len(self.series)
        widest = 1 if refine else 2 if slow else _WIDEST_TILE
        side = min(math.isqrt(len(pairs) // _FEWEST_BATCHES) + 1, widest)
        place = {name: k // side for k, name in enumerate(self.series)}
        tiles = defaultdict(list)
        for names in pairs:
            tiles[place[names[0]], place[names[1]]].append(names)

        def task(names: Names) -> PairTask:
            a, b = (self._filtered.get(key) for key in self._margin_keys(names))
            series = self.series[names[0]], self.series[names[1]]
            return PairTask(series, (a, b), refine.get(names))

        def arguments(tile: list[Names]) -> tuple[Any, ...]:
            return list(map(task, tile)), self.settings, self.options

        for _, rows in self._spread(stage, tasks.measure_all, [*tiles.values()], arguments, done):
            self._record(rows)

    def _too_coarse(self, test: str) -> dict[Names, tuple[str, int]]:
        """Ten times the resamples for each small p-value that is not yet a discovery."""
        result = self.result()
        table = result.table
        draws = table[f"{test}_resamples"] + 1
        exceedances = (table[f"{test}_fine"] * draws).round()
        coarse = (exceedances <= _ENOUGH_EXCEEDANCES) & (table[f"{test}_q"] > result.level)
        # A lone discovery needs p below level / pairs. Nothing finer can change the outcome.
        coarse &= draws < _ENOUGH_EXCEEDANCES * len(table) / result.level
        chosen = zip(table["x"][coarse], table["y"][coarse], draws[coarse], strict=True)
        return {(x, y): (test, 10 * int(count) - 1) for x, y, count in chosen}

    def _spread(
        self,
        stage: str,
        function: Callable[..., Any],
        batches: list[list[Any]],
        arguments: Callable[[list[Any]], tuple[Any, ...]],
        done: int,
    ) -> Iterator[tuple[list[Any], Any]]:
        """Results as they finish. Few batches are out at once, which bounds memory."""
        total, waiting = done + sum(map(len, batches)), batches[::-1]
        running: dict[Future[Any], list[Any]] = {}
        while waiting or running:
            self._report(stage, done, total)
            while waiting and len(running) <= 2 * self._width:
                batch = waiting.pop()
                running[self._pool.submit(function, *arguments(batch))] = batch
            for future in wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done:
                batch = running.pop(future)
                done += len(batch)
                yield batch, future.result()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()

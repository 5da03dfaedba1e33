"""A filter that removes what the chosen one left, found by fitting it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from copasym_core.errors import CopasymError
from copasym_core.margins.filters import MAX_AR, filter_margin
from copasym_core.workflow.pair import Filter, Pair
from copasym_core.workflow.settings import Settings


def find_better_filter(pair: Pair, *, fit: Filter = filter_margin) -> Settings | None:
    """The first nearby settings under which neither series keeps enough memory to do harm."""
    if not any(margin.diagnostics.harmful for margin in pair.margins):
        return None
    for settings in _candidates(pair):
        both = zip(pair.series, pair.margins, strict=True)
        refitted = (fit(old.name, old.moves, settings.filter_for(series)) for series, old in both)
        with suppress(CopasymError):
            if not any(margin.diagnostics.harmful for margin in refitted):
                return settings
    return None


def _candidates(pair: Pair) -> Iterator[Settings]:
    settings = pair.settings
    if any(margin.spec.volatility == "none" for margin in pair.margins):
        settings = replace(settings, filter="gjr")
        yield settings
    orders = dict(settings.ar_orders)
    remembering = [m.name for m in pair.margins if m.diagnostics.memory_harms]
    for order in (2, 3, 5, MAX_AR):
        if raised := {name: order for name in remembering if orders.get(name, settings.ar) < order}:
            yield replace(settings, ar_orders=tuple((orders | raised).items()))
    yield replace(settings, filter="gjr" if settings.filter == "garch" else "garch")
    yield replace(settings, innovations="t" if settings.innovations == "normal" else "normal")

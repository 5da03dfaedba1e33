"""The server's one store of visitors' work, and the task that keeps memory clear of old work."""

import asyncio
import logging

from copasym_app.server import tabs
from copasym_app.server.store import Store, Work

_SWEEP_SECONDS = 30


def _free_copies(work: Work) -> None:
    # Here, so that the server listens before the statistics are imported.
    from copasym_app.server import cache

    cache.release(work)
    tabs.release(work.tabs)


STORE = Store(_free_copies)


async def sweep_forever() -> None:
    from copasym_app.server import cache

    idle_seconds = STORE.limits.hours * 3600 or _SWEEP_SECONDS
    while True:
        await asyncio.sleep(max(1, min(_SWEEP_SECONDS, idle_seconds / 4)))
        try:
            STORE.sweep()
            cache.expire()
            tabs.tidy()
        except Exception:
            logging.getLogger("copasym").exception("Old work could not be freed")

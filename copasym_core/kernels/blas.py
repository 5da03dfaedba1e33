"""One BLAS thread, because another count rounds differently and can send an optimiser elsewhere."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

import scipy.linalg  # noqa: F401 (SciPy's own BLAS has to be loaded before it can be limited.)
from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_holders: set[int] = set()
_limits = ExitStack()


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """A block or a decorator. It nests at no cost, and any number of threads may be inside.

    The limit is process-wide, so only the last thread to leave gives the old count back.
    """
    thread = threading.get_ident()
    if thread in _holders:
        yield
        return
    with _lock:
        # Every thread sets it, since a BLAS built on OpenMP keeps a count for each.
        limit = _libraries().limit(limits=1)
        if not _holders:
            _limits.enter_context(limit)
        _holders.add(thread)
    try:
        yield
    finally:
        with _lock:
            _holders.remove(thread)
            if not _holders:
                _limits.close()

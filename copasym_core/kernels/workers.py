"""Where a long job runs: on this machine's cores, or on a Dask cluster. Both are executors."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from typing import Any

from copasym_core import __version__
from copasym_core.errors import CopasymError
from copasym_core.kernels.cores import thread_count

CONNECT_SECONDS = 5
# Each worker has one core. More threads would only fight over it, and change the rounding.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "COPASYM_THREADS"), "1"
)


class InProcess(Executor):
    """For a job that is over before a worker could start."""

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


@contextmanager
def local_workers() -> Iterator[Executor]:
    # loky, because the standard library's workers would run the dashboard's script again.
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(thread_count(), env=_ONE_THREAD, initializer=_follow_parent)
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


def _follow_parent() -> None:
    """End this worker when its parent is killed, and leave Ctrl-C to the parent."""
    import os
    import signal
    import threading
    import time

    def watch(parent: int) -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, args=(os.getppid(),), daemon=True).start()


@contextmanager
def cluster_workers(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor and its number of threads. Dask itself reruns a lost worker's tasks."""
    try:
        from distributed import Client
    except ImportError:
        raise CopasymError(
            "A scheduler needs Dask. Install Copasym with its “cluster” extra."
        ) from None
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        raise CopasymError(
            f"No Dask scheduler answered at {address} within {CONNECT_SECONDS} seconds. Check the "
            "address, such as tcp://host:8786, and that the scheduler is running."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=4 * CONNECT_SECONDS)
        except TimeoutError:
            raise CopasymError(f"The scheduler at {address} has no workers. Start one.") from None

        def version() -> str:
            import copasym_core

            return copasym_core.__version__

        versions = client.run(version, on_error="return").values()
        if any(found != __version__ for found in versions):
            raise CopasymError(f"Install Copasym {__version__} on every worker of {address}.")
        yield client.get_executor(pure=False), sum(client.nthreads().values())

"""Where a long job runs: on this machine's cores, or on a Dask cluster. Both are executors."""

import asyncio
import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker
from typing import Any

import psutil

from copasym_core import __version__
from copasym_core.errors import CopasymError
from copasym_core.kernels.cores import thread_count

CONNECT_SECONDS = 5
# How long a cluster may be without a worker.
WORKER_SECONDS = 20
# Each worker has one core. More threads would only fight over it, and change the rounding.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "COPASYM_THREADS"), "1"
)
# loky would take a worker's imports and data for a leak, and restart it with a warning.
_ENVIRONMENT = _ONE_THREAD | {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"}
_GO_ON = "Run it again: a screen goes on from its checkpoint, or from where the page stopped."
_LOST = f"The workers were lost, perhaps for lack of memory. {_GO_ON}"


class InProcess(Executor):
    """For a job that is over before a worker could start."""

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


@contextmanager
def local_workers() -> Iterator[Executor]:
    """One process for each core. They all end with the block, or with this process."""
    # loky, because the standard library's workers would run the dashboard's script again.
    from loky import ProcessPoolExecutor

    pool = None
    try:
        with _interrupts_held():
            pool = ProcessPoolExecutor(
                thread_count(), env=_ENVIRONMENT, initializer=_follow, initargs=(os.getpid(),)
            )
            # The first task starts every worker.
            pool.submit(os.getpid)
        yield pool
    except BrokenExecutor as error:
        raise CopasymError(_LOST) from error
    finally:
        if pool:
            with _interrupts_held():
                outgoing = pool._call_queue
                pool.shutdown(kill_workers=True)
                # loky leaves this pipe open, and a thread would hold a half-sent task for ever.
                outgoing._reader.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C until the block ends. A process that it starts never hears Ctrl-C at all."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            heard: list[int] = []
            stack.callback(lambda: signal.raise_signal(signal.SIGINT) if heard else None)
            handler = signal.signal(signal.SIGINT, lambda number, _: heard.append(number))
            stack.callback(signal.signal, signal.SIGINT, handler or signal.SIG_DFL)
        if sys.platform != "win32":
            # Python starts this helper with the first worker, and unblocks Ctrl-C as it does.
            resource_tracker.ensure_running()
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


def _follow(parent_id: int) -> None:
    """End this worker when its parent ends, and leave Ctrl-C to the parent."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(parent_id)
            # A zombie has ended, and only waits for someone to collect its exit code.
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def cluster_workers(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor and its number of threads. Dask itself reruns a lost worker's tasks."""
    try:
        from distributed import Client, KilledWorker
        from distributed.client import ClosedClientError
        from distributed.scheduler import NoWorkerError
    except ImportError:
        raise CopasymError(
            "A scheduler needs Dask. Install Copasym with its “cluster” extra."
        ) from None
    # Dask logs a traceback for each fault, which is told in words below.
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
            _check_cluster(client, address)
            yield _OnCluster(client), sum(client.nthreads().values())
        except (KilledWorker, NoWorkerError) as error:
            raise CopasymError(_LOST) from error
        except (CancelledError, ClosedClientError, OSError) as error:
            raise CopasymError(f"The scheduler at {address} was lost. {_GO_ON}") from error


class _OnCluster(Executor):
    """Dask's own executor logs a traceback and waits for ever if a result is lost in transit."""

    def __init__(self, client: Any) -> None:
        self._client, self._loop = client, client.loop.asyncio_loop
        # The loop is this client's own. Leaving early orphans Dask's inner tasks, which would log.
        self._loop.set_exception_handler(lambda loop, context: None)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        task = self._client.submit(fn, *args, pure=False, **kwargs)
        return asyncio.run_coroutine_threadsafe(self._fetch(task), self._loop)

    async def _fetch(self, task: Any) -> Any:
        fetching = asyncio.ensure_future(task)
        try:
            await asyncio.wait([fetching], timeout=CONNECT_SECONDS)
            while not fetching.done():
                # With no worker left, Dask would hold the task until one came.
                await self._client.wait_for_workers(1, timeout=WORKER_SECONDS)
                await asyncio.wait([fetching], timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise CopasymError(_LOST) from None
        finally:
            fetching.cancel()
        return fetching.result()


def _check_cluster(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        raise CopasymError(f"The scheduler at {address} has no workers. Start one.") from None

    # Defined here, so that Dask sends the function itself to a worker that may not have it.
    def version() -> str:
        import copasym_core.kernels.workers

        return copasym_core.__version__

    versions = client.run(version, on_error="return").values()
    if any(found != __version__ for found in versions):
        raise CopasymError(f"Install Copasym {__version__} on every worker of {address}.")

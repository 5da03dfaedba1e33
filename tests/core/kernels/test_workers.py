"""Workers under faults, in real processes."""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

from copasym_core.errors import CopasymError
from copasym_core.kernels.workers import local_workers
from tests.live import ROOT, running

SLEEPER = """
import os, sys, time
from copasym_core.kernels.workers import local_workers
try:
    with local_workers() as pool:
        pool.submit(os.getpid).result()
        print("ready", flush=True)
        pool.submit(time.sleep, 100).result()
except KeyboardInterrupt:
    sys.exit(130)
"""


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.002)
    return found


def workers_of(pid):
    found = []
    for child in psutil.Process(pid).children():
        with suppress(psutil.NoSuchProcess):
            found += [child] * ("--process-name" in child.cmdline())
    return found


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def sleeper(**env):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with running(
        [sys.executable, "-c", SLEEPER],
        cwd=ROOT,
        env=os.environ | {"COPASYM_THREADS": "2"} | env,
        start_new_session=True,
        # A test run in the background would hand down a Ctrl-C that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **pipes,
    ) as process:
        yield process


@pytest.mark.parametrize("delay", [0, 0.03, 0.1])
def test_ctrl_c_while_workers_start_is_quiet(delay):
    with sleeper() as process:
        workers = until(lambda: workers_of(process.pid))
        time.sleep(delay)
        # As a terminal does: to the command and all its workers.
        os.killpg(process.pid, signal.SIGINT)
        output, errors = process.communicate(timeout=60)
    assert (process.returncode, output.replace("ready\n", ""), errors) == (130, "", "")
    assert all(map(ended, workers))


def test_workers_end_with_a_killed_parent_whose_id_they_still_see(tmp_path):
    # As on Windows, where getppid() never changes.
    (tmp_path / "sitecustomize.py").write_text(
        "import os\nfirst = os.getppid()\nos.getppid = lambda: first\n"
    )
    with sleeper(PYTHONPATH=f"{tmp_path}{os.pathsep}{ROOT}") as process:
        assert process.stdout.readline() == "ready\n"
        workers = workers_of(process.pid)
        assert len(workers) == 2
        process.kill()
        until(lambda: all(map(ended, workers)), 30)
        assert "Traceback" not in "".join(process.communicate(timeout=60))


def test_a_stopped_job_leaves_nothing_behind_even_without_pgrep(monkeypatch, tmp_path, capfd):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("COPASYM_THREADS", "2")
    threads = set(threading.enumerate())
    with pytest.raises(InterruptedError), local_workers() as pool:
        busy = [pool.submit(time.sleep, 100) for _ in range(2)]
        # Too large for the pipe, so it is still on its way when the workers are ended.
        waiting = pool.submit(len, bytes(5_000_000))
        until(lambda: all(task.running() for task in (*busy, waiting)))
        workers = until(lambda: workers_of(os.getpid()))
        raise InterruptedError
    assert not any(worker.is_running() for worker in workers)
    until(lambda: set(threading.enumerate()) <= threads, 10)
    assert capfd.readouterr() == ("", "")


def test_a_worker_that_dies_is_a_clear_error(capfd):
    with pytest.raises(CopasymError, match="workers were lost"), local_workers() as pool:
        pool.submit(os._exit, 1).result()
    assert not workers_of(os.getpid())
    assert capfd.readouterr() == ("", "")

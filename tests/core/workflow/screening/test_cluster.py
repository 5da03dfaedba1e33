"""A screen on real Dask processes, all on 127.0.0.1."""

import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import pandas as pd
import pytest

import copasym_core as cs
from copasym_core.kernels import workers
from tests.live import ROOT, free_port, running
from tests.samples import csv_bytes, dataset, prices

QUIET = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
# Runs the command, and kills the process with the given id once pairs are being tested.
WITH_A_FAULT = """
import os, signal, sys
from copasym_app.cli import main, terminal
victims = [int(sys.argv[1])]
def tick(self, stage, done, total):
    if stage == "Testing pairs" and done and victims:
        os.kill(victims.pop(), signal.SIGKILL)
terminal.Ticker.__call__ = tick
sys.exit(main(sys.argv[2:]))
"""


@contextmanager
def cluster(count, **settings):
    """The address, the scheduler and the workers, which have BLAS threads as NumPy chooses."""
    from distributed import Client

    address = f"tcp://127.0.0.1:{free_port()}"
    env = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
    env |= {"DASK_LOGGING__DISTRIBUTED": "critical", **settings}
    dask = [sys.executable, "-m", "dask"]
    scheduler = [*dask, "scheduler", "--host", address, *QUIET]
    worker = [*dask, "worker", address, "--host", "127.0.0.1", "--no-nanny", *QUIET]
    worker += ["--nthreads", "2", "--death-timeout", "60"]
    with ExitStack() as stack:
        processes = [
            stack.enter_context(running(command, cwd=ROOT, env=env))
            for command in (scheduler, *[worker] * count)
        ]
        with Client(address, timeout=60) as client:
            client.wait_for_workers(count, timeout=60)
        yield address, processes[0], processes[1:]


def many(count):
    return prices(300, [f"S{k}" for k in range(count)])


def test_page_command_local_workers_and_cluster_agree_exactly(tmp_path, command):
    # Long enough for BLAS to share its sums between threads, and with a stale series.
    frame = prices(11_000, [f"S{k}" for k in range(7)])
    frame["S1"] = frame["S1"].where(frame.index.day % 5 > 0).bfill().ffill()
    frame["S2"] = 1e6 / frame["S2"]
    file = tmp_path / "prices.csv"
    file.write_bytes(csv_bytes(frame))
    local = json.loads(command("screen", file, "--json")[1])
    assert len(local["pairs"]) == 21
    for pair in local["pairs"][:2]:
        alone = json.loads(command("analyze", file, "--pair", pair["x"], pair["y"], "--json")[1])
        for name, verdict in pair["verdicts"].items():
            assert verdict["pvalue"] == alone["verdicts"][name]["pvalue"]
        assert pair["coskewness"]["estimate"] == alone["coskewness"]["estimate"]

    data, settings = dataset(many(24)), cs.Settings(filter="none")
    with cluster(2) as (address, _, (victim, _)):
        assert json.loads(command("screen", file, "--json", "--scheduler", address)[1]) == local

        def kill_midway(stage, done, total):
            if stage == "Testing pairs" and done > total / 3:
                victim.kill()

        survived = cs.screen(data, settings, scheduler=address, progress=kill_midway).table
        assert victim.wait(10) == -signal.SIGKILL
    pd.testing.assert_frame_equal(survived, cs.screen(data, settings).table, check_exact=True)


@pytest.mark.parametrize("lost", ["workers were lost", "scheduler at"])
def test_a_cluster_that_fails_is_one_clear_line(lost, tmp_path):
    file, saved = tmp_path / "prices.csv", tmp_path / "run.jsonl"
    file.write_bytes(csv_bytes(many(40)))
    # Dask then gives a task up, with KilledWorker, at the first worker to die under it.
    with cluster(1, DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES="0") as processes:
        address, scheduler, (worker,) = processes
        victim = worker if "workers" in lost else scheduler
        words = ["screen", file, "--filter", "none", "--scheduler", address, "--checkpoint", saved]
        done = subprocess.run(
            [sys.executable, "-c", WITH_A_FAULT, str(victim.pid), *words],
            cwd=ROOT,
            capture_output=True,
            text=True,
            timeout=120,
        )
        worker.kill()
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1), done.stderr
    assert lost in done.stderr
    assert saved.read_bytes().count(b"\n") > 1


def test_an_unreachable_scheduler_is_a_clear_error(closed_scheduler, command):
    with pytest.raises(cs.CopasymError, match="No Dask scheduler answered"):
        cs.screen(many(4), scheduler=closed_scheduler)
    code, output, errors = command("screen", "--scheduler", closed_scheduler)
    assert (code, output) == (2, "")
    assert "No Dask scheduler answered" in errors


def test_a_result_lost_on_its_way_back_ends_the_wait(monkeypatch, caplog):
    # Defined here, so that Dask sends the class itself.
    class Fatal:
        def __reduce__(self):
            os._exit(1)

    monkeypatch.setattr(workers, "WORKER_SECONDS", 1)
    with (
        cluster(1) as (address, _, _),
        pytest.raises(cs.CopasymError, match="workers were lost"),
        workers.cluster_workers(address) as (pool, _),
    ):
        pool.submit(Fatal).result(timeout=60)
    assert [record for record in caplog.records if record.exc_info] == []

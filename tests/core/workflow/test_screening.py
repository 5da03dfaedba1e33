import json
import os
import signal
import sys
import time
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_core.workflow.screening import ScreenJob, tasks
from copasym_core.workflow.screening.results import qvalues
from tests.live import ROOT, free_port, running
from tests.samples import csv_bytes, dataset, draw, prices

PLAIN = cs.Settings(filter="none")


def universe(count, n=300):
    frame = prices(n, [f"S{k}" for k in range(count)])
    frame.iloc[[20, 90], 1] = frame.iloc[[40], 2] = np.nan
    frame["S3"] = 1e6 / frame["S3"]
    return frame


@pytest.mark.parametrize("calendar", ["shared", "own"])
def test_a_pair_has_the_numbers_of_its_own_pages(calendar):
    data, settings = dataset(universe(7)), cs.Settings(calendar=calendar, lags=(("S0", 1),), seed=7)
    table = cs.screen(data, settings, cs.ScreenOptions(u=0.2, tests=("gnq",))).table
    assert len(table) == 21
    for row in table.itertuples():
        alone = cs.Analysis(cs.prepare_pair(data, replace(settings, pair=(row.x, row.y))))
        assert (row.n, row.kendall_tau) == (
            alone.pair.n,
            pytest.approx(alone.pair.kendall_tau, abs=1e-14),
        )
        assert (row.coskewness, row.coskewness_p) == (
            alone.coskewness.estimate,
            alone.coskewness.pvalue,
        )
        assert (row.tail_p, row.gnq_p) == (alone.tail.pvalue, alone.resampled("gnq").pvalue)
        assert row.alpha == cs.tail_asymmetry(*alone.pair.tail_ranks, u=0.2).alpha[0]


@pytest.mark.parametrize(("calendar", "fits"), [("own", 5), ("shared", 13)])
def test_each_series_is_filtered_once_for_each_calendar(calendar, fits, monkeypatch):
    calls, real = Counter(), tasks.filter_margin

    def counting(name, moves, spec):
        calls[name, tuple(moves.index)] += 1
        return real(name, moves, spec)

    monkeypatch.setattr(tasks, "filter_margin", counting)
    cs.screen(dataset(universe(5)), replace(PLAIN, calendar=calendar))
    assert list(calls.values()) == [1] * fits


def test_a_pair_that_fails_is_listed_and_the_rest_go_on():
    frame = universe(4).assign(flat=1.0, twin=lambda f: 2 * f["S0"], late=lambda f: f["S1"][-10:])
    result = cs.screen(dataset(frame), PLAIN, cs.ScreenOptions(against="S0"))
    assert list(result.table["y"]) == ["S1", "S2", "S3"]
    reasons = dict(zip(result.failed["y"], result.failed["error"], strict=True))
    assert [
        "constant" in reasons["flat"],
        "twice" in reasons["twin"],
        "too few" in reasons["late"],
    ] == [True] * 3


def test_qvalues_by_hand():
    np.testing.assert_allclose(
        qvalues(np.array([0.01, np.nan, 0.04, 0.03, 0.5])), [0.04, np.nan, 0.16 / 3, 0.16 / 3, 0.5]
    )


def test_only_small_pvalues_get_more_resamples():
    planted = np.transpose(draw(600, "khoudraji-clayton", theta=8, a1=0.6, a2=1))
    frame = pd.DataFrame(np.hstack((planted, np.random.default_rng(1).standard_normal((600, 10)))))
    result = cs.screen(
        dataset(frame.add_prefix("S"), "values"), PLAIN, cs.ScreenOptions(tests=("gnq",))
    )
    first, rest = result.table.iloc[0], result.table.iloc[1:]
    # At 999 resamples its q-value could be no lower than 66/1000.
    assert (first["gnq_p"], first["gnq_fine"], first["gnq_q"]) == (
        0.001,
        0.0001,
        pytest.approx(0.0066),
    )
    assert (rest["gnq_resamples"][rest["gnq_p"] > 0.01] == 999).all()
    assert result.tally("gnq").discoveries == result.tally("coskewness").discoveries == 1


def test_a_stopped_job_keeps_its_rows_and_goes_on(tmp_path):
    data, file = dataset(universe(6)), tmp_path / "run.jsonl"

    def stop(stage, done, total):
        if stage == "Testing pairs" and done >= 5:
            raise KeyboardInterrupt

    job = ScreenJob(data, PLAIN, cs.ScreenOptions(), file)
    with pytest.raises(KeyboardInterrupt):
        job.run(progress=stop)
    assert (len(job.result().table), job.result().complete) == (5, False)
    file.write_bytes(file.read_bytes()[:-20])
    resumed = ScreenJob(data, PLAIN, cs.ScreenOptions(), file)
    assert len(resumed.rows) == 4
    resumed.run()
    pd.testing.assert_frame_equal(
        resumed.result().table, cs.screen(data, PLAIN).table, check_exact=True
    )
    with pytest.raises(cs.CopasymError, match="not a checkpoint of this data"):
        ScreenJob(data, replace(PLAIN, seed=2), cs.ScreenOptions(), file)


def test_the_command_resumes_after_a_kill(tmp_path, command):
    source, file = tmp_path / "prices.csv", tmp_path / "run.jsonl"
    source.write_bytes(csv_bytes(universe(45)))
    words = ["screen", source, "--filter", "none", "--json", "--checkpoint", file]
    slowly = os.environ | {"COPASYM_THREADS": "1"}
    with running([sys.executable, "-m", "copasym_app", *words], cwd=ROOT, env=slowly) as process:
        while process.poll() is None and not (file.exists() and file.read_bytes().count(b"\n") > 2):
            time.sleep(0.01)
        process.kill()
    code, resumed, errors = command(*words)
    assert code == 0
    assert 0 < int(errors.split("Resuming: ")[1].split()[0]) < 990
    assert json.loads(resumed) == json.loads(command(*words[:-2])[1])


def test_a_cluster_gives_the_local_results_even_when_a_worker_dies():
    from distributed import Client

    data, address = dataset(universe(24)), f"tcp://127.0.0.1:{free_port()}"
    settings, dask = (
        cs.Settings(calendar="own"),
        [sys.executable, "-m", "distributed.cli.dask_scheduler"],
    )
    local = cs.screen(data, settings).table
    quiet = {"cwd": ROOT, "env": os.environ | {"DASK_LOGGING__DISTRIBUTED": "error"}}
    scheduler = [*dask, "--host", address, "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--host", "127.0.0.1"]
    worker += [
        "--nthreads",
        "1",
        "--no-nanny",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ]
    with running(scheduler, **quiet), running(worker, **quiet) as victim, running(worker, **quiet):
        with Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        pd.testing.assert_frame_equal(
            cs.screen(data, settings, scheduler=address).table, local, check_exact=True
        )

        def kill_midway(stage, done, total):
            if stage == "Testing pairs" and done > total / 3:
                victim.kill()

        survived = cs.screen(data, settings, scheduler=address, progress=kill_midway).table
        assert victim.wait(10) == -signal.SIGKILL
    pd.testing.assert_frame_equal(survived, local, check_exact=True)


def test_an_unreachable_scheduler_is_a_clear_error(closed_scheduler, command):
    with pytest.raises(cs.CopasymError, match="No Dask scheduler answered"):
        cs.screen(dataset(universe(4)), PLAIN, scheduler=closed_scheduler)
    code, output, errors = command("screen", "--scheduler", closed_scheduler)
    assert (code, output) == (2, "")
    assert "No Dask scheduler answered" in errors

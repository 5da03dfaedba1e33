import json
import os
import sys
import time
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_core.errors import CopasymWarning
from copasym_core.workflow.screening import ScreenJob, tasks
from copasym_core.workflow.screening.results import qvalues
from tests.live import ROOT, running
from tests.planted import stormy, values_of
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
    table = cs.screen(data, settings, cs.ScreenOptions(u=0.2, tests=("gnq", "direction_gnq"))).table
    assert (len(table), set(table["flipped"])) == (21, {False, True})
    for row in table.itertuples():
        alone = cs.Analysis(cs.prepare_pair(data, replace(settings, pair=(row.x, row.y))))
        assert (row.n, row.kendall_tau) == (alone.pair.n, alone.pair.kendall_tau)
        assert (row.tail_skewness, row.tails_p) == (alone.tail_skewness.estimate, alone.tail_pvalue)
        assert (row.direction, row.direction_p) == (
            alone.direction.estimate,
            alone.direction.pvalue,
        )
        assert (row.coskewness, row.coskewness_p) == (
            alone.coskewness.estimate,
            alone.coskewness.pvalue,
        )
        assert (row.tail_p, row.gnq_p) == (alone.tail.pvalue, alone.resampled("gnq").pvalue)
        assert row.direction_gnq_p == alone.resampled("direction_gnq").pvalue
        assert (row.tail_side, row.direction_in_doubt) == (
            alone.tail_side,
            alone.direction_in_doubt,
        )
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


@pytest.mark.parametrize("test", ["gnq", "radial", "gumbel"])
def test_a_repeated_test_uses_the_resamples_that_it_reports(test):
    data = values_of(*draw(600, "khoudraji-clayton", theta=8, a1=0.8, a2=1))
    task = tasks.PairTask(tuple(data.series), (None, None), refine=(test, 19))
    (row,) = tasks.measure_all([task], PLAIN, cs.ScreenOptions())
    assert (row[f"{test}_fine"], row[f"{test}_resamples"]) == (1 / 20, 19)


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


def test_a_released_checkpoint_is_kept_and_its_pairs_are_tested_again(tmp_path, command):
    saved = (ROOT / "tests/fixtures/version-1.checkpoint").read_bytes()
    frame, file = prices(300, ["A", "B", "C"]), tmp_path / "run.jsonl"
    file.write_bytes(saved)
    with pytest.warns(CopasymWarning, match="earlier release.*kept as run.jsonl.old"):
        redone = cs.screen(dataset(frame), PLAIN, checkpoint=file).table
    pd.testing.assert_frame_equal(redone, cs.screen(dataset(frame), PLAIN).table, check_exact=True)
    resumed = ScreenJob(dataset(frame), PLAIN, cs.ScreenOptions(), file)
    assert (len(resumed.rows), resumed.note) == (3, "")
    # The numbers of that release are still what these columns hold. It cautioned sooner.
    released = pd.DataFrame([json.loads(line)[0] for line in saved.splitlines()[1:]])
    released = released.drop(columns="caution")
    pd.testing.assert_frame_equal(redone[released.columns], released, rtol=1e-12)

    file.write_bytes(saved)
    (tmp_path / "prices.csv").write_bytes(csv_bytes(frame))
    code, _, errors = command("screen", tmp_path / "prices.csv", "--checkpoint", file)
    assert (code, "every pair is tested again" in errors, "Resuming" in errors) == (0, True, False)
    assert [path.read_bytes() for path in tmp_path.glob("*.old*")] == [saved, saved]


def test_a_dataframe_and_a_short_name_are_enough():
    frame = universe(4).rename(columns={"S1": "DAX 40"})
    result = cs.screen(frame, PLAIN, cs.ScreenOptions(against="dax"))
    exact = cs.screen(dataset(frame), PLAIN, cs.ScreenOptions(against="DAX 40"))
    assert result.options.against == "DAX 40"
    pd.testing.assert_frame_equal(result.table, exact.table, check_exact=True)
    assert result.to_frame().loc[("DAX 40", "S2"), "tails_p"] == result.table["tails_p"][1]
    assert len(repr(result).splitlines()) <= 12


def test_options_are_tidied_or_refused():
    assert cs.ScreenOptions(tests="gnq") == cs.ScreenOptions(tests=["gnq", "gnq"])
    assert cs.ScreenOptions(tests="gnq").tests == ("gnq",)
    for wrong, message in (({"tests": ["tail"]}, "further tests"), ({"u": [0.1, 0.2]}, "Give one")):
        with pytest.raises(cs.CopasymError, match=message):
            cs.ScreenOptions(**wrong)
    with pytest.raises(cs.CopasymError, match="a Settings and a ScreenOptions"):
        cs.screen(universe(4), cs.ScreenOptions())
    with pytest.raises(cs.CopasymError, match="no test “gnq”"):
        cs.screen(universe(4), PLAIN).tally("gnq")


def test_like_series_sit_together_however_they_are_quoted():
    rng = np.random.default_rng(0)
    factors = dict(zip("abc", rng.standard_normal((3, 400)), strict=True))
    names = [f"{group}{k}" for k in range(2) for group in factors]
    frame = pd.DataFrame({name: factors[name[0]] + rng.standard_normal(400) for name in names})
    data = dataset(frame.assign(b1=-frame["b1"]), "values")
    order = cs.screen(data).clustered_names
    assert sorted(order) == sorted(names)
    assert [name[0] for name in order[::2]] == [name[0] for name in order[1::2]]
    against = cs.screen(data, options=cs.ScreenOptions(against="b0"))
    assert against.clustered_names[:2] == ["b0", "b1"]


def test_a_screen_doubts_a_direction_only_where_its_page_does():
    shared = stormy(*draw(2500, "gaussian", 10, rho=0.6), skewed=True)
    directed = 0.01 * np.array(draw(2500, "khoudraji-gumbel", theta=3, a1=0.6, a2=1))
    for returns, doubted in ((shared, True), (directed, False)):
        (row,) = cs.screen(values_of(*returns, kind="returns")).table.itertuples()
        assert (row.direction_p < 0.05, row.direction_in_doubt) == (True, doubted)


def test_a_checkpoint_from_before_the_rule_for_reversing_is_not_resumed(tmp_path):
    data, file = dataset(universe(4)), tmp_path / "run.jsonl"
    cs.screen(data, PLAIN, checkpoint=file)
    file.write_bytes(file.read_bytes().replace(b'screen": 3', b'screen": 2', 1))
    job = ScreenJob(data, PLAIN, cs.ScreenOptions(), file)
    assert (job.rows, "earlier release" in job.note) == ({}, True)

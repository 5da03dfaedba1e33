import io
import json
import zipfile
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest

import copasym_core as cs
from copasym_core.workflow.portfolio.api import portfolio_risk
from copasym_core.workflow.portfolio.backtest import backtest_portfolio
from copasym_core.workflow.settings import RiskSettings
from copasym_core.workflow.study import _changes, archive, is_study
from copasym_data.holdings import Holdings
from copasym_data.reader import limits
from tests.samples import ODD_NAMES, dataset, prices

# Each must open in every later release, so none is ever written again.
VERSION_1, VERSION_2, VERSION_3 = (
    (Path(__file__).parents[2] / "fixtures" / f"version-{k}.copasym").read_bytes()
    for k in (1, 2, 3)
)


def edited(**changes):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(VERSION_1)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(
                name, json.dumps(json.loads(content) | changes) if ".json" in name else content
            )
    return buffer.getvalue()


def test_version_1_opens_whole_and_gives_its_numbers():
    study = cs.load_study(VERSION_1)
    assert study.data.names == ["Alpha", "Beta", "Yield", "Undated"]
    assert [(s.kind, s.dated, len(s.values)) for s in study.data.series[2:]] == [
        ("levels", True, 600),
        ("values", False, 30),
    ]
    assert (study.data.notes, study.data.warnings) == (("Simulated.",), ("A warning.",))
    assert study.settings == cs.Settings(
        ("Beta", "Alpha"),
        date(2019, 2, 1),
        date(2021, 3, 31),
        (("Yield", 1),),
        "own",
        "daily",
        "garch",
        2,
        (("Beta", 0),),
        "skewt",
        "no",
        0.9,
        7,
    )
    assert (study.risk, study.view) == (
        RiskSettings((1.5, -0.5), 0.975, 0.1, "gumbel"),
        {"box": "0.2"},
    )
    analysis = cs.Analysis(cs.prepare_pair(study.data, study.settings))
    assert len(study.numbers) == 4
    assert study.changed_numbers(analysis) == []
    other = cs.Analysis(cs.prepare_pair(study.data, replace(study.settings, start=None)))
    assert study.changed_numbers(other)[0].startswith("n was")


@pytest.mark.parametrize(
    ("saved", "now", "moved"),
    [(0.5, 0.503, False), (0.5, 0.51, True), (0.0, 5e-5, False), (0.0, 5e-4, True)],
)
def test_rounding_on_another_processor_is_no_change(saved, now, moved):
    assert bool(_changes({"τ": saved}, {"τ": now})) == moved


def test_a_round_trip_is_exact():
    data = dataset(prices(names=ODD_NAMES) / 3)
    study = cs.load_study(cs.save_study(cs.Study(data, cs.Settings(pair=tuple(ODD_NAMES)))))
    assert (study.data.fingerprint, study.settings.pair) == (data.fingerprint, tuple(ODD_NAMES))


@pytest.mark.parametrize(
    "content",
    [
        b"",
        VERSION_1[:-40],
        VERSION_1[:2000] + b"\0" * 9 + VERSION_1[2009:],
        edited(series=[]),
        edited(settings=3),
        edited(format="1"),
    ],
    ids=range(6),
)
def test_a_damaged_study_says_so(content):
    with pytest.raises(cs.CopasymError, match="damaged"):
        cs.load_study(content)


def test_a_newer_study_says_so():
    with pytest.raises(cs.CopasymError, match=r"newer Copasym.*Upgrade"):
        cs.load_study(edited(format=4))


def test_version_1_has_no_portfolio_and_its_empty_pair_is_the_first_two():
    study = cs.load_study(VERSION_1)
    assert (study.holdings, study.level, study.effect, study.backtest) == (None, 0.975, None, None)
    manifest = json.loads(zipfile.ZipFile(io.BytesIO(VERSION_1)).read("study.json"))
    settings = manifest["settings"] | {"pair": []}
    assert cs.load_study(edited(settings=settings)).settings.pair == ()
    files = [one | {"source": name} for one, name in zip(manifest["series"], "aabb", strict=True)]
    moved = cs.load_study(edited(settings=settings, series=files))
    assert (moved.settings.pair, moved.data.default_pair) == (("Alpha", "Beta"), ("Alpha", "Yield"))


def test_version_2_opens_whole_and_gives_its_numbers():
    study = cs.load_study(VERSION_2)
    assert study.holdings == Holdings({"A": 0.7, "B": 0.5, "C": -0.2}, "share", 5e6)
    assert (study.level, study.cover, study.view) == (
        0.95,
        {"title": "Q3"},
        {"risk_view": "stress"},
    )
    assert [one.kind_doubt for one in study.data.series] == ["", "", "A close call."]
    assert (study.options.risk_model, study.backtest.window) == ("plain", 1250)
    risk = study.portfolio_risk()
    assert (study.effect_key, study.changed_effect(risk)) == (risk.key, [])
    assert study.effect.effect == pytest.approx(risk.effect.effect, rel=0.01)
    saved, again = study.backtest_of(risk).forecasts, backtest_portfolio(risk).forecasts
    assert saved.index.equals(again.index)
    # New rows did not then join the scenarios between refits.
    first = again["observed_es"][:50].tolist()
    assert saved["observed_es"][:50].tolist() == pytest.approx(first, rel=0.01)
    resaved = cs.load_study(cs.save_study(study))
    assert (resaved.options, resaved.backtest.window) == (study.options, 1250)
    assert resaved.backtest.scores == study.backtest.scores
    altered = replace(study, effect=replace(study.effect, es=1.0))
    assert altered.changed_effect(risk)[0].startswith("ES was 1 and is now 0.0")
    other = portfolio_risk(study.data, study.held, study.settings, level=0.9)
    assert (altered.changed_effect(other), study.backtest_of(other)) == ([], None)
    assert study.with_portfolio(other).backtest is None
    assert study.with_portfolio(risk).backtest is study.backtest


def test_version_3_opens_whole_and_gives_its_numbers():
    study = cs.load_study(VERSION_3)
    quotes, repairs = (("A", "GBP"), ("*", "USD")), (("B", "2016-07-14"),)
    assert study.options == cs.PortfolioOptions(
        "adaptive", 5, "A", 0.1, "share", "USD", quotes, repairs
    )
    assert (study.holdings.cash, study.holdings.left_out[0][:2]) == (100, ("Option", 50))
    assert (study.compare.names, study.rates.codes) == (["C"], ["GBP", "USD"])
    risk = study.portfolio_risk()
    assert (study.effect_key, study.changed_effect(risk)) == (risk.key, [])
    assert risk.comparison.other.holdings.amounts == pytest.approx([risk.holdings.base])
    saved, again = study.backtest_of(risk), backtest_portfolio(risk)
    assert (saved.horizon, saved.models) == (5, again.models)
    for old, new in ((saved.forecasts, again.forecasts), (saved.last_year, again.last_year)):
        assert old.to_numpy() == pytest.approx(new.to_numpy(), rel=0.02)


@pytest.mark.parametrize(
    ("flip", "tau", "kept"),
    [("auto", -0.015, "yes"), ("auto", -0.5, "auto"), ("auto", 0.01, "auto"), ("no", -0.015, "no")],
)
def test_an_old_study_keeps_the_reversal_that_made_its_figures(flip, tau, kept):
    manifest = json.loads(zipfile.ZipFile(io.BytesIO(VERSION_1)).read("study.json"))
    numbers = {"n": 6000, "Kendall's τ": tau}
    study = cs.load_study(edited(settings=manifest["settings"] | {"flip": flip}, numbers=numbers))
    assert (study.settings.flip, bool(study.notes)) == (kept, kept == "yes")


@pytest.mark.parametrize("dated", [True, False])
def test_a_portfolio_makes_an_exact_round_trip_by_path(tmp_path, dated):
    frame = prices(620)
    data = dataset(frame if dated else frame.reset_index(drop=True))
    risk = portfolio_risk(data, {"A": 1 / 3, "B": -7}, cs.Settings(filter="none"))
    backtest = replace(backtest_portfolio(risk), simplified=("B",))
    study = cs.Study(data, risk.portfolio.settings).with_portfolio(risk, backtest)
    path = tmp_path / "portfolio.copasym"
    assert cs.save_study(study, str(path)) == path.read_bytes()
    opened = cs.load_study(path)
    assert (opened.holdings, opened.effect) == (risk.holdings, risk.effect)
    assert opened.backtest_of(risk).scores == study.backtest.scores
    assert opened.backtest.simplified == ("B",)
    assert opened.backtest.forecasts.index.tolist() == study.backtest.forecasts.index.tolist()


def test_a_wrong_path_is_not_called_damage(tmp_path):
    (tmp_path / "prices.csv").write_text("Date,A\n")
    for given, message in (
        (tmp_path / "none.copasym", "cannot be opened"),
        (str(tmp_path / "prices.csv"), "not a saved study"),
        (3, "path or its bytes"),
    ):
        with pytest.raises(cs.CopasymError, match=message):
            cs.load_study(given)
    with pytest.raises(cs.CopasymError, match="cannot be written"):
        cs.save_study(cs.load_study(VERSION_1), tmp_path / "no folder" / "a.copasym")


@pytest.mark.parametrize(
    ("limit", "value"),
    [("MAX_ROWS", 599), ("MAX_CELLS", 1500), ("MAX_SERIES", 3), ("MAX_UNPACKED_BYTES", 20_000)],
)
def test_a_study_is_held_to_the_readers_limits_before_it_is_built(monkeypatch, limit, value):
    study = cs.load_study(VERSION_1)
    monkeypatch.setattr(limits, limit, value)
    monkeypatch.setattr(archive, "_array", lambda *given: pytest.fail("An array was read."))
    with pytest.raises(cs.CopasymError, match="limit"):
        cs.load_study(VERSION_1)
    with pytest.raises(cs.CopasymError, match="limit"):
        cs.save_study(study)


def test_arrays_must_be_what_the_manifest_says():
    short = [{"name": "A", "kind": "prices", "source": "", "dated": True, "rows": 5}]
    with pytest.raises(cs.CopasymError, match="damaged"):
        cs.load_study(edited(series=short))
    with pytest.raises(cs.CopasymError, match="notes are over the limit"):
        cs.load_study(edited(notes=[" " * 2**24]))


def test_a_study_is_known_by_its_content_or_by_its_name():
    assert is_study("renamed.bin", VERSION_1) and is_study("CUT.COPASYM", b"")
    assert not is_study("prices.csv", b"Date,A")


@pytest.mark.parametrize("part", [np.s_[:1], np.s_[:, 1:]])
def test_incomplete_forecasts_are_damage(part):
    study = cs.load_study(VERSION_2)
    cut = replace(study.backtest, forecasts=study.backtest.forecasts.iloc[part])
    with pytest.raises(cs.CopasymError, match="damaged"):
        cs.load_study(cs.save_study(replace(study, backtest=cut)))

"""--repair, --keep, --currency, --quoted-in and --rates."""

import json

import pandas as pd
import pytest

from copasym_app.cli import prices as options
from copasym_data.currency.ecb import ecb_rates
from tests.spoiled import DATES, day, prices, rescaled


@pytest.fixture
def risk(command):
    def run(*words):
        code, out, err = command("risk", *words, "--json")
        assert code == 0, err
        return json.loads(out)

    return run


def saved(frame, path):
    frame.to_csv(path, index_label="Date")
    return path


def test_a_repair_is_kept_in_the_study_and_can_be_undone(risk, tmp_path):
    file, study = saved(rescaled(prices(), "A", -3, 2), tmp_path / "p.csv"), tmp_path / "s.copasym"
    spoiled = risk(file)
    assert f"--repair A:{day(-3)}" in spoiled["warnings"][0]
    mended = risk(file, "--repair", "--save-study", study)
    assert mended["effect"]["es"] == pytest.approx(spoiled["faults"][0]["es_repaired"])
    assert risk(study)["faults"] == mended["faults"]
    assert mended["faults"][0]["repaired"]
    real = risk(study, "--keep", f"A:{day(-3)}")
    assert (real["effect"]["es"], real["faults"]) == (spoiled["effect"]["es"], [])


def test_own_rates_are_used_and_kept_in_the_study(risk, tmp_path):
    rates = saved(pd.DataFrame({"TWD per EUR": 32.0}, DATES), tmp_path / "rates.csv")
    file, study = saved(prices(), tmp_path / "p.csv"), tmp_path / "s.copasym"
    held = "--hold", "A=3200 TWD", "B=100", "--currency", "eur", "--quoted-in", "a=TWD", "EUR"
    first = risk(file, *held, "--rates", rates, "--save-study", study)
    assert (first["currency"], first["holdings"]) == ("EUR", {"A": 100, "B": 100})
    assert first["exchange_rate_part"] == pytest.approx(0, abs=1e-3)
    assert risk(study)["effect"] == first["effect"]


def test_rates_are_fetched_only_when_asked(risk, monkeypatch, tmp_path):
    fetches = []
    monkeypatch.setattr(options, "fetch_ecb_rates", lambda: fetches.append(1) or ecb_rates())
    words = saved(prices(), tmp_path / "p.csv"), "--currency", "EUR", "--quoted-in", "USD"
    risk(*words)
    assert not fetches
    risk(*words, "--rates", "ecb")
    assert fetches


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--rates", "ecb"], "Add --currency"),
        (["--currency", "EURO"], "Did you mean EUR?"),
        (["--currency", "EUR", "--quoted-in", "Z=USD"], "no series named “Z”"),
        (["--repair", "A", "--keep", "A"], "both --repair and --keep"),
    ],
)
def test_bad_values_get_the_cure(command, tmp_path, words, message):
    code, _, err = command(
        "risk", saved(rescaled(prices(), "A", -3, 2), tmp_path / "p.csv"), *words
    )
    assert code == 2
    assert message in err

import io
import json
import zipfile
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

import copasym_core as cs
from copasym_core.workflow.settings import RiskSettings
from tests.samples import ODD_NAMES, dataset, prices

# Saved by the first release. It must open in every later one, so it is never written again.
VERSION_1 = (Path(__file__).parents[2] / "fixtures" / "version-1.copasym").read_bytes()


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
        cs.load_study(edited(format=3))

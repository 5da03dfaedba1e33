"""Invented numbers in the shapes of vendors' files, each with its right reading."""

import json
from pathlib import Path

import pytest

from copasym_data.reader import read_files

FOLDER = Path(__file__).parents[2] / "fixtures" / "lookalikes"
EXPECTED = {e["file"]: e for e in json.loads((FOLDER / "expected.json").read_text("utf-8"))}


def ends(series):
    values = series.values
    return {
        "count": len(values),
        "first_date": f"{values.index[0]:%Y-%m-%d}",
        "first_value": values.iloc[0],
        "last_date": f"{values.index[-1]:%Y-%m-%d}",
        "last_value": values.iloc[-1],
    }


@pytest.mark.parametrize("file", EXPECTED)
def test_a_lookalike_reads_rightly(file):
    data, expected = read_files(FOLDER / file), EXPECTED[file]
    listed = expected["series"]
    assert [ends(series) for series in data.series[: max(len(listed), 2)]] == listed
    assert len(data.series) == expected.get("series_count", len(listed))
    judged = data.series if "all_kinds" in expected else data.series[:1]
    kind = expected.get("all_kinds") or expected["kind"]
    assert {(series.kind, series.kind_doubt) for series in judged} == {(kind, "")}
    assert data.names[0] == expected.get("name", data.names[0])

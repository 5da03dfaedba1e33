import io
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_core.workflow.study import archive
from copasym_data.reader import limits
from tests.samples import dataset, prices

DATA = dataset(prices(30))
RECORD = {"format": 1}


def test_currency_and_last_price_are_kept_and_leave_the_fingerprint_alone():
    first, *others = DATA.series
    data = replace(DATA, series=(replace(first, currency="GBp", last_price=12.5), *others))
    opened = cs.load_study(cs.save_study(cs.Study(data))).data
    assert [(s.currency, s.last_price) for s in opened.series[:2]] == [("GBp", 12.5), ("", None)]
    assert opened.fingerprint == DATA.fingerprint


@pytest.mark.parametrize("version", [1, 2])
def test_older_studies_have_no_currencies_prices_or_named_tables(version):
    content = (Path(__file__).parents[2] / "fixtures" / f"version-{version}.copasym").read_bytes()
    record, data, _ = archive.unpack(content, 2)
    assert record["tables"] == {}
    assert {(s.currency, s.last_price) for s in data} == {("", None)}


def test_named_tables_make_an_exact_round_trip():
    rates = prices(40, ("EUR", "JPY")) / 3
    rates.iloc[3, 1] = np.nan
    tables = {"rates/€": rates, "one day": rates.reset_index(drop=True), "none": rates[:0]}
    record, _, table = archive.unpack(archive.pack(RECORD, DATA, 2 * rates, tables), 1)
    assert list(record["tables"]) == list(tables)
    pairs = [(table, 2 * rates), *zip(record["tables"].values(), tables.values(), strict=True)]
    for found, given in pairs:
        assert (list(found), list(found.index)) == (list(given), list(given.index))
        np.testing.assert_array_equal(found, given)


def test_tables_are_held_to_the_limits_together_and_before_they_are_built(monkeypatch):
    tables = dict.fromkeys("abc", pd.DataFrame(np.ones((100, 2))))
    content = archive.pack(RECORD, DATA, tables=tables)
    monkeypatch.setattr(limits, "MAX_CELLS", 500)
    monkeypatch.setattr(archive, "_array", lambda *given: pytest.fail("An array was read."))
    with pytest.raises(cs.CopasymError, match="600 cells"):
        archive.unpack(content, 1)
    with pytest.raises(cs.CopasymError, match="600 cells"):
        archive.pack(RECORD, DATA, tables=tables)


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
@pytest.mark.parametrize("member", ["study.json", "values.npy"])
def test_a_study_packed_by_another_method_is_never_unpacked(monkeypatch, method, member):
    buffer, saved = io.BytesIO(), io.BytesIO(cs.save_study(cs.Study(DATA)))
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name), method if name == member else zipfile.ZIP_DEFLATED)
    opened = []
    monkeypatch.setattr(zipfile.ZipFile, "open", lambda _, name: opened.append(name))
    with pytest.raises(cs.CopasymError, match="damaged"):
        cs.load_study(buffer.getvalue())
    assert not opened

"""Zips, and the workbooks that are zips."""

import io
import struct
import tracemalloc
import zipfile

import pytest

from copasym_data.reader import ReadError
from tests.data.formats import workbooks
from tests.data.reader.test_layouts import new_excel, read
from tests.samples import csv_bytes, prices

FRAME = prices(30)
METHODS = [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]


def test_an_ods_with_the_empty_repeats_that_libreoffice_writes():
    rows = [["Date", *FRAME], *FRAME.itertuples()]
    filled = (
        "".join(map(workbooks.ods_cell, row)) + workbooks.ods_cell(None, 16_381) for row in rows
    )
    rest = workbooks.ods_row(workbooks.ods_cell(None, 16_384), 1_048_545)
    data = read(workbooks.ods("".join(map(workbooks.ods_row, filled)) + rest))
    assert data.to_frame().to_dict() == FRAME.to_dict()
    assert data.notes[0].endswith("OpenDocument workbook.")


def test_an_xlsb():
    cells = {(i, j): FRAME.iloc[i, j] for i in range(30) for j in range(2)}
    found = read(workbooks.xlsb(cells, (29, 1))).to_frame()
    assert found.to_numpy().tolist() == FRAME.to_numpy().tolist()


@pytest.mark.parametrize("stamp", [0, 0x5A21_6000], ids=["no date", "another date"])
def test_a_workbook_whose_two_headers_give_different_dates(stamp):
    content = bytearray(new_excel(FRAME))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.infolist():
            struct.pack_into("<I", content, member.header_offset + 10, stamp)
    assert read(bytes(content)).to_frame().to_dict() == FRAME.to_dict()


@pytest.mark.parametrize("method", METHODS)
def test_every_method_is_read(method):
    assert (
        read(workbooks.zipped({"a.csv": csv_bytes(FRAME)}, method)).to_frame().to_dict()
        == FRAME.to_dict()
    )


@pytest.mark.parametrize(
    ("method", "beside"),
    [*((method, {}) for method in METHODS), (zipfile.ZIP_DEFLATED, {"[Content_Types].xml": ""})],
)
def test_a_member_is_not_unpacked_far_beyond_a_false_size(method, beside, monkeypatch):
    # Scaled down, so that the test need not pack gigabytes.
    monkeypatch.setattr("copasym_data.reader.formats.zips._PIECE", 64)
    monkeypatch.setattr(zipfile.ZipExtFile, "MIN_READ_SIZE", 64)
    content = workbooks.with_stated_size(
        workbooks.zipped(beside | {"a": bytes(24 * 2**20)}, method), 99
    )
    tracemalloc.start()
    with pytest.raises(ReadError, match="damaged"):
        read(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 12 * 2**20


def test_holdings_are_measured_as_prices_are(command, tmp_path):
    path = tmp_path / "holdings.ods"
    path.write_bytes(workbooks.ods(workbooks.ods_row(workbooks.ods_cell(1, 1000), 1_000_000)))
    code, _, message = command("risk", "--holdings", path)
    assert (code, "1,000,000,000 cells or more, over the limit" in message) == (2, True)

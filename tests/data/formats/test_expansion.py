"""Small files that expand to gigabytes are refused, in a process with capped memory and time."""

import gzip
import io
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pyarrow as pa
import pytest
import xlsxwriter
import xlwt
from pyarrow import parquet

from copasym_data.reader import ReadError, limits, read_bytes
from tests.data.formats import workbooks
from tests.data.reader.test_layouts import new_excel, old_excel, read
from tests.samples import csv_bytes, prices

CAPPED = """
import resource, sys
from copasym_data.reader import ReadError, read_files
resource.setrlimit(resource.RLIMIT_DATA, (1500 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (40, 40))
for path in sys.argv[1:]:
    try:
        print(read_files(path).names)
    except ReadError as error:
        print(error)
# This process's own peak, in MB. getrusage would give the test runner's, where that is higher.
status = open("/proc/self/status").read() if sys.platform == "linux" else "VmHWM: 0"
print(int(status.split("VmHWM:")[1].split()[0]) // 1024)
"""
LONG = "x" * 30_000


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def repeated_text_in_parquet():
    text = pa.DictionaryArray.from_arrays(np.zeros(200_000, "int32"), [LONG])
    buffer = io.BytesIO()
    parquet.write_table(pa.table({"A": np.ones(200_000), "B": text}), buffer, store_schema=False)
    return buffer.getvalue()


def far_cells_in_xls():
    book = xlwt.Workbook()
    for k in range(4):
        sheet = book.add_sheet(f"S{k}")
        sheet.write(0, 0, 1)
        sheet.write(65_535, 255, 1)
    return saved(book)


def repeated_text_in_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for row in range(30_000):
        sheet.write(row, 0, LONG)
    return saved(book)


def far_cells_in_xlsx():
    book = openpyxl.Workbook()
    for k in range(4):
        sheet = book.create_sheet(f"S{k}")
        sheet["A1"] = sheet["AN1000000"] = 1
    return saved(book)


def repeated_text_in_xlsx():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for row in range(30_000):
            sheet.write_string(row, 0, LONG)
    return buffer.getvalue()


def repeated_rows_in_ods():
    return workbooks.ods(workbooks.ods_row(workbooks.ods_cell(1, 1000), 1_000_000))


def far_cells_in_ods():
    far = workbooks.ods_row(workbooks.ods_cell(None, 39) + workbooks.ods_cell(1))
    return workbooks.ods(far + workbooks.ods_row(workbooks.ods_cell(), 1_000_000) + far)


def repeated_text_in_ods():
    return workbooks.ods(workbooks.ods_row(workbooks.ods_cell(LONG, 100), 1000))


def repeated_spaces_in_ods():
    return workbooks.ods(workbooks.ods_row(workbooks.ods_cell('<text:s text:c="2000000000"/>')))


def ods_dressed_as_xlsx():
    return workbooks.zipped(
        {"[Content_Types].xml": ""} | workbooks.unzipped(repeated_rows_in_ods())
    )


def gzipped_ods():
    return gzip.compress(repeated_rows_in_ods())


def far_cells_in_xlsb():
    return workbooks.xlsb({(0, 0): 1, (999_999, 999): 1}, (999_999, 999))


def false_extent_in_xlsb():
    return workbooks.xlsb({(0, 0): 1, (999_999, 89): 1}, (1, 1))


def disguised_cells_in_xlsx():
    """Only the cap on calamine's own process stops this one, and the one above."""
    parts = workbooks.unzipped(far_cells_in_xlsx())
    far = {name: part.replace(b'r="AN1000000"', b"r='ZZ1000000'") for name, part in parts.items()}
    return workbooks.zipped(far)


def spans_in_html():
    return b"<table>" + b"<tr><td colspan=16000>1<td>2" * 30_000


def far_cells_in_xml():
    row = b'<Row><Cell ss:Index="16000"><Data>1</Data></Cell></Row>'
    return b'<?xml version="1.0"?><Workbook><Worksheet ss:Name="S">' + row * 30_000


def long_gzip():
    return gzip.compress(b"1,2\n" * 2**22) * 60


def test_they_are_refused_before_they_are_built(tmp_path):
    pytest.importorskip("resource")
    writers = [
        repeated_text_in_parquet,
        far_cells_in_xls,
        repeated_text_in_xls,
        far_cells_in_xlsx,
        repeated_text_in_xlsx,
        repeated_rows_in_ods,
        far_cells_in_ods,
        repeated_text_in_ods,
        repeated_spaces_in_ods,
        ods_dressed_as_xlsx,
        gzipped_ods,
        far_cells_in_xlsb,
        false_extent_in_xlsb,
        disguised_cells_in_xlsx,
        spans_in_html,
        far_cells_in_xml,
        long_gzip,
    ]
    paths = [tmp_path / writer.__name__ for writer in writers]
    for path, writer in zip(paths, writers, strict=True):
        path.write_bytes(writer())
    done = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True)
    *messages, peak = done.stdout.splitlines()
    assert (done.returncode, len(messages)) == (0, len(paths))
    assert [message for message in messages if "the limit of" not in message] == []
    assert sum("more memory" in message for message in messages) == 2
    assert sys.platform != "linux" or int(peak) < 700


def as_zip(frame):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("a.csv", csv_bytes(frame))
    return buffer.getvalue()


@pytest.mark.parametrize(
    "write",
    [
        csv_bytes,
        old_excel,
        new_excel,
        as_zip,
        lambda f: f.to_parquet(),
        lambda f: f.to_html().encode(),
    ],
)
def test_cells_count_over_the_whole_load(write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 250)
    content = write(prices(50))
    assert read(content).names == ["A", "B"]
    with pytest.raises(ReadError, match="cells or more, over the limit of 250"):
        read_bytes([("a", content), ("b", content)])


@pytest.mark.parametrize("encoding", ["DELTA_BYTE_ARRAY", "PLAIN"])
def test_parquet_text_is_measured_in_any_encoding(encoding, monkeypatch):
    frame, buffer = prices(50).assign(Note=LONG), io.BytesIO()
    frame.to_parquet(buffer, use_dictionary=False, column_encoding={"Note": encoding})
    assert read(buffer.getvalue()).names == ["A", "B"]
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(ReadError, match="unpacks to more than the limit"):
        read(buffer.getvalue())

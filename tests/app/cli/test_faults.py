"""The command against full disks, closed pipes, narrow consoles and careless targets."""

import errno
import io
import os
import stat
import subprocess
import sys
from datetime import date

import openpyxl
import pandas as pd
import pytest

from copasym_app.cli import outputs
from copasym_app.reports.exports import to_workbook
from copasym_app.tables import Table
from copasym_core.errors import CopasymError
from tests.live import ROOT

COPASYM = [sys.executable, "-m", "copasym_app"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs pipes and devices of POSIX")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(command, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    study = tmp_path / "q4.copasym"
    study.write_bytes(b"last quarter")
    monkeypatch.setattr(os, "fsync", full)
    code, _, errors = command("analyze", "--filter", "none", "--save-study", study)
    assert (code, study.read_bytes(), list(tmp_path.iterdir())) == (2, b"last quarter", [study])
    assert "No space left" in errors


@posix
def test_a_link_and_a_private_file_stay_what_they_are(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    outputs.write(link, b"new")
    assert (link.is_symlink(), real.read_bytes()) == (True, b"new")
    assert stat.S_IMODE(real.stat().st_mode) == 0o600


@posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    outputs.write(pipe, b"through")
    assert (os.read(reader, 99), pipe.is_fifo()) == (b"through", True)
    os.close(reader)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--workbook", "r.html"], "named for two outputs"),
        (["--save-study", "sub/../r.html"], "named for two outputs"),
        (["--workbook", "nowhere/r.xlsx"], "folder that exists"),
        (["--save-study", "x" * 300], "cannot be written"),
        (["--holdings", "r.html"], "one of the inputs"),
    ],
)
def test_every_target_is_checked_before_any_work(command, tmp_path, monkeypatch, flags, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sub").mkdir()
    # Reading would fail with another message.
    code, _, errors = command("report", "missing.csv", "-o", "r.html", *flags)
    assert (code, message in errors) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["sub"]


def test_a_folder_that_takes_no_file_is_found_out_first(tmp_path, monkeypatch):
    def denied(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr("pathlib.Path.touch", denied)
    with pytest.raises(CopasymError, match="Permission denied"):
        outputs.check_targets(type("Args", (), {"files": []}), tmp_path / "r.html")


@posix
@pytest.mark.parametrize("words", [["--help"], ["inspect"]])
def test_a_closed_pipe_ends_the_command_quietly(words):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COPASYM, *words], stdout=writer, stderr=subprocess.PIPE, cwd=ROOT)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.skipif(not os.path.lexists("/dev/full"), reason="needs /dev/full")
def test_a_full_output_gets_one_line():
    full = os.open("/dev/full", os.O_WRONLY)
    done = subprocess.run([*COPASYM, "inspect"], stdout=full, stderr=subprocess.PIPE, cwd=ROOT)
    os.close(full)
    (line,) = done.stderr.decode().splitlines()
    assert (done.returncode, "No space left" in line) == (2, True)


@pytest.mark.parametrize("encoding", ["cp1252", "cp437"])
def test_a_narrow_console_gets_signs_that_it_has(command, monkeypatch, encoding):
    console = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", console)
    assert command("analyze", "--filter", "none")[0] == 0
    text = console.buffer.getvalue().decode(encoding)
    assert "\\u" not in text
    assert {"cp1252": "Kendall's tau -0.63", "cp437": "Kendall's τ -0.63"}[encoding] in text


def test_dates_that_excel_cannot_show_are_text():
    old = pd.to_datetime(["1871-01-31", "1900-02-28", "1950-06-30"])
    new = [pd.Timestamp("1900-03-01"), date(2020, 1, 2), pd.NaT]
    table = Table.of("Dates", ["Old", "New"], list(zip(old, new, strict=True)))
    sheet = openpyxl.load_workbook(io.BytesIO(to_workbook([table]))).active
    assert [cell.value for cell in sheet["A"][1:]] == ["1871-01-31", "1900-02-28", "1950-06-30"]
    assert [cell.value and cell.value.date() for cell in sheet["B"][1:]] == [
        date(1900, 3, 1),
        date(2020, 1, 2),
        None,
    ]

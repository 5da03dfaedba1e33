"""A screen's results on disk, one JSON line for each batch, so that a killed run resumes."""

import json
from itertools import count
from pathlib import Path
from typing import Any

from copasym_data.errors import CopasymError

# One pair's results, flat and in JSON's own types so that the file holds them exactly.
Row = dict[str, Any]

FORMAT = 3
# Format 1 has no headline tests, and format 2 reversed a pair on any τ below zero.
_EARLIER = tuple(b'{"copasym_screen": %d, ' % number for number in range(1, FORMAT))


class Checkpoint:
    def __init__(self, path: Path, key: str) -> None:
        """`key` stands for the data and the settings, which must be the same to resume."""
        self.path = path
        self.header = json.dumps({"copasym_screen": FORMAT, "key": key}).encode() + b"\n"

    def set_aside_earlier(self) -> str:
        """Rename a file in an earlier format, so that no rows are mixed, and say so."""
        try:
            with self.path.open("rb") as stream:
                if not stream.read(len(self.header)).startswith(_EARLIER):
                    return ""
            names = (self.path.with_name(f"{self.path.name}.old{k or ''}") for k in count())
            kept = self.path.rename(next(name for name in names if not name.exists()))
        except FileNotFoundError:
            return ""
        except OSError as error:
            raise self._unwritable(error) from None
        return (
            f"{self.path} was saved by an earlier release, whose tests differ from today's, so "
            f"every pair is tested again. The earlier file is kept as {kept.name}."
        )

    def resume(self) -> list[Row]:
        """The rows saved so far. A line that the kill cut short is dropped."""
        try:
            with self.path.open("a+b") as stream:
                stream.seek(0)
                first = stream.readline()
                if first != self.header:
                    # A new file, or one whose first line was cut short, starts afresh.
                    if not self.header.startswith(first):
                        raise CopasymError(
                            f"{self.path} is not a checkpoint of this data with these settings. "
                            "Repeat the first command exactly, or choose another file."
                        )
                    stream.truncate(0)
                    stream.write(self.header)
                    return []
                rows: list[Row] = []
                whole = len(first)
                for line in stream:
                    if not line.endswith(b"\n"):
                        break
                    try:
                        rows += json.loads(line)
                    except ValueError:
                        break
                    whole += len(line)
                stream.truncate(whole)
                return rows
        except OSError as error:
            raise self._unwritable(error) from None

    def add(self, rows: list[Row]) -> None:
        try:
            with self.path.open("a", encoding="ascii", newline="") as stream:
                stream.write(json.dumps(rows) + "\n")
        except OSError as error:
            raise self._unwritable(error) from None

    def _unwritable(self, error: OSError) -> CopasymError:
        return CopasymError(
            f"{self.path} cannot be written: {error.strerror}. Choose another file."
        )

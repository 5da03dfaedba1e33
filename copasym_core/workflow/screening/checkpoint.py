"""A screen's results on disk, one JSON line for each batch, so that a killed run resumes."""

import json
from pathlib import Path

from copasym_core.errors import CopasymError
from copasym_core.workflow.screening.tasks import Row

FORMAT = 1


class Checkpoint:
    def __init__(self, path: Path, key: str) -> None:
        """`key` stands for the data and the settings, which must be the same to resume."""
        self.path = path
        self.header = json.dumps({"copasym_screen": FORMAT, "key": key}).encode() + b"\n"

    def resume(self) -> list[Row]:
        """The rows saved so far. A line that the kill cut short is dropped."""
        try:
            with self.path.open("a+b") as stream:
                stream.seek(0)
                first = stream.readline()
                if first != self.header:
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
                    try:
                        rows += json.loads(line if line.endswith(b"\n") else b"")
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

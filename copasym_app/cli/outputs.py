"""The files that a command is asked to write."""

import os
from argparse import Namespace
from itertools import combinations
from pathlib import Path

from copasym_core.errors import CopasymError
from copasym_data.writing import check_writable, is_stream, real_path, write

__all__ = ["check_targets", "write"]


def check_targets(args: Namespace, *paths: Path | None) -> None:
    """Before the work, so that a long run does not end in a refusal."""
    targets = [path for path in paths if path is not None]
    inputs = [*args.files, *filter(None, [getattr(args, "holdings", None)])]
    for path in targets:
        check_writable(path)
        if any(_same_file(path, source) for source in inputs):
            raise CopasymError(f"{path} is one of the inputs. Choose another name for the output.")
    for first, second in combinations(targets, 2):
        if _same_file(first, second):
            raise CopasymError(f"{second} is named for two outputs. Give each a file of its own.")


def _same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second) and not is_stream(first)
    except OSError:
        return os.path.normcase(real_path(first)) == os.path.normcase(real_path(second))

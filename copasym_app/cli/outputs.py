"""Files that a command writes. A failure never harms the file that was there."""

import os
import secrets
import shutil
from argparse import Namespace
from contextlib import suppress
from itertools import combinations
from pathlib import Path

from copasym_core.errors import CopasymError


def check_targets(args: Namespace, *paths: Path | None) -> None:
    """Before the work, so that a long run does not end in a refusal."""
    targets = [path for path in paths if path is not None]
    inputs = [*args.files, *filter(None, [getattr(args, "holdings", None)])]
    for path in targets:
        try:
            _check_writable(path)
        except OSError as error:
            raise _unwritable(path, error) from None
        if any(_same_file(path, source) for source in inputs):
            raise CopasymError(f"{path} is one of the inputs. Choose another name for the output.")
    for first, second in combinations(targets, 2):
        if _same_file(first, second):
            raise CopasymError(f"{second} is named for two outputs. Give each a file of its own.")


def write(path: Path, content: bytes) -> None:
    try:
        if _is_stream(path):
            path.write_bytes(content)
        else:
            _replace(_real(path), content)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _unwritable(path, error) from None


def _replace(target: Path, content: bytes) -> None:
    draft = _beside(target)
    try:
        with draft.open("xb") as stream:
            if target.exists():
                shutil.copymode(target, draft)
            stream.write(content)
            stream.flush()
            # Some disks report that they are full only now.
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _check_writable(path: Path) -> None:
    if path.is_dir() or not path.parent.is_dir():
        raise CopasymError(f"{path} cannot be written. Give a file name in a folder that exists.")
    if _is_stream(path):
        return
    if path.exists():
        # A rename would go through where the file itself is protected or locked.
        path.open("ab").close()
    draft = _beside(_real(path))
    draft.touch(exist_ok=False)
    draft.unlink()


def _is_stream(path: Path) -> bool:
    """A pipe or a device, such as /dev/null, is written to and never replaced."""
    return path.exists() and not path.is_file()


def _real(path: Path) -> Path:
    """A link stays a link: the file that it points to is replaced."""
    return Path(os.path.realpath(path))


def _beside(target: Path) -> Path:
    return target.with_name(f".copasym-{secrets.token_hex(6)}.tmp")


def _same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second) and not _is_stream(first)
    except OSError:
        return os.path.normcase(_real(first)) == os.path.normcase(_real(second))


def _unwritable(path: Path, error: OSError) -> CopasymError:
    return CopasymError(
        f"{path} cannot be written: {error.strerror or error}. Any file that was there is "
        "unchanged. Make room, or choose another file."
    )

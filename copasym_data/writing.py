"""Writing a file. A failure never harms the file that was there."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from copasym_data.errors import CopasymError


def write(path: Path, content: bytes) -> None:
    try:
        if is_stream(path):
            path.write_bytes(content)
        else:
            _replace(real_path(path), content)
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


def check_writable(path: Path) -> None:
    try:
        _try_writing(path)
    except OSError as error:
        raise _unwritable(path, error) from None


def _try_writing(path: Path) -> None:
    if path.is_dir() or not path.parent.is_dir():
        raise CopasymError(f"{path} cannot be written. Give a file name in a folder that exists.")
    if is_stream(path):
        return
    if path.exists():
        # A rename would go through where the file itself is protected or locked.
        path.open("ab").close()
    draft = _beside(real_path(path))
    draft.touch(exist_ok=False)
    draft.unlink()


def is_stream(path: Path) -> bool:
    """A pipe or a device, such as /dev/null, is written to and never replaced."""
    return path.exists() and not path.is_file()


def real_path(path: Path) -> Path:
    """A link stays a link: the file that it points to is replaced."""
    return Path(os.path.realpath(path))


def _beside(target: Path) -> Path:
    return target.with_name(f".copasym-{secrets.token_hex(6)}.tmp")


def _unwritable(path: Path, error: OSError) -> CopasymError:
    return CopasymError(
        f"{path} cannot be written: {error.strerror or error}. Any file that was there is "
        "unchanged. Make room, or choose another file."
    )

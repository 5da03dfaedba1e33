"""The `copasym` command."""

import atexit
import gc
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from copasym_app.cli import console
from copasym_app.cli.arguments import parse
from copasym_core.errors import CopasymError


def main(argv: Sequence[str] | None = None) -> int:
    console.set_up()
    code, message = 0, ""
    try:
        try:
            _run(list(sys.argv[1:] if argv is None else argv))
        finally:
            console.flush()
    except CopasymError as error:
        code, message = 2, str(error)
    except KeyboardInterrupt:
        code, message = 130, "stopped."
    except BrokenPipeError:
        # The reader, such as `head`, has what it wanted.
        pass
    except OSError as error:
        what = f"{error.filename} cannot be used" if error.filename else "The output is incomplete"
        code, message = 2, f"{what}: {error.strerror or error}. Check the disk, and try again."
    except MemoryError:
        code, message = 2, "There is not enough memory. Use fewer series or a shorter period."
    if message:
        console.tell(f"copasym: {message}")
    return code


def _run(words: list[str]) -> None:
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    args = parse(words)
    if args.command == "serve":
        from copasym_app.server.launch import serve

        serve(args.host, args.port, args.headless)
    else:
        _load(args.command).run(args)


def _load(command: str) -> ModuleType:
    """Searching the libraries for garbage, as they load and again at exit, costs a second."""
    atexit.register(gc.freeze)
    gc.disable()
    try:
        return import_module(f"{__name__}.commands.{command}")
    finally:
        gc.enable()

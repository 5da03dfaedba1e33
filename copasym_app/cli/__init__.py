"""The `copasym` command."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from copasym_app.cli.arguments import build_parser
from copasym_core.errors import CopasymError


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    for stream in (sys.stdout, sys.stderr):
        # A console in a legacy code page has no α.
        if hasattr(stream, "reconfigure"):
            unset = stream.encoding.lower() in ("ascii", "ansi_x3.4-1968")
            stream.reconfigure(encoding="utf-8" if unset else None, errors="backslashreplace")
    args = build_parser().parse_args(words)
    try:
        if args.command == "serve":
            from copasym_app.server.launch import serve

            serve(args.host, args.port, args.headless)
        else:
            import_module(f"{__name__}.{args.command}").run(args)
    except CopasymError as error:
        from copasym_app.cli.terminal import status

        status(f"copasym: {error}")
        return 2
    except KeyboardInterrupt:
        print("copasym: stopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has what it wanted.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0

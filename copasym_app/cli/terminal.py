"""Readable output. Results go to standard output; warnings and progress to standard error."""

import textwrap
import time
from collections.abc import Iterable

from copasym_app.cli.console import printable, tell
from copasym_app.tables import Table

_WIDTH = 100


def say(*paragraphs: str) -> None:
    for paragraph in filter(None, paragraphs):
        print(
            textwrap.fill(
                printable(paragraph), _WIDTH, break_long_words=False, break_on_hyphens=False
            )
        )
    print()


def table(item: Table, *, without: Iterable[str] = ()) -> None:
    shown = item.shown().drop(columns=list(without))
    rows = [list(map(printable, row)) for row in (shown.columns, *shown.to_numpy())]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print(printable(item.title))
    for row in (rows[0], ["-" * width for width in widths], *rows[1:]):
        print(
            "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        )
    say(item.note)


def status(text: str) -> None:
    tell(text)


def warn(texts: Iterable[str]) -> None:
    for text in texts:
        status(f"warning: {text}")


class Ticker:
    """Progress lines, a few seconds apart."""

    def __init__(self) -> None:
        self.last, self.line = time.monotonic(), ""

    def __call__(self, stage: str, done: int, total: int) -> None:
        line = f"{stage}: {done:,} of {total:,}"
        if time.monotonic() - self.last >= 2 and line != self.line:
            self.last, self.line = time.monotonic(), line
            status(line)

"""Readable output. Results go to standard output; warnings and progress to standard error."""

import re
import sys
import textwrap
import time
from collections.abc import Iterable

from copasym_app.tables import Table

_WIDTH = 100


def _safe(text: str) -> str:
    """A name must not carry a terminal's control codes."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def say(*paragraphs: str) -> None:
    for paragraph in filter(None, paragraphs):
        print(
            textwrap.fill(_safe(paragraph), _WIDTH, break_long_words=False, break_on_hyphens=False)
        )
    print()


def table(item: Table, *, without: Iterable[str] = ()) -> None:
    shown = item.shown().drop(columns=list(without))
    rows = [list(map(_safe, row)) for row in (shown.columns, *shown.to_numpy())]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print(_safe(item.title))
    for row in (rows[0], ["-" * width for width in widths], *rows[1:]):
        print(
            "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        )
    say(item.note)


def status(text: str) -> None:
    print(_safe(text), file=sys.stderr, flush=True)


def warn(texts: Iterable[str]) -> None:
    for text in texts:
        status(f"warning: {text}")


class Ticker:
    """Progress lines, a few seconds apart."""

    def __init__(self) -> None:
        self.last = time.monotonic()

    def __call__(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() - self.last >= 2:
            self.last = time.monotonic()
            status(f"{stage}: {done:,} of {total:,}")

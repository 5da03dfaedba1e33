"""What surrounds a run of a page, or of a part of one."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import ParamSpec

import streamlit as st

from copasym_app.ui import choices, show, visitor
from copasym_app.ui.data import corrections
from copasym_core.errors import CopasymError

Arguments = ParamSpec("Arguments")


@contextmanager
def guarded(tab: visitor.Tab, title: str) -> Iterator[None]:
    """An error becomes a message, and the visitor's work is kept whatever happens."""
    try:
        yield
    except CopasymError as problem:
        show.error(problem)
        corrections.offer_for(problem)
    except Exception:
        logging.getLogger("copasym").exception("%s failed", title)
        show.error(
            "This page met an unexpected error, which the server's log describes. Your data is "
            "still loaded: try another pair or setting."
        )
    finally:
        # Also where a click or a closed tab has cut the run short.
        tab.keep()


def fragment(draw: Callable[Arguments, None]) -> Callable[Arguments, None]:
    """A part whose controls redraw it alone. They must change nothing that stands outside it."""

    @st.fragment
    @wraps(draw)
    def part(*args: Arguments.args, **options: Arguments.kwargs) -> None:
        with guarded(visitor.resume(), draw.__qualname__):
            draw(*args, **options)
        choices.write_link()

    return part


def give_way(_share: float) -> None:
    """As a report of progress that shows nothing. Streamlit ends an outdated run at this read."""
    choices.stored()

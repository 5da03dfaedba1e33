"""Copula asymmetry in a notebook. The statistics are in `copasym_core`."""

import os

_OWN_SETTINGS = set(os.environ)

import copasym_app  # noqa: E402, F401

# The app keeps its process to one BLAS thread, but this process is the user's.
for _name in set(os.environ) - _OWN_SETTINGS:
    del os.environ[_name]

from copasym_app.explore.document import View, explore  # noqa: E402
from copasym_core import __version__  # noqa: E402

__all__ = ["View", "__version__", "explore"]

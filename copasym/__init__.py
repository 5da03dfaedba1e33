"""Copula asymmetry in a notebook. The statistics are in `copasym_core`."""

from copasym_app.explore.document import View, explore
from copasym_core import __version__

__all__ = ["View", "__version__", "explore"]

"""Every pair of a universe at once, with the false discovery rate controlled."""

from copasym_core.screening.job import ScreenJob, screen
from copasym_core.screening.results import ScreenResult
from copasym_core.screening.tasks import ScreenOptions

__all__ = ["ScreenJob", "ScreenOptions", "ScreenResult", "screen"]

"""Every pair of a universe at once, with the false discovery rate controlled."""

from copasym_core.workflow.screening.job import ScreenJob, screen
from copasym_core.workflow.screening.results import VERDICTS, ScreenResult
from copasym_core.workflow.screening.tasks import ScreenOptions

__all__ = ["VERDICTS", "ScreenJob", "ScreenOptions", "ScreenResult", "screen"]

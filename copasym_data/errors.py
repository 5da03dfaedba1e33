"""The error and the warnings that users are meant to read."""

import sys
import warnings

_PACKAGES = ("copasym_data.", "copasym_core.")


class CopasymError(ValueError):
    """Bad input. The message is plain text that names the cause and the cure."""


class CopasymWarning(UserWarning):
    """Input that was used as given, but may not be what was meant. The message gives the cure."""


class AlignmentWarning(CopasymWarning):
    """pandas Series with different labels were paired by position."""


def warn(message: str, category: type[CopasymWarning] = CopasymWarning) -> None:
    """Warn at the script's own line, however deep in the library the check was made."""
    level = 1
    while sys._getframe(level - 1).f_globals.get("__name__", "").startswith(_PACKAGES):
        level += 1
    warnings.warn(message, category, stacklevel=level)

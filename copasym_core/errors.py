"""The errors that users are meant to read."""

from copasym_data.errors import AlignmentWarning, CopasymError, CopasymWarning

__all__ = ["AlignmentWarning", "CopasymError", "CopasymWarning", "FilterError"]


class FilterError(CopasymError):
    """A volatility filter could not be fitted."""

"""The errors that users are meant to read."""

from copasym_data.errors import CopasymError

__all__ = ["CopasymError", "FilterError"]


class FilterError(CopasymError):
    """A volatility filter could not be fitted."""

"""The error and the warnings that users are meant to read."""


class CopasymError(ValueError):
    """Bad input. The message is plain text that names the cause and the cure."""


class CopasymWarning(UserWarning):
    """Input that was used as given, but may not be what was meant. The message gives the cure."""


class AlignmentWarning(CopasymWarning):
    """pandas Series with different labels were paired by position."""

"""How many cores the work may use."""

import os

from copasym_core.errors import CopasymError


def thread_count() -> int:
    """`COPASYM_THREADS` where it is set, else every core that this process may run on."""
    if setting := os.environ.get("COPASYM_THREADS"):
        if not setting.isdecimal() or int(setting) < 1:
            raise CopasymError(f"COPASYM_THREADS is {setting!r}. Set it to 1 or more, or unset it.")
        return int(setting)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1

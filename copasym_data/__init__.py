"""Files, Yahoo and the sample, each as a `Dataset`. No statistics happen here."""

from copasym_data import old_paths  # noqa: F401

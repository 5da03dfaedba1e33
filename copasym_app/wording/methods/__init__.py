"""What each page's "Method" fold says: one module for each page."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Method:
    """One measure or test. The texts are the project's own, and never hold a user's words."""

    # Its proper name, as a statistician would look for it.
    name: str
    meaning: str
    # LaTeX, or empty where a formula would not help.
    formula: str
    # Authors, year and journal.
    source: str
    departure: str = ""

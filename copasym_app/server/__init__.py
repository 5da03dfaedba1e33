"""The process that serves the dashboard: its start, and what its visitors share."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
# app.py, pages/ and .streamlit/ are inside the package once it is installed.
SITE = PACKAGE / "site" if (PACKAGE / "site").is_dir() else PACKAGE.parent
NAVIGATION = PACKAGE / "ui" / "navigation.py"

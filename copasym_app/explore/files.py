"""The files that a browser needs for the view."""

import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path

WEB = Path(__file__).parent / "web"
PLOTLY = "plotly.min.js"


@cache
def files() -> dict[str, Path]:
    """By name. plotly.js is the installed package's own."""
    package = find_spec("plotly")
    assert package and package.origin
    own = {path.name: path for path in sorted(WEB.iterdir()) if path.suffix in (".js", ".css")}
    return own | {PLOTLY: Path(package.origin).parent / "package_data" / PLOTLY}


@cache
def version() -> str:
    """It changes with any file, so that a browser may keep them for good."""
    content = b"".join(path.read_bytes() for path in files().values())
    return hashlib.sha256(content).hexdigest()[:12]

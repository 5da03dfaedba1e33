import os
import re
import subprocess
import sys
import tomllib
from importlib.metadata import requires, version

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from tests.live import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = [line for lines in PROJECT["optional-dependencies"].values() for line in lines]


def pins(name):
    found = [Requirement(line) for line in (ROOT / name).read_text().splitlines()]
    assert all(re.fullmatch(r"==[\w.]+", str(pin.specifier)) for pin in found)
    applies = [pin for pin in found if not pin.marker or pin.marker.evaluate()]
    return {canonicalize_name(pin.name): str(pin.specifier)[2:] for pin in applies}


@pytest.mark.parametrize(
    ("file", "extras"), [("requirements.txt", []), ("requirements-dev.txt", EXTRAS)]
)
def test_the_pins_are_exactly_what_pyproject_needs(file, extras):
    pinned, needed = pins(file), set()
    waiting = [Requirement(line) for line in PROJECT["dependencies"] + extras]
    while waiting:
        wanted = waiting.pop()
        name = canonicalize_name(wanted.name)
        assert pinned[name] in wanted.specifier, f"Run make lock: {wanted}"
        if name not in needed or wanted.extras:
            needed.add(name)
            for inner in map(Requirement, requires(name) or []):
                if not inner.marker or any(
                    inner.marker.evaluate({"extra": e}) for e in ("", *wanted.extras)
                ):
                    waiting.append(inner)
    assert needed == set(pinned)


def test_developers_get_the_users_versions():
    assert pins("requirements.txt").items() <= pins("requirements-dev.txt").items()


def test_streamlit_is_locked_at_the_newest_series_that_its_bound_admits():
    # The server uses Streamlit's internals, so pip must not choose a series that is untested.
    (wanted,) = (r for r in map(Requirement, PROJECT["dependencies"]) if r.name == "streamlit")
    locked = Version(pins("requirements.txt")["streamlit"])
    assert f"<{locked.major}.{locked.minor + 1}" in map(str, wanted.specifier)
    assert Version(version("streamlit")) == locked, "Install requirements-dev.txt"


def test_the_core_needs_neither_streamlit_nor_plotly():
    script = (
        "from copasym_core import *; import sys; print({'streamlit', 'plotly', 'copasym_app'} & "
        "{*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True) == "set()\n"


def test_the_first_page_compiles_only_the_filter():
    script = (
        "import sys; from streamlit.testing.v1 import AppTest; from copasym_app.server import "
        "NAVIGATION;"
        "app = AppTest.from_file(NAVIGATION, default_timeout=120).run();"
        "loaded = [m for n, m in sys.modules.items() if n.startswith('copasym_core')];"
        "print(len(app.get('bidi_component')), "
        "*{f.__module__ for m in loaded for f in vars(m).values() "
        "if getattr(f, 'signatures', 0)})"
    )
    output = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True)
    assert output.split() == ["2", "copasym_core.margins.garch"]


def test_a_notebook_keeps_its_threads_and_needs_no_streamlit():
    script = (
        "import copasym, os, sys; "
        "print([name for name in os.environ if 'NUM_THREADS' in name], 'streamlit' in sys.modules)"
    )
    env = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    output = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=env, text=True)
    assert output == "[] False\n"

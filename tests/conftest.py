import os
import socket
from pathlib import Path

import pytest
from hypothesis import settings

# Before NumPy, so that the tests run with the product's own thread settings.
import copasym_app  # noqa: F401

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, print_blob=True)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    """The folder of third-party data, which is never committed."""
    folder = os.environ.get("COPASYM_REFERENCE_DATA")
    if not folder:
        pytest.skip("COPASYM_REFERENCE_DATA is not set")
    return Path(folder)


@pytest.fixture
def command(capsys):
    """Run `copasym` in this process, and give its exit code, output and errors."""
    from copasym_app.cli import main

    def run(*words):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def fake_yahoo(monkeypatch):
    """Every download in the test goes to the fake, whoever asks for it."""
    from copasym_data import yahoo
    from tests.fake_yahoo import FakeYahoo

    session = FakeYahoo()
    monkeypatch.setitem(yahoo.download.__kwdefaults__, "session", session)
    yahoo._cache.clear()
    yield session
    session.released.set()


@pytest.fixture
def closed_scheduler(monkeypatch):
    """The address of a port of our own, where nothing listens."""
    monkeypatch.setattr("copasym_core.kernels.workers.CONNECT_SECONDS", 1)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{closed.getsockname()[1]}"

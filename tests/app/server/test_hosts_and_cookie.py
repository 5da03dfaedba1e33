"""What a real server answers, by host name, origin and cookie."""

import re
import subprocess
import sys
from http.cookies import SimpleCookie

import pytest

from copasym_app.server.hosts import LOOPBACK_NAMES, allowed_hosts
from copasym_core.errors import CopasymError
from tests import live
from tests.live import get, websocket
from tests.watched import watched_dashboard


def cookie(reply):
    lines = [line for line in reply.headers.get_all("Set-Cookie", []) if line.startswith("copasym")]
    return next(iter(SimpleCookie(lines[0]).values())) if lines else None


@pytest.fixture(scope="module")
def local():
    with watched_dashboard("streamlit") as server:
        yield server


@pytest.fixture(scope="module")
def named():
    with watched_dashboard(
        STREAMLIT_SERVER_BASE_URL_PATH="risk/copasym",
        STREAMLIT_SERVER_ALLOWED_HOSTS="risk.example, *.desk.example",
        STREAMLIT_SERVER_CORS_ALLOWED_ORIGINS="https://portal.example",
    ) as server:
        yield server


@pytest.mark.parametrize(
    ("server", "host", "accepted"),
    [
        ("local", "localhost:8501", True),
        ("local", "[::1]:8501", True),
        ("local", "risk.example", False),
        ("local", "localhost.other.example", False),
        ("named", "Risk.example:8443", True),
        ("named", "a.desk.example", True),
        ("named", "127.0.0.1", True),
        ("named", "other.example", False),
    ],
)
def test_only_listed_names_are_answered(request, server, host, accepted):
    url, _ = request.getfixturevalue(server)
    page, socket = get(url, Host=host), websocket(url, Host=host, Origin=f"http://{host}")
    assert (page.status, socket.status) == ((200, 101) if accepted else (403, 403))
    assert ("STREAMLIT_SERVER_ALLOWED_HOSTS" in page.text) != accepted
    assert get(url, "_stcore/health", Host=host).status == 200


def test_a_server_on_the_network_answers_to_any_name_until_it_lists_some():
    assert allowed_hosts([], "0.0.0.0", "127.0.0.1") == []
    assert allowed_hosts([], "192.0.2.7", "127.0.0.1") == []
    assert allowed_hosts(["a.example"], "0.0.0.0", "127.0.0.1") == ["a.example", *LOOPBACK_NAMES]
    assert allowed_hosts([], "127.0.0.2", "b.example") == [
        *LOOPBACK_NAMES,
        "127.0.0.2",
        "b.example",
    ]


@pytest.mark.parametrize("name", ["https://a.example", "a.example:8080", "a.example/copasym"])
def test_an_address_is_no_host_name(name):
    with pytest.raises(CopasymError, match="no scheme, port or path"):
        allowed_hosts([name], "127.0.0.1", "127.0.0.1")


@pytest.mark.parametrize("server", ["local", "named"])
def test_a_foreign_page_is_refused_without_a_look_up(request, server):
    url, ask = request.getfixturevalue(server)
    for origin in ("http://other.example", "null", "http://[", "http://127.0.0.1.other.example"):
        assert websocket(url, Origin=origin).status == 403
    assert ask("lookups") == []
    assert ask("unguarded_lookups", "http://other.example") == ["internal", "external"]


def test_a_listed_page_connects(named):
    url, ask = named
    assert websocket(url, Origin="https://portal.example").status == 101
    assert ask("lookups") == []


def test_the_cookie_is_private_and_stays_on_its_path(local, named):
    first, second = cookie(get(local[0], "tails")), cookie(get(named[0], "tails"))
    assert (first["path"], second["path"]) == ("/", "/risk/copasym")
    assert (first["httponly"], first["samesite"], first["secure"]) == (True, "Lax", "")
    assert int(first["max-age"]) > 8 * 3600
    assert first.key != second.key
    assert cookie(get(local[0], **{"X-Forwarded-Proto": "https"}))["secure"] is True


def test_only_a_value_that_this_server_issued_is_adopted(local, named):
    url = local[0]
    issued = cookie(get(url))
    assert len(issued.value) > 64
    assert cookie(get(url)).value != issued.value
    nonce, signature = issued.value.split(".")
    chosen = ["a" * 76, nonce, f"x{nonce}.{signature}", "é", cookie(get(named[0])).value]
    for ask in (get, websocket):
        assert cookie(ask(url, Cookie=f"{issued.key}={issued.value}")).value == issued.value
        for value in chosen:
            assert cookie(ask(url, Cookie=f"{issued.key}={value}")).value not in (
                value,
                issued.value,
            )


def test_no_reply_that_may_be_cached_has_the_cookie(local):
    url = local[0]
    page = get(url)
    script = get(url, re.search(r'src="\./(static/[^"]+)"', page.text)[1])
    assert "public" in script.headers["Cache-Control"]
    assert cookie(script) is None
    assert cookie(page) and page.headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize(
    ("entry", "name", "value"),
    [
        (("copasym_app", "serve"), "COPASYM_KEEP_HOURS", "8h"),
        (("streamlit", "run", "app.py"), "STREAMLIT_SERVER_ALLOWED_HOSTS", "http://a.example"),
    ],
)
def test_a_bad_setting_stops_the_start_with_its_name(monkeypatch, entry, name, value):
    monkeypatch.setenv(name, value)
    monkeypatch.setenv("STREAMLIT_SERVER_HEADLESS", "true")
    monkeypatch.setenv("STREAMLIT_SERVER_PORT", str(live.free_port()))
    command = [sys.executable, "-m", *entry]
    result = subprocess.run(command, cwd=live.ROOT, capture_output=True, text=True, timeout=90)
    assert result.returncode != 0
    assert f"copasym: {name}" in result.stderr and value in result.stderr
    assert "Traceback" not in result.stderr

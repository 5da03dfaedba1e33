"""A real server and a real Chromium, for the browser tests, the install checks and benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from functools import cache
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parents[1]
# Each page's address, and words that only its finished finding has, on the sample.
PAGES = {
    "": "S&P 500 and WTI crash together more than they rally together",
    "risk": "to the portfolio's expected shortfall",
    "data": "Sample data: 4 series",
    "margins": "The filter did its job for S&P 500",
    "tails": "S&P 500 and WTI crash together more than they rally together",
    "direction": "when S&P 500 and WTI are furthest apart",
    "models": "Every model's parameters",
    "screen": "Of 6 pairs",
    "over-time": "Between the two periods",
    "lab": "These simulated series crash together more than they rally together",
}
_UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}
# Only there to end a hang. A first visit compiles byte-code and kernels, beside the other tests.
PATIENCE = 180_000
expect.set_options(timeout=PATIENCE)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def get(url, path="", **headers):
    address = urlsplit(url)
    connection = HTTPConnection("127.0.0.1", address.port, timeout=PATIENCE / 1000)
    connection.request("GET", address.path + path, headers=headers)
    reply = connection.getresponse()
    reply.text = reply.read().decode()
    connection.close()
    return reply


def websocket(url, **headers):
    return get(url, "_stcore/stream", **_UPGRADE, **headers)


def wait_for(port, path, process, seconds=PATIENCE / 1000, status=200):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline and process.poll() is None:
        try:
            connection = HTTPConnection("127.0.0.1", port, timeout=5)
            connection.request("GET", path)
            if connection.getresponse().status == status:
                return
        except OSError:
            pass
        time.sleep(0.05)
    raise RuntimeError(f"Nothing answered at {path}; the exit code is {process.poll()}.")


@contextmanager
def running(command, **options):
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(15)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


@contextmanager
def dashboard(command=(sys.executable, "-m", "copasym_app"), env=None, cwd=ROOT, **options):
    """Yields the address and the process. Its way out to Yahoo is a closed port on this machine."""
    port, env = free_port(), {**os.environ, **(env or {})}
    with socket.socket() as closed, tempfile.TemporaryFile() as log:
        closed.bind(("127.0.0.1", 0))
        env = {name: value for name, value in env.items() if not name.lower().endswith("_proxy")}
        env["HTTPS_PROXY"] = f"http://127.0.0.1:{closed.getsockname()[1]}"
        env |= {"STREAMLIT_SERVER_PORT": str(port), "STREAMLIT_SERVER_HEADLESS": "true"}
        base = env.get("STREAMLIT_SERVER_BASE_URL_PATH", "")
        base = f"/{base}/" if base else "/"
        with running(command, env=env, cwd=cwd, stdout=log, stderr=log, **options) as process:
            try:
                wait_for(port, f"{base}_stcore/health", process)
                process.environment = env
                yield f"http://127.0.0.1:{port}{base}", process
            finally:
                log.seek(0)
                print(log.read().decode(errors="replace"), file=sys.stderr)


def find_chromium(playwright):
    # The headless shell is the same engine, with no window of its own to draw.
    chosen = os.environ.get("COPASYM_CHROMIUM", "chromium-headless-shell")
    names = (chosen, "chromium", "chromium-browser", "google-chrome")
    return next(
        filter(None, map(shutil.which, (*names, playwright.chromium.executable_path))), None
    )


def launch(playwright):
    # Chromium itself must look nothing up outside this machine.
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    # No GPU is emulated, and the tabs of one profile share their compiled scripts.
    flags = [offline, "--disable-gpu", "--process-per-site"]
    return playwright.chromium.launch(executable_path=find_chromium(playwright), args=flags)


@cache
def _kept_tab(browser):
    return browser.new_page()


@contextmanager
def new_visitor(browser, url, height=768):
    """A tab of which this server knows nothing.

    It is always the same tab, since half the cost of a visit is compiling Streamlit's scripts.
    """
    page = _kept_tab(browser)
    page.set_viewport_size({"width": 1366, "height": height})
    page.set_default_timeout(PATIENCE)
    try:
        yield page
    finally:
        # This ends the session but stays on the site, where about:blank would drop the scripts.
        page.goto(url + "_stcore/health")
        page.evaluate("localStorage.clear(), sessionStorage.clear()")
        page.context.clear_cookies()


def shows(page, text):
    expect(
        page.get_by_test_id("stMain").get_by_text(text).filter(visible=True).first
    ).to_be_visible()


def settle(page):
    """The script has ended, and the browser has drawn the parts that it loads late."""
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(page.get_by_test_id("stSkeleton")).to_have_count(0)


def go_to(page, title):
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()
    expect(page.get_by_role("heading", level=1)).to_contain_text(title)
    settle(page)


def choose(page, label, option):
    page.get_by_role("combobox", name=label).first.click()
    page.get_by_role("option", name=option, exact=True).click()


def type_amount(page, row, text):
    # The table is a canvas, with rows of 35 pixels under its heading.
    table = page.get_by_test_id("stDataFrame").first.locator(".dvn-scroller")
    field = page.locator("#portal input")
    # It misses a click that comes while the page is still scrolling to it.
    for _ in range(5):
        table.dblclick(position={"x": table.bounding_box()["width"] - 40, "y": 52 + 35 * row})
        with suppress(PlaywrightTimeout):
            field.wait_for(timeout=3000)
            break
    field.fill(text)
    field.press("Enter")


def click_cell(page, plot, row, column):
    """In a matrix of pairs."""
    plot.scroll_into_view_if_needed()
    order = plot.evaluate("chart => chart.layout.xaxis.ticktext")
    across, down = ((order.index(name) + 0.5) / len(order) for name in (column, row))
    # Plotly sizes a chart after drawing it, so aim again until the right cell answers.
    for _ in range(50):
        box = plot.locator(".nsewdrag").bounding_box()
        page.mouse.move(box["x"] + box["width"] * across, box["y"] + box["height"] * down)
        page.wait_for_timeout(300)
        if page.locator(".hovertext", has_text=f"{row} and {column}").count():
            break
        page.mouse.move(0, 0)
    page.mouse.down()
    page.mouse.up()


def upload(page, name, content, place=0):
    """Into the page's first uploader, or a later one."""
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.locator("input[type=file]").nth(place).set_input_files(file, timeout=PATIENCE)


def saved(page, label, within="body"):
    """The file that a button gives."""
    with page.expect_download() as event:
        page.locator(within).get_by_role("button", name=label).click()
    return event.value.path().read_bytes()


def download(page, label, within="body"):
    # Streamlit draws buttons in no fixed order, so the label must fit one alone.
    expect(page.locator(within).get_by_role("button", name=label)).to_be_visible()
    settle(page)
    return saved(page, label, within)


def check_page(browser, url, path):
    """A first visit straight to one page gives its finding and a chart, from this server alone."""
    requests = []

    def note(request):
        requests.append(request.url)

    with new_visitor(browser, url) as page:
        page.on("request", note)
        page.goto(url + path)
        shows(page, PAGES[path])
        expect(page.locator(".js-plotly-plot").first).to_be_attached()
        settle(page)
        expect(page.get_by_test_id("stSidebarNavLink")).to_have_count(len(PAGES))
        assert not page.get_by_test_id("stAlertContentError").count()
        assert not page.get_by_test_id("stException").count()
        page.remove_listener("request", note)
    origin = "/".join(url.split("/")[:3])
    assert any("plotly" in address.lower() for address in requests), (
        "Cached files must be heard too"
    )
    outside = [r for r in requests if not r.startswith((origin, "data:", "blob:"))]
    assert not outside, outside

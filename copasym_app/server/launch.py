"""Starting the dashboard, and warming it up without keeping the first visitor waiting."""

import asyncio
import gc
import os
import socket
import subprocess
import sys
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from starlette.formparsers import MultiPartParser
from starlette.middleware import Middleware
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit import delta_generator

from copasym_app.server import PACKAGE, SITE, tabs
from copasym_app.server.cookie import VisitorCookie
from copasym_app.server.hosts import HostGuard, restrict_hosts
from copasym_app.server.memory import STORE, sweep_forever
from copasym_app.server.store import Limits
from copasym_core.errors import CopasymError

# Long enough for the first page to have been served.
_COMPILE_DELAY = 6
_warming_up = threading.Event()


def serve(host: str | None, port: int | None, headless: bool) -> None:
    from streamlit.web import cli

    Limits.from_environment()
    flags = []
    if host:
        flags += ["--server.address", host]
    if port is not None:
        _check_port(host or "127.0.0.1", port)
        flags += ["--server.port", str(port)]
    if headless:
        flags += ["--server.headless", "true"]
    cli.main(["run", str(SITE / "app.py"), *flags], standalone_mode=False)


def _check_port(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except (OSError, OverflowError) as error:
        raise CopasymError(
            f"The dashboard cannot listen on {host}, port {port}: {error}. Choose another --port "
            "or --host."
        ) from None


def prepare() -> list[Middleware]:
    """Apply the deployment's settings, and give what stands before Streamlit's own routes."""
    try:
        STORE.limits = Limits.from_environment()
        restrict_hosts()
    except CopasymError as problem:
        raise SystemExit(f"copasym: {problem}") from None
    # An upload over 1 MB would otherwise pass through a temporary file.
    MultiPartParser.spool_max_size = sys.maxsize
    # To learn that it is in no REPL, the first page would look up the file of every module.
    delta_generator._use_warning_has_been_displayed = True
    return [Middleware(HostGuard), Middleware(VisitorCookie), Middleware(_after_warm_up)]


def _after_warm_up(app: ASGIApp) -> ASGIApp:
    """No session starts before `gc.freeze()`, which would pin it, and its data, for good."""

    async def wait_and_serve(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            await _warmed_up()
        await app(scope, receive, send)

    return wait_and_serve


async def _warmed_up() -> None:
    while _warming_up.is_set():
        await asyncio.sleep(0.02)


async def _sweep_after_warm_up() -> None:
    await _warmed_up()
    await sweep_forever()


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    _warming_up.set()
    threading.Thread(target=_warm_up, daemon=True).start()
    tabs.serve_on(asyncio.get_running_loop())
    sweeper = asyncio.create_task(_sweep_after_warm_up())
    compilers: list[subprocess.Popen[bytes]] = []

    def compile_kernels() -> None:
        # Another process, because compiling holds the interpreter that serves the pages.
        command = [
            sys.executable,
            "-c",
            "from copasym_app.server.launch import precompile; precompile()",
        ]
        compilers.append(subprocess.Popen(command, cwd=PACKAGE.parent, stderr=subprocess.DEVNULL))

    timer = asyncio.get_running_loop().call_later(_COMPILE_DELAY, compile_kernels)
    try:
        yield
    finally:
        timer.cancel()
        sweeper.cancel()
        tabs.serve_on(None)
        for process in compilers:
            process.kill()
            process.wait()


def _warm_up() -> None:
    """Do the first page's work while the browser is still loading."""
    # Imports leave little garbage, and looking for it would delay the first page.
    gc.disable()
    try:
        import copasym_app.explore.document
        import copasym_app.server.portfolio_cache  # noqa: F401
        from copasym_app.server import cache
        from copasym_core.workflow.settings import Settings
        from copasym_data.sample import load_sample

        analysis = cache.analysis(load_sample(), Settings(("S&P 500", "WTI")))
        _ = analysis.tail, analysis.tail_pvalue, analysis.direction_in_doubt, analysis.direction_map
        # Streamlit collects garbage after every run, and walking the libraries took most of that.
        gc.freeze()
    finally:
        gc.enable()
        _warming_up.clear()


def precompile() -> None:
    """Run each kernel once, which leaves its machine code in Numba's cache."""
    import copasym_core as core

    if hasattr(os, "nice"):
        os.nice(10)
    x, y = core.copula("gaussian", rho=0.5).sample(100).T
    for test in (core.exchangeability_test, core.radial_symmetry_test, core.mixture_test):
        test(x, y, n_resamples=1)
    _ = core.portfolio_risk(core.load_sample(), {"S&P 500": 0.9, "VIX": 0.1}, horizon=2).effect

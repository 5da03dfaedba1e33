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

from copasym_app.server import PACKAGE, SITE
from copasym_core.errors import CopasymError

# Long enough for the first page to have been served.
_COMPILE_DELAY = 6


def serve(host: str | None, port: int | None, headless: bool) -> None:
    from streamlit.web import cli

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


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    threading.Thread(target=_warm_up, daemon=True).start()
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
        for process in compilers:
            process.kill()
            process.wait()


def _warm_up() -> None:
    """Do the first page's work while the browser is still loading."""
    # Imports leave little garbage, and looking for it would delay the first page.
    gc.disable()
    try:
        from copasym_app.server import cache
        from copasym_core.workflow.settings import Settings
        from copasym_data.sample import load_sample

        analysis = cache.analysis(load_sample(), Settings())
        _ = analysis.tail, analysis.pointwise
        # Streamlit collects garbage after every run, and walking the libraries took most of that.
        gc.freeze()
    finally:
        gc.enable()


def precompile() -> None:
    """Run each kernel once, which leaves its machine code in Numba's cache."""
    import copasym_core as core

    if hasattr(os, "nice"):
        os.nice(10)
    x, y = core.copula("gaussian", rho=0.5).sample(100).T
    for test in (core.exchangeability_test, core.radial_symmetry_test, core.mixture_test):
        test(x, y, n_resamples=1)

"""Install Copasym outside the checkout in three ways, and use each.

Run it as root, with `python -m tests.installs`. It needs uv. Without a Docker engine, the
Dockerfile's steps are carried out in a folder: its files, its commands, its user and its health
check, with the build arguments of compose.yaml and no program that the slim image lacks.
"""

import json
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
import tarfile
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from string import Template
from tempfile import TemporaryDirectory, TemporaryFile

import psutil
from playwright.sync_api import sync_playwright

from tests.deployment import services
from tests.live import PAGES, ROOT, check_page, dashboard, free_port, launch, running
from tests.samples import csv_bytes, prices

# A few of Debian's essential programs. The slim image has no pgrep, ps, curl or compiler.
SLIM_PROGRAMS = ("sh", "cat", "env", "ls", "mkdir", "rm", "uname")


def run(*command, **options):
    subprocess.run([str(part) for part in command], check=True, **options)


def visit(url, how, paths=PAGES):
    with sync_playwright() as playwright:
        browser = launch(playwright)
        for path in paths:
            check_page(browser, url, path)
    print(f"{how}: {len(paths)} of {len(PAGES)} pages visited and served", flush=True)


def uv_install(folder, *words):
    uv = shutil.which("uv", path=Path(sys.executable).parent) or "uv"
    run(uv, "pip", "install", "-q", "--python", folder / "venv/bin/python", *words)


def installed_files(folder):
    (site,) = folder.glob("venv/lib/*/site-packages")
    files = (file for file in site.glob("copasym_*/**/*") if "__pycache__" not in file.parts)
    commands = folder.glob("venv/bin/copasym*")
    return {file: file.read_bytes() for file in (*files, *commands) if file.is_file()}


def build_without_secrets(folder):
    """The wheel and the sdist, from a copy of the checkout in which secrets lie about."""
    source = folder / "source"
    caches = shutil.ignore_patterns(".venv", ".git", ".*_cache", "__pycache__", "node_modules")
    shutil.copytree(ROOT, source, ignore=caches)
    secrets = (".streamlit/secrets.toml", "deploy/sign-in/htpasswd", ".env")
    for secret in secrets:
        run("git", "check-ignore", "-q", secret, cwd=ROOT)
        (source / secret).write_text("# secret")
    uv_install(folder, "--target", folder / "builder", "hatchling")
    env = os.environ | {"PYTHONPATH": str(folder / "builder")}
    run(folder / "venv/bin/python", "-m", "hatchling", "build", "-d", folder, cwd=source, env=env)
    with zipfile.ZipFile(*folder.glob("*.whl")) as wheel, tarfile.open(*folder.glob("*.gz")) as tar:
        for names in (wheel.namelist(), tar.getnames()):
            assert any(name.endswith(".streamlit/config.toml") for name in names)
            assert [name for name in names if name.endswith(secrets)] == []


def install_wheel(folder):
    run(sys.executable, "-m", "venv", folder / "venv")
    build_without_secrets(folder)
    (wheel,) = folder.glob("*.whl")
    # Only the libraries that the wheel itself asks for. Then pip installs it, as users do.
    uv_install(folder, "-c", ROOT / "requirements.txt", wheel)
    run(folder / "venv/bin/pip", "install", "-q", "--force-reinstall", "--no-deps", wheel)


def from_wheel_and_git(folder):
    with dashboard([folder / "venv/bin/copasym"], cwd=folder) as (url, process):
        sockets = psutil.Process(process.pid).net_connections()
        assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
        visit(url, "wheel", ["", "data"])
    view = "import copasym, copasym_core as cs; copasym.explore(cs.load_sample()).save('view.html')"
    run(folder / "venv/bin/python", "-c", view, cwd=folder)
    assert "S&P 500 and VIX" in (folder / "view.html").read_text("utf-8")
    served = installed_files(folder)
    run(folder / "venv/bin/pip", "uninstall", "-q", "-y", "copasym")
    assert served and not installed_files(folder)
    pins = ROOT / "requirements.txt"
    run(folder / "venv/bin/pip", "install", "-q", "-c", pins, f"git+{ROOT.as_uri()}")
    if installed_files(folder) == served:
        print(f"git URL: the same {len(served)} files as the wheel, byte for byte", flush=True)
        return
    with dashboard([folder / "venv/bin/copasym"], cwd=folder) as (url, _):
        visit(url, "git URL", ["tails"])


def build_context():
    """The files that .dockerignore lets through. It excludes all, then names what to keep."""
    rules = [r for r in (ROOT / ".dockerignore").read_text().splitlines() if not r.startswith("#")]
    assert (rules[0], rules[-1]) == ("*", "**/__pycache__")
    kept = [ROOT / rule.removeprefix("!") for rule in rules[1:-1]]
    files = (file for path in kept for file in (path, *path.rglob("*")) if file.is_file())
    return [file.relative_to(ROOT) for file in files if "__pycache__" not in file.parts]


def build_image(folder):
    text = re.sub(r"\\\n|^#.*", "", (ROOT / "Dockerfile").read_text(), flags=re.MULTILINE)
    text = text.replace("/tmp", f"{folder}/tmp").replace("/opt/", f"{folder}/opt/")
    (folder / "bin").mkdir()
    (folder / "bin/python").symlink_to("/usr/bin/python3")
    for program in SLIM_PROGRAMS:
        (folder / "bin" / program).symlink_to(shutil.which(program))
    image = {"env": {"PATH": f"{folder}/bin"}}
    arguments = services()["copasym"]["build"]["args"]
    for line in filter(str.strip, text.splitlines()):
        word, rest = line.split(maxsplit=1)
        if word in ("ENV", "ARG"):
            pairs = shlex.split(Template(rest).substitute(image["env"]))
            image["env"] |= dict(pair.split("=", 1) for pair in pairs)
            if word == "ARG":
                image["env"] |= arguments
        elif word == "COPY":
            for file in build_context():
                if {".", str(file)} & set(rest.split()[:-1]):
                    target = Path(image["WORKDIR"], file)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(ROOT / file, target)
        elif word == "RUN":
            run("sh", "-c", rest, cwd=image["WORKDIR"], env=os.environ | image["env"])
        else:
            assert word in ("FROM", "WORKDIR", "USER", "EXPOSE", "HEALTHCHECK", "CMD"), line
            image[word] = rest
    folder.chmod(0o755)
    (folder / "tmp").mkdir()
    (folder / "tmp").chmod(0o1777)
    return image


def as_its_user(image):
    # Root owns everything else, so for this user it is read-only.
    user, group = map(int, image["USER"].split(":"))
    assert user != 0
    return {"user": user, "group": group, "extra_groups": [], "cwd": image["WORKDIR"]}


def byte_code(folder):
    # pip has compiled nothing, so the image's processes keep what they import where they can write.
    return {"PYTHONPYCACHEPREFIX": f"{folder}/tmp/byte-code"}


def from_dockerfile(folder, image):
    options = as_its_user(image)
    env = image["env"] | byte_code(folder)
    env |= {"STREAMLIT_SERVER_ADDRESS": "127.0.0.1", "TMPDIR": f"{folder}/tmp"}
    health = json.loads(image["HEALTHCHECK"].split("CMD")[1])
    with dashboard(json.loads(image["CMD"]), env, **options) as (url, process):
        run(*health, env=process.environment, **options)
        visit(url, "Dockerfile")
    assert subprocess.run(health, env=process.environment, **options).returncode == 1
    assert not any(shutil.which(program, path=env["PATH"]) for program in ("pgrep", "ps"))
    use_command_line(folder / "tmp", env=env, **options)


def compile_with_no_writable_cache(folder, image):
    env = {"PATH": image["env"]["PATH"], "HOME": "/nonexistent"} | byte_code(folder)
    command = "copasym", "analyze", "--all", "--json"
    run(*command, env=env, stdout=subprocess.DEVNULL, **as_its_user(image))
    elsewhere = [file for file in folder.rglob("*.nbi") if folder / "tmp/numba" not in file.parents]
    assert elsewhere == [], "Numba found a folder to write to"


def copasym(*words, **options):
    """The command's output, and the workers that it started. None of them may outlive it."""
    with TemporaryFile() as output, TemporaryFile() as errors:
        command, workers = ["copasym", *map(str, words)], set()
        with running(command, stdout=output, stderr=errors, **options) as process:
            deadline = time.monotonic() + 600
            while process.poll() is None:
                assert time.monotonic() < deadline, f"{command} hangs"
                workers |= set(psutil.Process(process.pid).children(recursive=True))
                time.sleep(0.1)
        output.seek(0)
        errors.seek(0)
        complaints = errors.read().decode()
        assert process.returncode == 0 and "Traceback" not in complaints, complaints
        _, left = psutil.wait_procs(workers, timeout=10)
        assert [worker for worker in left if worker.status() != psutil.STATUS_ZOMBIE] == []
        return output.read().decode(), workers


@contextmanager
def cluster(**options):
    """The scheduler and a worker of compose.yaml, on loopback. Yields the address."""
    port, commands = free_port(), services()
    local = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:
        for name in ("scheduler", "worker"):
            command = commands[name]["command"].replace("//scheduler", "//127.0.0.1")
            words = command.replace("8786", str(port)).split()
            stack.enter_context(running([*words, *local], stderr=subprocess.DEVNULL, **options))
        wait_until_listening(port)
        yield f"tcp://127.0.0.1:{port}"


def wait_until_listening(port):
    for _ in range(600):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise RuntimeError("The scheduler did not start.")


def use_command_line(folder, env, **options):
    options["env"] = env | {"COPASYM_THREADS": "2"}
    file = folder / "prices.csv"
    file.write_bytes(csv_bytes(prices(1300, list("ABCDEFGH"))))
    screen, workers = copasym("screen", file, "--json", **options)
    assert len(workers) >= 2
    assert len(json.loads(screen)["pairs"]) == 28
    with cluster(**options) as address:
        remote, _ = copasym("screen", file, "--json", "--scheduler", address, **options)
    assert json.loads(remote)["pairs"] == json.loads(screen)["pairs"]
    risk, _ = copasym("risk", file, "--backtest", "--json", **options)
    backtest = json.loads(risk)["backtest"]
    assert len(backtest["models"]["observed"]["var"]) == len(backtest["dates"]) > 100
    copasym("report", file, "-o", folder / "report.html", **options)
    assert "expected shortfall" in (folder / "report.html").read_text("utf-8")
    print("Dockerfile: a screen on workers and on Dask, a backtest and a report ran", flush=True)


def main():
    os.umask(0o022)
    # Most of pip's time would go on compiling modules that are never imported.
    os.environ["PIP_COMPILE"] = "0"
    with TemporaryDirectory() as plain, TemporaryDirectory() as docker:
        # pip and Numba use one core each, so the two installs are built and used side by side.
        with ThreadPoolExecutor(max_workers=1) as beside:
            building = beside.submit(build_image, Path(docker))
            using = beside.submit(lambda: from_dockerfile(Path(docker), building.result()))
            install_wheel(Path(plain))
            from_wheel_and_git(Path(plain))
            compile_with_no_writable_cache(Path(docker), building.result())
        using.result()


if __name__ == "__main__":
    main()

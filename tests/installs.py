"""Install Copasym outside the checkout in three ways, and visit every page of each.

Run it as root, with `python -m tests.installs`. Without a Docker engine, the Dockerfile's steps
are carried out in a folder: its files, its commands, its user and its health check.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from string import Template
from tempfile import TemporaryDirectory

import psutil
from playwright.sync_api import sync_playwright

from tests.live import PAGES, ROOT, check_page, dashboard, launch


def run(*command, **options):
    subprocess.run([str(part) for part in command], check=True, **options)


def visit(browser, url, how):
    for path in PAGES:
        check_page(browser, url, path)
    print(f"{how}: all {len(PAGES)} pages are served", flush=True)


def install(folder, source):
    run(folder / "venv/bin/pip", "install", "-q", "-c", ROOT / "requirements.txt", source)


def install_wheel(folder):
    run(sys.executable, "-m", "venv", folder / "venv")
    run(folder / "venv/bin/pip", "wheel", "-q", "--no-deps", "-w", folder, ROOT)
    install(folder, next(folder.glob("*.whl")))


def from_wheel_and_git(browser, folder):
    with dashboard([folder / "venv/bin/copasym"], cwd=folder) as (url, process):
        sockets = psutil.Process(process.pid).net_connections()
        assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
        visit(browser, url, "wheel")
    run(folder / "venv/bin/pip", "uninstall", "-q", "-y", "copasym")
    install(folder, f"git+{ROOT.as_uri()}")
    with dashboard([folder / "venv/bin/copasym"], cwd=folder) as (url, _):
        visit(browser, url, "git URL")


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
    image = {"env": {"PATH": f"{folder}/bin:/usr/bin:/bin"}}
    for line in filter(str.strip, text.splitlines()):
        word, rest = line.split(maxsplit=1)
        if word in ("ENV", "ARG"):
            pairs = shlex.split(Template(rest).substitute(image["env"]))
            image["env"] |= dict(pair.split("=", 1) for pair in pairs)
        elif word == "COPY":
            for file in build_context():
                if rest.split()[0] in (".", str(file)):
                    target = Path(image["WORKDIR"], file)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(ROOT / file, target)
        elif word == "RUN":
            run("sh", "-c", rest, cwd=image["WORKDIR"], env=os.environ | image["env"])
        else:
            assert word in ("FROM", "WORKDIR", "USER", "EXPOSE", "HEALTHCHECK", "CMD"), line
            image[word] = rest
    return image


def from_dockerfile(browser, folder, image):
    folder.chmod(0o755)
    (folder / "tmp").mkdir()
    (folder / "tmp").chmod(0o1777)
    # Root owns everything else, so for this user it is read-only.
    user, group = map(int, image["USER"].split(":"))
    assert user != 0
    options = {"user": user, "group": group, "extra_groups": [], "cwd": image["WORKDIR"]}
    env = image["env"] | {"STREAMLIT_SERVER_ADDRESS": "127.0.0.1", "TMPDIR": f"{folder}/tmp"}
    health = json.loads(image["HEALTHCHECK"].split("CMD")[1])
    with dashboard(json.loads(image["CMD"]), env, **options) as (url, process):
        run(*health, env=process.environment, **options)
        visit(browser, url, "Dockerfile")
    assert subprocess.run(health, env=process.environment, **options).returncode == 1
    # With no writable cache at all, the kernels still compile.
    env = {"PATH": env["PATH"], "HOME": "/nonexistent"}
    run("copasym", "analyze", "--all", "--json", env=env, stdout=subprocess.DEVNULL, **options)


def main():
    os.umask(0o022)
    with TemporaryDirectory() as plain, TemporaryDirectory() as docker:
        # pip uses one core, so the two installs go side by side.
        with ThreadPoolExecutor() as pool:
            building = pool.submit(build_image, Path(docker))
            install_wheel(Path(plain))
        with sync_playwright() as playwright:
            browser = launch(playwright)
            from_wheel_and_git(browser, Path(plain))
            from_dockerfile(browser, Path(docker), building.result())


if __name__ == "__main__":
    main()

"""What compose.yaml asks for, carried out without a Docker engine."""

import json
import re
import shutil
import subprocess
from contextlib import contextmanager

import yaml

from tests import live


def services(**variables):
    """The services of compose.yaml, with these variables set and the others at their defaults."""
    text = re.sub(
        r"\$\{(\w+):-([^}]*)\}",
        lambda found: variables.get(found[1], found[2]),
        json.dumps(yaml.safe_load((live.ROOT / "compose.yaml").read_text())),
    )
    return json.loads(text)["services"]


def add_user(file, name, password):
    """As docs/how-to/deploy.md says."""
    command = ["openssl", "passwd", "-6", "-stdin"]
    file.write_text(f"{name}:{subprocess.check_output(command, input=password, text=True)}")


@contextmanager
def proxy(folder, dashboard_url, users=None):
    """Real nginx on the files that compose.yaml mounts. Yields the dashboard's outer address."""
    port, project, etc = live.free_port(), folder / "project", folder / "etc"
    shutil.copytree(live.ROOT / "deploy", project / "deploy")
    for name, password in (users or {}).items():
        add_user(project / "deploy/sign-in/htpasswd", name, password)
    (etc / "conf.d").mkdir(parents=True)
    for volume in services(**({"COPASYM_SIGN_IN": "on"} if users else {}))["proxy"]["volumes"]:
        source, target, _ = volume.split(":")
        (etc / target.removeprefix("/etc/nginx/")).symlink_to(project / source)
    here = {
        "listen 8080": f"listen 127.0.0.1:{port}",
        "http://copasym:8501": dashboard_url.removesuffix("/copasym/"),
        "/etc/nginx": str(etc),
    }
    for file in (etc / "conf.d").iterdir():
        text = file.read_text()
        for there, local in here.items():
            text = text.replace(there, local)
        file.write_text(text)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (etc / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}} "
        f"http {{ access_log off; {temporary} include {etc}/conf.d/*.conf; }}"
    )
    with live.running(["nginx", "-e", "stderr", "-c", etc / "nginx.conf"]) as process:
        live.wait_for(port, "/copasym/_stcore/health", process, status=401 if users else 200)
        yield f"http://127.0.0.1:{port}/copasym/"

"""The container's health check: exit with 0 where the dashboard in it answers."""

import os
from http.client import HTTPConnection


def healthy() -> bool:
    # Not urllib, which would send this through the proxy that is set for Yahoo.
    port = int(os.environ.get("STREAMLIT_SERVER_PORT", "8501"))
    base = os.environ.get("STREAMLIT_SERVER_BASE_URL_PATH", "").strip("/")
    connection = HTTPConnection("127.0.0.1", port, timeout=4)
    try:
        connection.request("GET", f"/{base}{'/' if base else ''}_stcore/health")
        return connection.getresponse().status == 200
    except OSError:
        return False


if __name__ == "__main__":
    raise SystemExit(not healthy())

"""Which names the dashboard answers to, and which pages may open its websocket."""

import ipaddress
import logging
import re
from typing import Literal

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit import config
from streamlit.url_util import get_hostname
from streamlit.web.server.starlette.starlette_websocket import is_host_allowed

from copasym_core.errors import CopasymError

SETTING = "STREAMLIT_SERVER_ALLOWED_HOSTS"
LOOPBACK_NAMES = ("localhost", "*.localhost", "127.0.0.1", "::1")
# Pages on these may connect in any Streamlit app, whatever their port.
_LOCAL_ORIGINS = ("localhost", "127.0.0.1", "0.0.0.0")
_NAME = re.compile(r"\*|(\*\.)?[\w.-]+")
_log = logging.getLogger("copasym")


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name)
    except ValueError:
        return None


def _is_loopback(name: str) -> bool:
    address = _address(name)
    return address.is_loopback if address else name.lower() == "localhost"


def _browser_address() -> str:
    return get_hostname(config.get_option("browser.serverAddress")) or "localhost"


def allowed_hosts(listed: list[str], bound: str, browser_address: str) -> list[str]:
    """The names to answer to. Empty means any, for a server on the network that lists none."""
    names = [name.strip("[]") for name in " ".join(listed).replace(",", " ").split()]
    for name in names:
        if not (_NAME.fullmatch(name) or _address(name)):
            raise CopasymError(
                f"{SETTING} holds {name!r}. List host names with no scheme, port or path, such as "
                "risk.example.com or *.example.com."
            )
    if not names and not _is_loopback(bound):
        return []
    own = [bound] if _is_loopback(bound) else []
    return list(dict.fromkeys([*names, *LOOPBACK_NAMES, *own, browser_address]))


def restrict_hosts() -> None:
    bound = config.get_option("server.address") or "0.0.0.0"
    names = allowed_hosts(config.get_option("server.allowedHosts"), bound, _browser_address())
    config.set_option("server.allowedHosts", names)
    if not names:
        _log.warning("The dashboard answers to any host name. List its names in %s.", SETTING)


def origin_of(headers: Headers) -> Literal["trusted", "local", "foreign"]:
    """Whose page made a request: ours or one that is listed, another on this machine, or neither.

    Streamlit accepts the first two kinds from its settings alone. For the third, it would ask a
    service on the internet for this machine's address.
    """
    origin = headers.get("origin")
    if origin is None or not config.get_option("server.enableCORS"):
        return "trusted"
    if origin.partition("://")[2] == headers.get("host"):
        return "trusted"
    try:
        name = get_hostname(origin)
    except ValueError:
        return "foreign"
    listed = [entry.strip() for entry in config.get_option("server.corsAllowedOrigins")]
    if name in _LOCAL_ORIGINS:
        return "trusted" if origin in listed else "local"
    known = {*map(get_hostname, listed), _browser_address()}
    return "trusted" if name and name in known else "foreign"


class HostGuard:
    """Middleware that refuses an unlisted host name, and a websocket from a foreign page."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        reason = "" if scope["type"] == "lifespan" else _refusal(scope)
        if not reason:
            await self.app(scope, receive, send)
        elif scope["type"] == "websocket":
            _log.warning("A websocket was refused. %s", reason)
            await send({"type": "websocket.close", "code": 1008})
        else:
            await PlainTextResponse(reason, 403)(scope, receive, send)


def _refusal(scope: Scope) -> str:
    headers = Headers(scope=scope)
    host = headers.get("host")
    # A load balancer asks for the health by the machine's own address.
    is_probe = scope["type"] == "http" and scope["path"].endswith("/_stcore/health")
    if not (is_probe or is_host_allowed(host)):
        return (
            f"This dashboard does not answer to the name {host!r}. Whoever runs it can add the "
            f"name to {SETTING}."
        )
    if scope["type"] == "websocket" and origin_of(headers) == "foreign":
        return (
            f"Its page is on {headers['origin']!r} and its host is {host!r}. A proxy has to pass "
            "the Host header with its port."
        )
    return ""

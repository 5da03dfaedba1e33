"""The cookie by which a browser finds its work again.

Its token is random and signed with a key that never leaves this process, so a value that this
server did not issue is replaced and never adopted.
"""

import hmac
import secrets
from collections.abc import Mapping

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit import config

from copasym_app.server.hosts import origin_of

# How the token reaches the script. A browser's own header of this name is overwritten.
HEADER = "X-Copasym-Visitor"
# Only a page load can renew the cookie, so it has to outlast a tab that stays open for weeks.
_MAX_AGE = 90 * 24 * 3600
_KEY = secrets.token_bytes(32)


def _signed(nonce: str) -> str:
    return f"{nonce}.{hmac.new(_KEY, nonce.encode(), 'sha256').hexdigest()[:32]}"


def new_token() -> str:
    return _signed(secrets.token_urlsafe(32))


def _is_ours(token: str) -> bool:
    return token.isascii() and hmac.compare_digest(token, _signed(token.partition(".")[0]))


def browser_in(headers: Mapping[str, str]) -> str:
    """The token that `VisitorCookie` gave a tab's websocket, or "" without one."""
    token = headers.get(HEADER, "")
    return token if _is_ours(token) else ""


def _name(request: HTTPConnection) -> str:
    # Cookies ignore ports, and two dashboards on one machine must not overwrite each other's.
    port = request.headers.get("host", "").rpartition(":")[2]
    return f"copasym_{port}" if port.isascii() and port.isdecimal() else "copasym"


def _set_cookie(request: HTTPConnection, token: str) -> str:
    path = config.get_option("server.baseUrlPath").strip("/")
    forwarded = request.headers.get("x-forwarded-proto", "").partition(",")[0].strip().lower()
    page_scheme = request.headers.get("origin", "").partition(":")[0]
    secure = {request.scope["scheme"], forwarded, page_scheme} & {"https", "wss"}
    # Lax, because under Strict a link from an email would arrive without it and replace it.
    cookie = f"{_name(request)}={token}; Path=/{path}; Max-Age={_MAX_AGE}; HttpOnly; SameSite=Lax"
    return f"{cookie}; Secure" if secure else cookie


class VisitorCookie:
    """Middleware that issues the cookie, and tells each websocket's session whose it is."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self.app(scope, receive, send)
            return
        request = HTTPConnection(scope)
        # A page of another program on this machine sends the cookie too, and must get nothing.
        trusted = origin_of(request.headers) == "trusted"
        given = request.cookies.get(_name(request), "")
        token = given if trusted and _is_ours(given) else new_token()
        cookie = _set_cookie(request, token)

        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "websocket.accept" and trusted:
                message["headers"] = [*message.get("headers", ()), (b"set-cookie", cookie.encode())]
            elif message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                caching = headers.get("cache-control")
                # Streamlit marks pages so, and lets anyone cache its scripts and fonts.
                if caching == "no-cache" and scope["method"] in ("GET", "HEAD") and trusted:
                    headers.append("set-cookie", cookie)
                # A download comes with no such header, and must stay out of caches as well.
                if caching in ("no-cache", None):
                    headers["cache-control"] = "no-store"
            await send(message)

        MutableHeaders(scope=scope)[HEADER] = token
        await self.app(scope, receive, send_with_cookie)

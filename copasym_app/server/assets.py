"""Serving the Explore view's scripts, which a browser may keep for good."""

from pathlib import Path

from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Route
from streamlit import config, file_util

from copasym_app.explore.files import files, version

_HEADERS = {
    "cache-control": "public, max-age=31536000, immutable",
    # Compressing plotly.js would keep the server busy for longer than sending it does.
    "content-encoding": "identity",
}


def folder() -> str:
    """From the dashboard's own address."""
    return f"explore-files/{version()}/"


def routes() -> list[Route]:
    base = config.get_option("server.baseUrlPath").strip("/")
    home = f"/{base}/" if base else "/"
    return [Route(home, _home), Route(f"{home}{folder()}{{name}}", _file)]


async def _home(_request: Request) -> Response:
    """Streamlit's own page, which also loads the view while the server works out its figures."""
    page = (Path(file_util.get_static_dir()) / "index.html").read_text("utf-8")
    script = f'<script type="module" src="./{folder()}streamlit.js"></script>'
    page = page.replace("</head>", f"{script}</head>")
    return HTMLResponse(page, headers={"cache-control": "no-cache"})


async def _file(request: Request) -> Response:
    if not (path := files().get(request.path_params["name"])):
        return PlainTextResponse("Not found", 404)
    kind = "text/css" if path.suffix == ".css" else "text/javascript"
    # In one piece: each chunk would wait its turn for the interpreter, behind the warm-up.
    return Response(path.read_bytes(), media_type=kind, headers=_HEADERS)

"""Serving the Explore view's scripts, which a browser may keep for good."""

from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Route
from streamlit import config

from copasym_app.explore.files import files, version

_FOLDER = "explore-files"


def folder() -> str:
    """From the dashboard's own address."""
    return f"{_FOLDER}/{version()}/"


def routes() -> list[Route]:
    base = config.get_option("server.baseUrlPath").strip("/")
    return [Route(f"/{base}/{folder()}{{name}}" if base else f"/{folder()}{{name}}", _file)]


async def _file(request: Request) -> Response:
    if not (path := files().get(request.path_params["name"])):
        return PlainTextResponse("Not found", 404)
    kind = "text/css" if path.suffix == ".css" else "text/javascript"
    # Compressing plotly.js would keep the server busy for longer than sending it does.
    headers = {
        "cache-control": "public, max-age=31536000, immutable",
        "content-encoding": "identity",
    }
    return FileResponse(path, media_type=kind, headers=headers)

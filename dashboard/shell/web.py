"""What the server does beside Streamlit: scripts for maps and charts, and the visitor's cookie."""

import ipaddress
import re
import secrets
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection, Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from mdirp.errors import InputError
from mdirp.places.atlas.tiles import is_tile, tile_json
from mdirp.views.maps import MAP_ASSETS

from ..static import STATIC

ASSETS = "mdirp-assets"
FEED = "mdirp-live"
_PREFIXES = ("", "/{prefix:path}")
COOKIE = "mdirp_visitor"
_COOKIE_SECONDS = 400 * 24 * 3600
_FILES = {
    **MAP_ASSETS,
    "plotly.js": Path(str(files("plotly") / "package_data" / "plotly.min.js")),
    "map_font.css": (STATIC / "map_font.css"),
}
for _font in Path(str(files("streamlit"))).glob("static/static/media/SourceSans*Upright*.woff2"):
    _FILES["font.woff2"] = _font
_MEDIA_TYPES = {"css": "text/css", "js": "text/javascript", "woff2": "font/woff2"}


def asset_routes() -> list[Route]:
    async def asset(request: Request) -> Response:
        name = request.path_params["name"]
        if name not in _FILES:
            return Response(status_code=404)
        # "identity" spares the server compressing megabytes while the solver needs the cores.
        headers = {"Cache-Control": "max-age=31536000, immutable", "Content-Encoding": "identity"}
        return FileResponse(_FILES[name], media_type=_MEDIA_TYPES[name.split(".")[-1]], headers=headers)

    def land(request: Request) -> Response:
        tile = [request.path_params[part] for part in ("level", "column", "row")]
        if not is_tile(*tile):
            return Response(status_code=404)
        return Response(
            tile_json(*tile), media_type="application/json", headers={"Cache-Control": "max-age=3600"}
        )

    handlers = {"{name}": asset, "land/{level:int}/{column:int}/{row:int}": land}
    return [
        Route(f"{prefix}/{ASSETS}/{{edition}}/{path}", handler)
        for prefix in _PREFIXES
        for path, handler in handlers.items()
    ]


def feed_routes(news: Callable[[str, int | None], object]) -> list[Route]:
    """Return the routes of the live feed. Like a link, it is open to whoever has the run's id."""

    def feed(request: Request) -> Response:
        after = re.fullmatch(r"-?[0-9]{1,15}", request.query_params.get("after", ""))
        try:
            body = news(request.path_params["run"], int(after[0]) if after else None)
        except InputError:  # the page says why
            body = {"stage": "ended"}
        return JSONResponse(body, headers={"Content-Encoding": "identity"})

    return [Route(f"{prefix}/{FEED}/{{run}}", feed) for prefix in _PREFIXES]


def assets_path() -> str:
    """Relative to the dashboard's root. It changes with the files, so a browser may keep them."""
    return f"{ASSETS}/{sum(int(path.stat().st_mtime) for path in _FILES.values()):x}"


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class VisitorCookie:
    """Middleware that gives each browser a random name, under which its work is kept apart."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if headers.get("content-type", "").startswith("text/html"):
                    name = HTTPConnection(scope).cookies.get(COOKIE, "")
                    name = name if name.isascii() and name.isalnum() else secrets.token_hex(16)
                    flags = f"Max-Age={_COOKIE_SECONDS}; Path=/; HttpOnly; SameSite=Lax"
                    headers.append("Set-Cookie", f"{COOKIE}={name}; {flags}")
                    headers["Cache-Control"] = "no-store"
            await send(message)

        await self._app(scope, receive, send_with_cookie)

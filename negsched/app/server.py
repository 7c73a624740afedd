"""The routes. Every answer but a download is the whole page as it now stands."""

import json
import secrets
import threading
from collections.abc import Callable, Mapping
from functools import partial
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from negsched.app import actions, downloads
from negsched.app.guard import HOST, LocalOnly
from negsched.app.orders import Upload
from negsched.app.page import page_html, render, warm_up
from negsched.app.records import Notice
from negsched.app.words import in_words
from negsched.app.workspace import Workspace
from negsched.errors import InputError, NegschedError
from negsched.files.tables.table import MAX_FILE_BYTES
from negsched.negotiation import listening

_MAX_ACTION_BYTES = 100_000
_ASSETS = {"app.css": "text/css", "app.js": "text/javascript"}


def serve(
    workspace: Workspace,
    port: int,
    announce: Callable[[str], None],
    orders: Upload | None = None,
    shop: Upload | None = None,
) -> None:
    """Answer on this machine until a signal stops it."""
    with listening.bind(HOST, port) as listener:
        secret = secrets.token_urlsafe(24)
        if shop:
            workspace.orders.open_shop(shop)
        if orders:
            workspace.open(orders)
        else:
            threading.Thread(target=warm_up, daemon=True).start()
        app = build_app(workspace, secret, listener.getsockname()[1])
        try:
            listening.run(app, listener, None, None, lambda root: announce(f"{root}/{secret}/"))
        finally:
            workspace.stop()


def build_app(workspace: Workspace, secret: str, port: int) -> ASGIApp:
    def shown(request: Request, change: Callable[[], None] | None = None) -> Response:
        with workspace.lock:
            workspace.look.follow(request.query_params)
            step, left, failed = workspace.step, workspace.look.left, False
            if change:
                workspace.notice = None
                try:
                    change()
                except NegschedError as error:
                    workspace.notice, failed = Notice(in_words(error), is_error=True), True
            html = page_html(workspace, request.query_params.get("chart"), workspace.step is not step)
            look = workspace.look
            state = {"busy": bool(workspace.task), "left": None if look.left == left else look.left}
            return JSONResponse({"html": html, "failed": failed} | state)

    async def act(request: Request) -> Response:
        try:
            given = json.loads(await _body(request, _MAX_ACTION_BYTES))
            action = actions.ACTIONS[given["do"]]
        except (ValueError, KeyError, TypeError, RecursionError):
            return PlainTextResponse("That is not one of the page's actions.", 400)
        fields = actions.Fields({name: str(value) for name, value in given.items()})
        return await run_in_threadpool(shown, request, partial(action, workspace, fields))

    async def upload(request: Request) -> Response:
        named, data = request.query_params, await _body(request, MAX_FILE_BYTES)
        take = partial(actions.take_file, workspace, named.get("role", ""), named.get("name", ""), data)
        return await run_in_threadpool(shown, request, take)

    def download(request: Request) -> Response:
        try:
            name, content = downloads.saved(workspace, request.path_params["form"])
        except NegschedError as error:
            return PlainTextResponse(in_words(error), 400 if isinstance(error, InputError) else 500)
        return Response(content, headers=_attached(name), media_type="application/octet-stream")

    def asset(name: str) -> Route:
        return Route(f"/{name}", lambda request: Response(render(name), media_type=_ASSETS[name]))

    routes = [
        Route("/", lambda request: HTMLResponse(render("frame.html", title="negsched"))),
        Route("/page", shown),
        Route("/do", act, methods=["POST"]),
        Route("/upload", upload, methods=["POST"]),
        Route("/download/{form}", download),
        *map(asset, _ASSETS),
    ]
    gone = {ClientDisconnect: lambda request, error: Response(status_code=400)}
    return LocalOnly(
        Starlette(routes=[Mount(f"/{secret}", routes=routes)], exception_handlers=gone), secret, port
    )


async def _body(request: Request, most: int) -> bytes:
    """Keep one byte more than `most`, which whoever reads it then refuses."""
    body = bytearray()
    async for part in request.stream():
        body += part[: most + 1 - len(body)]
    return bytes(body)


def _attached(name: str) -> Mapping[str, str]:
    return {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}

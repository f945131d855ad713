"""Every request passes here: nothing but the way in is open to someone who is not signed in."""

import logging
from urllib.parse import urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from dashboard.app import UNAVAILABLE
from dashboard.server import health, password_links
from dashboard.server.entrance import OWN_PAGE
from dashboard.server.installation import Installation
from dashboard.server.plain_pages import plain_page
from dashboard.ui.markup import address, tag
from overstrength.store.faults import UnavailableError

_LOG = logging.getLogger(__name__)
_OPEN = (
    health.PATH,
    "/sign-in",
    "/sign-out",
    "/set-up",
    "/demo",
    password_links.FORGOT,
    password_links.CHOOSE,
    "/_stcore/health",
    "/_stcore/host-config",
)
_HEADERS = {
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


class Gate:
    def __init__(self, app: ASGIApp, installation: Installation) -> None:
        self._app, self._installation = app, installation

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or scope["path"].startswith("/static/"):
            await self._app(scope, receive, send)
            return

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS | {"Cache-Control": "no-store"})
            await send(message)

        try:
            answer = await run_in_threadpool(self._answer, HTTPConnection(scope))
            await answer(scope, receive, send_guarded)
        except UnavailableError as error:
            _LOG.error("%s", error)
            refusal = WebSocketClose() if scope["type"] == "websocket" else _unavailable_page()
            await refusal(scope, receive, send_guarded)

    def _answer(self, request: HTTPConnection) -> ASGIApp:
        is_socket = request.scope["type"] == "websocket"
        only_reads = request.scope.get("method") in ("GET", "HEAD")
        if not (only_reads or _from_our_own_pages(request)):
            refusal = PlainTextResponse("This request came from another site.", 403)
            return WebSocketClose() if is_socket else refusal
        if request.scope["path"] in _OPEN:
            return self._app
        if actor := self._installation.actor(request.cookies):
            request.state.actor = actor
            return self._app
        return WebSocketClose() if is_socket else RedirectResponse(_sign_in_for(request), 303)


def _sign_in_for(request: HTTPConnection) -> str:
    """A browser that has followed a link goes on to its page after signing in."""
    wanted = request.scope["path"]
    if request.query_params:
        wanted += f"?{request.query_params}"
    is_browsing = "text/html" in request.headers.get("accept", "")
    return address("sign-in", next=wanted if is_browsing and OWN_PAGE.fullmatch(wanted) else "")


def _unavailable_page() -> Response:
    """Anyone may see this, so the database's place and fault go only to the log."""
    page = plain_page("Not available just now", tag("p", UNAVAILABLE), status=503)
    page.headers["Retry-After"] = "30"
    return page


def _from_our_own_pages(request: HTTPConnection) -> bool:
    """Browsers name the origin of every post and socket, and no page can forge it."""
    try:
        origin = urlsplit(request.headers.get("origin", "")).netloc
    except ValueError:
        return False
    return bool(origin) and origin == request.headers.get("host")

"""Starting the server. Every option is set here, so that it runs the same from any folder."""

import os
import socket
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from pathlib import Path

import streamlit as st
import uvicorn
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import Response
from streamlit.web.bootstrap import load_config_options

import dashboard
from dashboard.app import APOLOGY, apologise
from dashboard.server import downloads, health
from dashboard.server.entrance import Entrance
from dashboard.server.gate import Gate
from dashboard.server.installation import SERVING, Installation
from dashboard.server.password_links import PasswordPages
from dashboard.server.plain_pages import alert, plain_page
from dashboard.ui.markup import tag
from dashboard.ui.theme import STREAMLIT_THEME
from lab import InputError
from lab.reading.request import MAX_FILE_BYTES
from overstrength import logs
from overstrength.access import NotAllowedError, Role
from overstrength.store.database import Database
from overstrength.views.users import has_administrator
from overstrength.workflows.mail_sending import sending_in_background

_OPTIONS = {
    "browser.gatherUsageStats": False,
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "client.toolbarMode": "minimal",
    "global.developmentMode": False,
    "logger.enableRich": False,
    "logger.messageFormat": logs.FORMAT,
    "runner.fastReruns": False,  # One run at a time, so that a save is never started twice.
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,  # Speed: saves 120 ms of collecting after each click.
    "server.baseUrlPath": "",
    "server.enableAgentApi": False,
    "server.fileWatcherType": "none",
    "server.headless": True,
    "server.maxUploadSize": MAX_FILE_BYTES // 10**6,
}
_THIS_MACHINE = ["127.0.0.1", "localhost"]


def serve(
    db: Database,
    host: str,
    port: int,
    ready: Callable[[str, str], None],
    demo_users: Mapping[Role, str] | None = None,
) -> None:
    """Serve until stopped. `ready` gets the address, and the set-up code if one is needed."""
    installation = Installation(db, demo_users or {})
    SERVING[:] = [installation]
    with _listening(host, port) as listener:
        port = listener.getsockname()[1]
        load_config_options(_OPTIONS | STREAMLIT_THEME | {"server.port": port})
        config = uvicorn.Config(
            _app(installation),
            log_config=None,
            log_level="warning",
            ws_ping_timeout=120,
            timeout_graceful_shutdown=3,
        )
        code = "" if has_administrator(db) else installation.set_up_code
        url_host = f"[{host}]" if _is_ipv6(host) else host
        ready(f"http://{url_host}:{port}", code)
        with nullcontext() if demo_users else sending_in_background(db):
            uvicorn.Server(config).run([listener])


def _app(installation: Installation) -> st.App:
    middleware = [Middleware(Gate, installation)]
    if installation.demo_users:  # No password guards a demo, so no other name may lead to it.
        middleware.insert(0, Middleware(TrustedHostMiddleware, _THIS_MACHINE))
    return st.App(
        Path(dashboard.__file__).with_name("script.py"),
        routes=[
            health.route(installation.db),
            *Entrance(installation).routes(),
            *PasswordPages(installation.db).routes(),
            *downloads.routes(installation.db),
        ],
        middleware=middleware,
        on_script_error=apologise,
        exception_handlers={InputError: _refused, Exception: _failed},
    )


def _is_ipv6(host: str) -> bool:
    """True of `::1`, and false of `127.0.0.1` and `localhost`."""
    return ":" in host


def _listening(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if _is_ipv6(host) else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        raise InputError(
            f"cannot listen on {host}, port {port} ({cause}); give another --host or --port"
        ) from None


def _refused(_request: Request, error: Exception) -> Response:
    assert isinstance(error, InputError)
    status = 403 if isinstance(error, NotAllowedError) else 404
    way_back = tag("a", "Back to the dashboard", href="/")
    return plain_page("That is not available", alert(error), way_back, status=status)


def _failed(_request: Request, _error: Exception) -> Response:
    """Starlette raises the error again afterwards, and uvicorn logs it."""
    return plain_page("That did not work", tag("p", APOLOGY), status=500)

"""`serve` and `demo`: the only place where this package imports the dashboard."""

import signal
import sys
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from overstrength.cli.options import DbOption
from overstrength.cli.output import say, warn, working

_LOOPBACK = "127.0.0.1"

PortOption = Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")]


def serve(
    host: Annotated[
        str, typer.Option(help="The address to listen on; this machine only by default.")
    ] = _LOOPBACK,
    port: PortOption = 8501,
    db: DbOption = None,
) -> None:
    """Serve the dashboard. A new database starts with the first-run set-up."""
    from overstrength.workflows.upgrading import open_records

    def ready(address: str, set_up_code: str) -> None:
        say(f"Serving {database.place} at {address} (Ctrl+C stops it)")
        if set_up_code:
            say(f"Open it to create the first administrator. Set-up code: {set_up_code}")
        if host not in (_LOOPBACK, "localhost", "::1"):
            warn("Passwords will cross the network unencrypted, unless a TLS proxy is in front.")

    with closing(open_records(db, create=True, tell=warn)) as database:
        _dashboard()(database, host, port, ready)


def demo(
    port: PortOption = 8502,
    browser: Annotated[bool, typer.Option(help="Open it in the web browser.")] = True,
) -> None:
    """Try the dashboard on an invented utility, in a database that is deleted afterwards."""
    from tempfile import TemporaryDirectory

    from overstrength.demo import DEMO_USERS, build_demo

    def ready(address: str, _set_up_code: str) -> None:
        say(f"The demo is at {address} (Ctrl+C stops it)")
        if browser:
            _open_in_browser(address)

    start = _dashboard()
    with TemporaryDirectory(prefix="overstrength-demo-") as folder:
        with working("Building the demo") as progress:
            database = build_demo(Path(folder, "demo.db"), progress)
        with closing(database):
            start(database, _LOOPBACK, port, ready, DEMO_USERS)


def _dashboard() -> Callable[..., None]:
    from overstrength.logs import log_to_standard_error

    log_to_standard_error()
    for stop in (signal.SIGINT, signal.SIGTERM):  # So that stopping it tidies up, and is no error.
        signal.signal(stop, lambda _signal, _frame: sys.exit(0))
    from dashboard.server.run import serve

    return serve


def _open_in_browser(address: str) -> None:
    """Without a desktop, Python would start a text browser over the terminal."""
    import os
    import threading
    import webbrowser

    if sys.platform in ("win32", "darwin") or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

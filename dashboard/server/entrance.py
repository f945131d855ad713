"""The way in and out. These are plain web pages, because only they can set an HttpOnly cookie."""

import logging
import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import Route

from dashboard.server.installation import Installation
from dashboard.ui import words
from dashboard.ui.markup import Html, tag
from dashboard.ui.theme import style_sheet
from lab import InputError
from overstrength.access import Role
from overstrength.ledger.users import DOORKEEPER
from overstrength.views.settings import get_settings
from overstrength.views.users import has_administrator
from overstrength.workflows import sign_in, users

Fields = Mapping[str, str]

_LOG = logging.getLogger(__name__)
_DEMO_ROLES = {
    Role.TECHNICIAN: ("Lab technician", "Log samples, import lab files and correct results"),
    Role.OFFICER: ("Compliance officer", "Follow up exceedances, issue bills and decide reviews"),
    Role.CUSTOMER: ("Customer", "See why a bill is what it is, and ask for a review"),
    Role.ADMINISTRATOR: ("Administrator", "Keep users, accounts, tariffs and backups"),
}


def plain_page(heading: str, *content: Html | None, status: int = 200) -> Response:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("link", rel="icon", href="data:,"),
        tag("title", heading),
        Html(style_sheet("entrance.css")),
    )
    body = tag("body", tag("main", tag("h1", heading), *content))
    return HTMLResponse(f"<!doctype html>{tag('html', head, body, lang='en')}", status)


def alert(error: InputError | None) -> Html | None:
    return tag("p", " ".join(map(words.problem, error.problems)), role="alert") if error else None


@dataclass(frozen=True)
class Entrance:
    installation: Installation

    def routes(self) -> list[Route]:
        demo = [_posted("/demo", self._enter_demo)] if self.installation.demo_users else []
        return [
            Route("/sign-in", self._first_page),
            _posted("/sign-in", self._sign_in),
            _posted("/set-up", self._set_up),
            _posted("/sign-out", self._sign_out),
            *demo,
        ]

    def _first_page(self, _request: Request) -> Response:
        if self.installation.demo_users:
            return _demo_page()
        if not has_administrator(self.installation.db):
            return _set_up_page({"everything": "on"})
        return self._sign_in_page({})

    def _sign_in_page(self, typed: Fields, error: InputError | None = None) -> Response:
        utility = get_settings(self.installation.db, DOORKEEPER).utility
        form = _form(
            "/sign-in",
            _field("User name", "name", typed, autocomplete="username", autofocus=""),
            _field("Password", "password", {}, type="password", autocomplete="current-password"),
            tag("button", "Sign in"),
        )
        about = tag("p", "Wastewater results and surcharges")
        status = _sign_in_status(error)
        return plain_page(utility or "Overstrength", about, alert(error), form, status=status)

    def _sign_in(self, request: Request, typed: Fields, landing: str = "/") -> Response:
        name, password = typed.get("name", ""), typed.get("password", "")
        try:
            token = sign_in.sign_in(self.installation.db, name, password, address=_address(request))
            return self._admit(request, token, landing)
        except InputError as error:
            return self._sign_in_page(typed, error)

    def _set_up(self, request: Request, typed: Fields) -> Response:
        code, name, password, again = (
            typed.get(key, "") for key in ("code", "name", "password", "again")
        )
        try:
            expected = self.installation.set_up_code.encode()
            if not secrets.compare_digest(code.strip().encode(errors="replace"), expected):
                _LOG.warning("wrong set-up code from %r", _address(request))
                raise InputError("the set-up code is not the one that the server printed")
            if password != again:
                raise InputError("the two passwords differ")
            db, does_everything = self.installation.db, "everything" in typed
            users.add_first_administrator(db, name, password, does_everything=does_everything)
        except InputError as error:
            return _set_up_page(typed, error)
        return self._sign_in(request, typed, landing="/settings")

    def _enter_demo(self, request: Request, typed: Fields) -> Response:
        names = {str(role): name for role, name in self.installation.demo_users.items()}
        db, name = self.installation.db, names.get(typed.get("role", ""), "")
        return self._admit(request, sign_in.sign_in_as(db, DOORKEEPER, name))

    def _sign_out(self, request: Request, _typed: Fields) -> Response:
        sign_in.sign_out(self.installation.db, request.cookies.get(self.installation.cookie, ""))
        response = RedirectResponse("/sign-in", 303)
        response.delete_cookie(self.installation.cookie, httponly=True)
        return response

    def _admit(self, request: Request, token: str, landing: str = "/") -> Response:
        """The gate has matched the origin, so it tells of TLS whatever a proxy passes on."""
        sign_in.sign_out(self.installation.db, request.cookies.get(self.installation.cookie, ""))
        response = RedirectResponse(landing, 303)
        secure = request.headers["origin"].startswith("https:")
        response.set_cookie(
            self.installation.cookie, token, secure=secure, httponly=True, samesite="lax"
        )
        return response


def _sign_in_status(error: InputError | None) -> int:
    if isinstance(error, sign_in.ThrottledError):
        return 429
    return 401 if error else 200


def _address(request: Request) -> str:
    return request.client.host if request.client else ""


def _posted(path: str, answer: Callable[[Request, Fields], Response]) -> Route:
    async def endpoint(request: Request) -> Response:
        form = await request.form(max_files=0, max_fields=10, max_part_size=10_000)
        return await run_in_threadpool(answer, request, {k: str(v) for k, v in form.items()})

    return Route(path, endpoint, methods=["POST"])


def _demo_page() -> Response:
    buttons = (
        tag("button", name, tag("small", job), name="role", value=role)
        for role, (name, job) in _DEMO_ROLES.items()
    )
    about = "Every business and result here is invented, and nothing is kept. Enter as:"
    return plain_page("Overstrength demo", tag("p", about), _form("/demo", *buttons))


def _set_up_page(typed: Fields, error: InputError | None = None) -> Response:
    new: dict[str, Any] = {"type": "password", "autocomplete": "new-password"}
    form = _form(
        "/set-up",
        _field("Set-up code", "code", typed, autocomplete="off", autofocus=""),
        _field("User name", "name", typed, autocomplete="username"),
        _field(f"Password ({users.SHORTEST_PASSWORD} characters or more)", "password", {}, **new),
        _field("Repeat the password", "again", {}, **new),
        _tick("I will also enter results and issue bills", "everything", typed),
        tag("button", "Create the administrator"),
    )
    about = "Create the first administrator. The set-up code is in the server’s terminal or log."
    status = 400 if error else 200
    return plain_page("Set up Overstrength", tag("p", about), alert(error), form, status=status)


def _form(action: str, *fields: Html) -> Html:
    return tag("form", *fields, method="post", action=action)


def _field(label: str, name: str, typed: Fields, **attributes: str) -> Html:
    field = tag("input", name=name, value=typed.get(name), required="", **attributes)
    return tag("label", label, field)


def _tick(label: str, name: str, typed: Fields) -> Html:
    box = tag("input", type="checkbox", name=name, checked="" if name in typed else None)
    return tag("label", box, label)

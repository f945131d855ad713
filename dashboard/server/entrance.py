"""The way in and out. These are plain web pages, because only they can set an HttpOnly cookie."""

import logging
import re
import secrets
from dataclasses import dataclass

from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import Route

from dashboard.server.installation import Installation
from dashboard.server.password_links import FORGOT
from dashboard.server.plain_pages import (
    Fields,
    alert,
    field,
    hidden,
    new_password,
    new_password_fields,
    plain_form,
    plain_page,
    posted,
    utility_page,
    visitor,
)
from dashboard.ui.markup import Html, tag
from lab import InputError
from overstrength.access import Role
from overstrength.ledger.users import DOORKEEPER
from overstrength.store.database import Database
from overstrength.views.mail import sends_mail
from overstrength.views.users import has_administrator
from overstrength.workflows import sign_in, users

_LOG = logging.getLogger(__name__)
OWN_PAGE = re.compile(r"/[a-z-]+(\?[\w%=&+.~-]*)?", re.ASCII)  # /statement?number=B-000001
"""Where a sign-in may lead on to: no other site, and no download."""

_FORGOT_LINK = tag("p", tag("a", "Forgot your password?", href=FORGOT))
_DEMO_ROLES = {
    Role.TECHNICIAN: ("Lab technician", "Log samples, import lab files and correct results"),
    Role.OFFICER: ("Compliance officer", "Follow up exceedances, issue bills and decide reviews"),
    Role.CUSTOMER: ("Customer", "See why a bill is what it is, and ask for a review"),
    Role.ADMINISTRATOR: ("Administrator", "Keep users, accounts, tariffs and backups"),
}


@dataclass(frozen=True)
class Entrance:
    installation: Installation

    def routes(self) -> list[Route]:
        demo = [posted("/demo", self._enter_demo)] if self.installation.demo_users else []
        return [
            Route("/sign-in", self._first_page),
            posted("/sign-in", self._sign_in),
            posted("/set-up", self._set_up),
            posted("/sign-out", self._sign_out),
            *demo,
        ]

    def _first_page(self, request: Request) -> Response:
        if self.installation.demo_users:
            return _demo_page(self.installation.db)
        if not has_administrator(self.installation.db):
            return _set_up_page({"everything": "on"})
        return self._sign_in_page({"next": request.query_params.get("next", "")})

    def _sign_in_page(self, typed: Fields, error: InputError | None = None) -> Response:
        db = self.installation.db
        form = plain_form(
            "/sign-in",
            field("User name", "name", typed, autocomplete="username", autofocus=""),
            field("Password", "password", {}, type="password", autocomplete="current-password"),
            hidden("next", typed),
            tag("button", "Sign in"),
        )
        about = tag("p", "Wastewater results and surcharges")
        status = _sign_in_status(error)
        forgot = _FORGOT_LINK if sends_mail(db) else None
        return utility_page(db, "Sign in", about, alert(error), form, forgot, status=status)

    def _sign_in(self, request: Request, typed: Fields) -> Response:
        name, password, wanted = (typed.get(key, "") for key in ("name", "password", "next"))
        try:
            token = sign_in.sign_in(self.installation.db, name, password, address=visitor(request))
            return self._admit(request, token, wanted if OWN_PAGE.fullmatch(wanted) else "/")
        except InputError as error:
            return self._sign_in_page(typed, error)

    def _set_up(self, request: Request, typed: Fields) -> Response:
        code, name = typed.get("code", ""), typed.get("name", "")
        try:
            expected = self.installation.set_up_code.encode()
            if not secrets.compare_digest(code.strip().encode(errors="replace"), expected):
                _LOG.warning("wrong set-up code from %r", visitor(request))
                raise InputError("the set-up code is not the one that the server printed")
            password = new_password(typed)
            db, does_everything = self.installation.db, "everything" in typed
            users.add_first_administrator(db, name, password, does_everything=does_everything)
        except InputError as error:
            return _set_up_page(typed, error)
        return self._sign_in(request, {**typed, "next": "/settings"})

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


def _demo_page(db: Database) -> Response:
    buttons = (
        tag("button", name, tag("small", job), name="role", value=role)
        for role, (name, job) in _DEMO_ROLES.items()
    )
    about = "Every business and result here is invented, and nothing is kept. Enter as:"
    return utility_page(db, "Overstrength demo", tag("p", about), plain_form("/demo", *buttons))


def _set_up_page(typed: Fields, error: InputError | None = None) -> Response:
    form = plain_form(
        "/set-up",
        field("Set-up code", "code", typed, autocomplete="off", autofocus=""),
        field("User name", "name", typed, autocomplete="username"),
        *new_password_fields(),
        _tick("I will also enter results and issue bills", "everything", typed),
        tag("button", "Create the administrator"),
    )
    about = "Create the first administrator. The set-up code is in the server’s terminal or log."
    status = 400 if error else 200
    return plain_page("Set up Overstrength", tag("p", about), alert(error), form, status=status)


def _tick(label: str, name: str, typed: Fields) -> Html:
    box = tag("input", type="checkbox", name=name, checked="" if name in typed else None)
    return tag("label", box, label)

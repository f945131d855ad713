"""Asking for a password link, and using one."""

from dataclasses import dataclass

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from dashboard.server.plain_pages import (
    Fields,
    alert,
    field,
    hidden,
    new_password,
    new_password_fields,
    plain_form,
    posted,
    utility_page,
    visitor,
)
from dashboard.ui.markup import tag
from lab import InputError
from overstrength.ledger.mail.password_links import PAGE, DeadLinkError
from overstrength.store.database import Database
from overstrength.views.mail import link_holder, sends_mail
from overstrength.workflows.password_links import choose_password, forgot_password

FORGOT = "/forgot-password"
CHOOSE = f"/{PAGE}"

_TO_SIGN_IN = tag("p", tag("a", "Go to sign-in", href="/sign-in"))


@dataclass(frozen=True)
class PasswordPages:
    db: Database

    def routes(self) -> list[Route]:
        return [
            Route(FORGOT, self._asking_page),
            posted(FORGOT, self._ask),
            Route(CHOOSE, self._follow_link),
            posted(CHOOSE, self._choose),
        ]

    def _asking_page(self, _request: Request) -> Response:
        if not sends_mail(self.db):
            about = tag("p", "Ask the utility’s administrator to set a new one for you.")
            return utility_page(self.db, "Forgot your password?", about, _TO_SIGN_IN)
        about = tag("p", "We will email you a link with which to choose a new one.")
        who = field("User name or email address", "who", {}, autocomplete="username", autofocus="")
        form = plain_form(FORGOT, who, tag("button", "Email me a link"))
        return utility_page(self.db, "Forgot your password?", about, form, _TO_SIGN_IN)

    def _ask(self, request: Request, typed: Fields) -> Response:
        if not sends_mail(self.db):
            return self._asking_page(request)
        forgot_password(self.db, typed.get("who", ""), address=visitor(request))
        about = (
            "If that is a user with an email address, a link is on its way. It works once, for an "
            "hour. If none comes, look among your junk mail, or ask the utility."
        )
        return utility_page(self.db, "Check your email", tag("p", about), _TO_SIGN_IN)

    def _follow_link(self, request: Request) -> Response:
        return self._choosing_page(request.query_params)

    def _choosing_page(self, typed: Fields, error: InputError | None = None) -> Response:
        try:
            name = link_holder(self.db, typed.get("token", ""))
        except DeadLinkError as dead:
            again = tag("p", tag("a", "Ask for a new link", href=FORGOT))
            heading = "This link no longer works"
            return utility_page(self.db, heading, alert(dead), again, _TO_SIGN_IN, status=410)
        form = plain_form(
            CHOOSE,
            hidden("token", typed),
            field("User name", "name", {"name": name}, autocomplete="username", readonly=""),
            *new_password_fields(),
            tag("button", "Set the password"),
        )
        status = 400 if error else 200
        return utility_page(self.db, "Choose a password", alert(error), form, status=status)

    def _choose(self, _request: Request, typed: Fields) -> Response:
        try:
            choose_password(self.db, typed.get("token", ""), new_password(typed))
        except InputError as error:
            return self._choosing_page(typed, error)
        about = tag("p", "Sign in with it now. Any earlier sign-in has ended.")
        return utility_page(self.db, "Your password is set", about, _TO_SIGN_IN)

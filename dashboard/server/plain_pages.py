"""Web pages and forms that need no Streamlit, and so no sign-in."""

from collections.abc import Callable, Mapping

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from dashboard.ui import words
from dashboard.ui.letterhead import letterhead
from dashboard.ui.markup import Html, tag
from dashboard.ui.theme import style_sheet
from lab import InputError
from overstrength.ledger.users import DOORKEEPER
from overstrength.store.database import Database
from overstrength.views.settings import get_settings
from overstrength.workflows.users import SHORTEST_PASSWORD

Fields = Mapping[str, str]


def plain_page(
    heading: str, *content: Html | None, status: int = 200, above: Html | None = None
) -> Response:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("link", rel="icon", href="data:,"),
        tag("title", heading),
        Html(style_sheet("entrance.css")),
    )
    body = tag("body", tag("main", above, tag("h1", heading), *content))
    return HTMLResponse(f"<!doctype html>{tag('html', head, body, lang='en')}", status)


def utility_page(db: Database, heading: str, *content: Html | None, status: int = 200) -> Response:
    """A plain page under the utility's name and logo."""
    above = letterhead(get_settings(db, DOORKEEPER))
    return plain_page(heading, *content, status=status, above=above)


def alert(error: InputError | None) -> Html | None:
    return tag("p", " ".join(map(words.problem, error.problems)), role="alert") if error else None


def posted(path: str, answer: Callable[[Request, Fields], Response]) -> Route:
    async def endpoint(request: Request) -> Response:
        form = await request.form(max_files=0, max_fields=10, max_part_size=10_000)
        return await run_in_threadpool(answer, request, {k: str(v) for k, v in form.items()})

    return Route(path, endpoint, methods=["POST"])


def visitor(request: Request) -> str:
    """Their network address, for the log."""
    return request.client.host if request.client else ""


def plain_form(action: str, *fields: Html) -> Html:
    return tag("form", *fields, method="post", action=action)


def field(label: str, name: str, typed: Fields, **attributes: str) -> Html:
    box = tag("input", name=name, value=typed.get(name), required="", **attributes)
    return tag("label", label, box)


def hidden(name: str, typed: Fields) -> Html:
    return tag("input", type="hidden", name=name, value=typed.get(name, ""))


def new_password_fields() -> tuple[Html, Html]:
    new = {"type": "password", "autocomplete": "new-password"}
    return (
        field(f"Password ({SHORTEST_PASSWORD} characters or more)", "password", {}, **new),
        field("Repeat the password", "again", {}, **new),
    )


def new_password(typed: Fields) -> str:
    if typed.get("password", "") != typed.get("again", ""):
        raise InputError("the two passwords differ")
    return typed.get("password", "")

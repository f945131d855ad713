"""The frame around every page: who is signed in, their menu, and what they have just saved."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.administrator.first_steps import next_step
from dashboard.menu import MenuItem, menu_for
from dashboard.technician.bench.typing_in import save_typed
from dashboard.ui.blocks import notice, title
from dashboard.ui.forms import problems_shown, telling, under_the_news
from dashboard.ui.letterhead import letterhead
from dashboard.ui.markup import tag
from dashboard.ui.offers import offering_tables
from dashboard.ui.theme import static, style_sheet
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.store.faults import UnavailableError
from overstrength.views.settings import get_settings

APOLOGY = "Something went wrong. The details are in the server’s log. Please try again."
UNAVAILABLE = "The service cannot be used just now. Please try again in a few minutes."

_SECONDS_BETWEEN_CHECKS = 20


def show(db: Database, signed_in: Callable[[], Actor | None]) -> None:
    st.set_page_config(page_icon="💧", layout="wide")
    st.html(style_sheet("pages.css"))
    actor = signed_in()
    if st.session_state.get("actor") != actor:  # Nothing passes from one user to the next.
        st.session_state.clear()
        st.session_state["actor"] = actor
    if actor is None:
        _signed_out()
        return
    with st.container(key="unseen"):
        st.html(f"<script>{static('links.js')}</script>", unsafe_allow_javascript=True)
        _watch(signed_in, actor)
    page = _navigation(telling(db), actor)
    with st.sidebar:
        _who(actor)
    st.html(letterhead(get_settings(db, actor)))
    save_typed(telling(db), actor)
    what_next = partial(next_step, db, actor, page.url_path)
    with under_the_news(what_next), offering_tables(actor, page.title), problems_shown():
        page.run()


def apologise(error: Exception) -> bool:
    """Shown in place of a fault, which Streamlit has written to the server's log."""
    notice("bad", UNAVAILABLE if isinstance(error, UnavailableError) else APOLOGY)
    return True


def _navigation(db: Database, actor: Actor) -> st.Page:
    def page(entry: MenuItem) -> st.Page:
        return st.Page(
            partial(entry.show, db, actor),
            title=entry.title,
            icon=f":material/{entry.icon}:",
            url_path=entry.path,
            visibility="visible" if entry.listed else "hidden",
        )

    groups = {name: list(map(page, entries)) for name, entries in menu_for(actor).items()}
    first = next(iter(groups.values()))
    home = partial(st.switch_page, first[0])
    first.append(st.Page(home, title="Overstrength", default=True, visibility="hidden"))
    return st.navigation(groups, expanded=True)


@st.fragment(run_every=_SECONDS_BETWEEN_CHECKS)
def _watch(signed_in: Callable[[], Actor | None], actor: Actor) -> None:
    """Clear a tab that is left open, once its sign-in ends or its roles change."""
    if signed_in() != actor:
        st.rerun()


def _who(actor: Actor) -> None:
    sign_out = tag("button", "Sign out", class_="button")
    who = tag("div", tag("strong", actor.name))
    st.html(tag("form", who, sign_out, method="post", action="/sign-out", class_="own who"))


def _signed_out() -> None:
    title("You are signed out", tag("a", "Sign in again", href="/sign-in"))

"""Who may sign in, and as what."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from dashboard.common.password import NEW_PASSWORD
from dashboard.ui import words
from dashboard.ui.blocks import parameter, section, tabs, title
from dashboard.ui.forms import form
from dashboard.ui.markup import link
from dashboard.ui.pickers import search_box
from dashboard.ui.tables import Cells, listing
from overstrength.access import Actor, Role
from overstrength.ledger.users import UserSummary
from overstrength.store.database import Database
from overstrength.views.users import find_users, user_named
from overstrength.workflows.users import add_user, change_user, set_password


def show(db: Database, actor: Actor) -> None:
    if name := parameter("user"):
        _one(db, actor, user_named(db, actor, name))
        return
    title("Users")
    tabs("users", {"Find": partial(_find, db, actor), "Add a user": partial(_add, db, actor)})


def _find(db: Database, actor: Actor) -> None:
    search = search_box("User name or role", "users search")
    listing(partial(find_users, db, actor, search), _row, "No user matches.")


def _row(user: UserSummary) -> Cells:
    return {
        "User": link(user.name, "users", user=user.name),
        "Roles": ", ".join(user.roles).capitalize(),
        "Accounts": ", ".join(user.accounts),
        "Status": words.state("active" if user.active else "deactivated"),
    }


def _add(db: Database, actor: Actor) -> None:
    with form("add a user") as this:
        left, right = st.columns(2)
        name = left.text_input("User name", autocomplete="off")
        password = right.text_input(NEW_PASSWORD, type="password")
        roles, accounts = _grants((), ())
        if this.pressed("Add the user"):
            add_user(db, actor, name, password, roles, accounts)
            this.done("The user is added. Give them their password, which they can then change.")


def _one(db: Database, actor: Actor, user: UserSummary) -> None:
    title(user.name, _row(user)["Status"], back=("Users", "users"))
    with form(f"user {user.name}") as this:
        roles, accounts = _grants(user.roles, user.accounts)
        active = st.checkbox("May sign in", user.active)
        if this.pressed("Save the user"):
            change_user(db, actor, user.name, roles=roles, accounts=accounts, active=active)
            this.done("Saved. It applies at once.")
    section("Set a new password", "This signs the user out everywhere, and ends any lock-out.")
    with form(f"password of {user.name}") as this:
        password = st.text_input(NEW_PASSWORD, type="password")
        if this.pressed("Set the password"):
            set_password(db, actor, user.name, password)
            this.done("The password is set.")


def _grants(roles: Sequence[Role], accounts: Sequence[str]) -> tuple[list[Role], list[str]]:
    left, right = st.columns(2)
    chosen = left.multiselect("Roles", list(Role), roles, str.capitalize, select_all=False)
    codes = right.multiselect(
        "A customer’s account numbers",
        accounts,
        accounts,
        accept_new_options=True,
        placeholder="Type a number, then Enter",
    )
    return chosen, codes

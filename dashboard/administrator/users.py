"""Who may sign in, and as what."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from dashboard.common.password import EMAIL, NEW_PASSWORD
from dashboard.ui import words
from dashboard.ui.blocks import parameter, section, tabs, title
from dashboard.ui.forms import form
from dashboard.ui.markup import link
from dashboard.ui.pickers import search_box
from dashboard.ui.tables import Cells, listing
from overstrength.access import Actor, Role
from overstrength.ledger.users import UserSummary
from overstrength.store.database import Database
from overstrength.views.mail import sends_mail
from overstrength.views.users import find_users, user_named
from overstrength.workflows.password_links import email_password_link
from overstrength.workflows.users import add_user, change_user, invite_user, set_password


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
        "Email": user.email,
        "Roles": ", ".join(user.roles).capitalize(),
        "Accounts": ", ".join(user.accounts),
        "Status": words.state("active" if user.active else "deactivated"),
    }


def _add(db: Database, actor: Actor) -> None:
    can_invite = sends_mail(db)
    with form("add a user") as this:
        left, right = st.columns(2)
        name = left.text_input("User name", autocomplete="off")
        email = right.text_input(EMAIL, autocomplete="off")
        roles, accounts = _grants((), ())
        optional = "Leave empty to email them an invitation" if can_invite else None
        password = st.text_input(NEW_PASSWORD, type="password", placeholder=optional)
        if this.pressed("Add the user"):
            if can_invite and not password:
                invite_user(db, actor, name, email, roles, accounts)
                this.done("The user is added, and an invitation is on its way to them.")
            add_user(db, actor, name, password, roles, accounts, email)
            this.done("The user is added. Give them their password, which they can then change.")


def _one(db: Database, actor: Actor, user: UserSummary) -> None:
    title(user.name, _row(user)["Status"], back=("Users", "users"))
    with form(f"user {user.name}") as this:
        roles, accounts = _grants(user.roles, user.accounts)
        email = st.text_input(EMAIL, user.email, autocomplete="off")
        active = st.checkbox("May sign in", user.active)
        if this.pressed("Save the user"):
            change_user(
                db, actor, user.name, roles=roles, accounts=accounts, active=active, email=email
            )
            this.done("Saved. It applies at once.")
    section("Set a new password", "This signs the user out everywhere, and ends any lock-out.")
    with form(f"password of {user.name}") as this:
        password = st.text_input(NEW_PASSWORD, type="password")
        if this.pressed("Set the password"):
            set_password(db, actor, user.name, password)
            this.done("The password is set.")
    if user.email and user.active and sends_mail(db):
        section("Or let them choose one", "Their present password, if any, works until they do.")
        with form(f"link for {user.name}", border=False) as this:
            if this.pressed("Email them a link"):
                email_password_link(db, actor, user.name)
                this.done(f"A link is on its way to {user.email}.")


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

"""Changing one's own password and email address."""

import streamlit as st

from dashboard.ui.blocks import section, title
from dashboard.ui.forms import form
from lab import InputError
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.users import own_email
from overstrength.workflows.sign_in import change_own_email, change_own_password
from overstrength.workflows.users import SHORTEST_PASSWORD

EMAIL = "Email address (optional)"
NEW_PASSWORD = f"New password ({SHORTEST_PASSWORD} characters or more)"


def show(db: Database, actor: Actor) -> None:
    title("Password and email", "Changing your password signs you out everywhere, here too.")
    with st.container(width=480), form("password") as this:
        current = st.text_input(
            "Current password", type="password", autocomplete="current-password"
        )
        new = st.text_input(NEW_PASSWORD, type="password")
        again = st.text_input("Repeat the new password", type="password")
        if this.pressed("Change password"):
            if new != again:
                raise InputError("the two new passwords differ")
            change_own_password(db, actor, current, new)
            this.done("Your password is changed.")
    section(
        "Email", "Where you are told of what is new, and sent a link if you forget your password."
    )
    with st.container(width=480), form("email") as this:
        email = st.text_input(EMAIL, own_email(db, actor), autocomplete="email")
        password = st.text_input(
            "Your password, to confirm", type="password", autocomplete="current-password"
        )
        if this.pressed("Save the address"):
            change_own_email(db, actor, password, email)
            this.done("Your email address is saved." if email.strip() else "You will get no email.")

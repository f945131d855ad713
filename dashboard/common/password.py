"""Changing one's own password."""

import streamlit as st

from dashboard.ui.blocks import title
from dashboard.ui.forms import form
from lab import InputError
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.workflows.sign_in import change_own_password
from overstrength.workflows.users import SHORTEST_PASSWORD

NEW_PASSWORD = f"New password ({SHORTEST_PASSWORD} characters or more)"


def show(db: Database, actor: Actor) -> None:
    title("Password", "Changing it signs you out everywhere, here too.")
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

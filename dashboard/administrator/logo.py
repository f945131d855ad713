"""The tab of Set-up in which a utility gives its logo."""

import streamlit as st

from dashboard.ui.blocks import section
from dashboard.ui.forms import form, needed
from lab import Upload
from overstrength.access import Actor
from overstrength.ledger.logos import LARGEST_LOGO
from overstrength.store.database import Database
from overstrength.views.settings import get_settings
from overstrength.workflows.settings import change_logo

_SAVE, _REMOVE = "Save the logo", "Remove the logo"


def show(db: Database, actor: Actor) -> None:
    section("Logo", "It stands beside the utility’s name on every page and PDF, against white.")
    buttons = (_SAVE, _REMOVE) if get_settings(db, actor).logo else (_SAVE,)
    with form("logo") as this:
        file = st.file_uploader(
            "A PNG or JPEG picture", ["png", "jpg", "jpeg"], max_upload_size=LARGEST_LOGO // 10**6
        )
        pressed = this.pressed(*buttons)
        if pressed == _SAVE:
            file = needed(file, "a picture")
            change_logo(db, actor, Upload(file.name, file.getvalue()))
            this.done("The logo is saved. It is at the top of this page.")
        if pressed == _REMOVE:
            change_logo(db, actor, None)
            this.done("The logo is removed.")

"""The monitoring points, and where to find each."""

from functools import partial

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import title
from dashboard.ui.forms import form
from dashboard.ui.pickers import pick_site, search_box
from dashboard.ui.tables import Cells, listing
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.accounts import SiteLine, find_sites
from overstrength.workflows.accounts import describe_site


def show(db: Database, actor: Actor) -> None:
    title("Sites", "A site is added by naming it in an account’s details. Accounts can share one.")
    with st.expander("Say where a site is"):
        if site := pick_site(db, actor, "described site"):
            with form(f"describe {site}", border=False) as this:
                description = st.text_input("Where it is, for whoever goes to sample it")
                if this.pressed("Save"):
                    describe_site(db, actor, site, description)
                    this.done("The description is saved.")
    listing(
        partial(find_sites, db, actor, search_box("Site or business", "sites search")),
        _row,
        "No site matches. Add an account, and name its sites.",
    )


def _row(site: SiteLine) -> Cells:
    return {
        "Site": site.name,
        "Accounts": words.account_links(site.holders),
        "Where it is": site.description,
    }

"""Where an administrator lands: what is still to set up, and the utility's settings."""

from functools import partial

import streamlit as st

from dashboard.administrator import logo, mail
from dashboard.administrator.first_steps import checklist
from dashboard.administrator.holding_times import holding_times
from dashboard.ui import words
from dashboard.ui.blocks import notice, section, tabs, title
from dashboard.ui.forms import form
from dashboard.ui.markup import link
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.rules import tariffs_in_use
from overstrength.views.settings import get_settings
from overstrength.views.workload import today
from overstrength.workflows.settings import change_settings

_GALLONS = {"": "Ask when it is first needed", "us": "US gallons", "imperial": "Imperial gallons"}
_PAPERS = {"letter": "Letter (8½ × 11 in)", "a4": "A4 (210 × 297 mm)"}


def show(db: Database, actor: Actor) -> None:
    title("Set-up")
    mail.warn_of_trouble(db, actor)
    for tariff in tariffs_in_use(db, actor):
        if (end := tariff.versions[-1].end) and end < today(db):
            enter = link("Enter the new rates", "tariffs", name=tariff.name, tab="New rates")
            notice("warn", f"The rates of {tariff.title} ended on {words.day(end)}. ", enter)
    parts = {
        "Settings": _settings,
        "Logo": logo.show,
        "Email": mail.show,
        "Holding times": holding_times,
    }
    tabs("settings", {name: partial(part, db, actor) for name, part in parts.items()})


def _settings(db: Database, actor: Actor) -> None:
    settings = get_settings(db, actor)
    checklist(db, actor)
    section("Settings")
    with form("settings") as this:
        utility = st.text_input("The utility’s name", settings.utility)
        contact = st.text_area("Where customers should write or call", settings.contact)
        whole_bill = st.checkbox(
            "Bill service and consumption charges too, and not only the surcharge",
            settings.whole_bill,
        )
        second_approval = st.checkbox(
            "A result counts only once a second person has approved it", settings.second_approval
        )
        gallon = st.selectbox(
            "A volume in “gal” or “kgal” is in",
            list(_GALLONS),
            index=list(_GALLONS).index(settings.gallon),
            format_func=_GALLONS.__getitem__,
            help="Changing this leaves the volumes on record as they are.",
        )
        paper = st.selectbox(
            "PDFs are made for paper of this size",
            list(_PAPERS),
            index=list(_PAPERS).index(settings.paper),
            format_func=_PAPERS.__getitem__,
        )
        left, right = st.columns(2)
        percent = left.number_input(
            "Flag a draft that moves by more than (%)", 1, 10_000, settings.swing_percent
        )
        amount = right.number_input("and by more than this sum", 0, 10**9, settings.swing_amount)
        if this.pressed("Save settings"):
            change_settings(
                db,
                actor,
                utility=utility.strip(),
                contact=contact.strip(),
                whole_bill=whole_bill,
                second_approval=second_approval,
                swing_percent=percent,
                swing_amount=amount,
                gallon=gallon,
                paper=paper,
            )
            this.done("The settings are saved.")

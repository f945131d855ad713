"""Where an administrator lands: what is still to set up, and the utility's settings."""

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import notice, section, title
from dashboard.ui.forms import form
from dashboard.ui.markup import badge, link, stacked
from dashboard.ui.tables import table
from overstrength.access import Actor, Role
from overstrength.ledger.settings import Settings
from overstrength.store.database import Database
from overstrength.views.rules import tariffs_in_use
from overstrength.views.settings import get_settings
from overstrength.views.workload import set_up_so_far, today
from overstrength.workflows.settings import change_settings


def show(db: Database, actor: Actor) -> None:
    settings = get_settings(db, actor)
    title("Set-up", settings.utility)
    tariffs = tariffs_in_use(db, actor)
    for tariff in tariffs:
        if (end := tariff.versions[-1].end) and end < today(db):
            enter = link("Enter the new rates", "tariffs", name=tariff.name, tab="New rates")
            notice("warn", f"The rates of {tariff.title} ended on {words.day(end)}. ", enter)
    _checklist(db, actor, settings, has_tariffs=bool(tariffs))
    section("Settings")
    _settings(db, actor, settings)


def _checklist(db: Database, actor: Actor, settings: Settings, *, has_tariffs: bool) -> None:
    so_far = set_up_so_far(db, actor)
    steps = (
        ("Name the utility", "Below. It heads every document.", bool(settings.utility)),
        (link("Check the tariffs", "tariffs"), "Use a bundled one, or upload yours.", has_tariffs),
        (link("Add the accounts", "accounts"), "Each with its tariff and sites.", so_far.accounts),
        (link("Record volumes", "volumes"), "One for each account and month.", so_far.volumes),
        (
            link("Add a technician and an officer", "users"),
            "One person can hold both roles, and yours too.",
            so_far.roles >= {Role.TECHNICIAN, Role.OFFICER},
        ),
        ("Import the first results", "A technician does this.", so_far.results),
    )
    table(
        {"Step": stacked(step, about), "Status": badge("Done", "good") if done else badge("To do")}
        for step, about, done in steps
    )


def _settings(db: Database, actor: Actor, settings: Settings) -> None:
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
            )
            this.done("The settings are saved.")

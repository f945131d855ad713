"""Tariffs and limit sets: reading them, uploading one, and entering next year's rates."""

from fractions import Fraction
from functools import partial

import streamlit as st

from dashboard.common.rates import next_start, rates_input, rule_file
from dashboard.ui import words
from dashboard.ui.blocks import (
    actions,
    notice,
    paragraph,
    parameter,
    section,
    tabs,
    title,
    warnings,
)
from dashboard.ui.forms import Form, day_input, file_input, form, needed, problems_shown
from dashboard.ui.markup import badge, download, link, stacked
from dashboard.ui.tables import Cells, table
from lab import InputError
from lab.common.periods import Period
from lab.common.problems import located
from lab.common.rule_fields import percentage
from limits import LimitSet
from overstrength.access import Actor
from overstrength.rule_files import describe
from overstrength.store.database import Database
from overstrength.views.rules import list_limit_sets, list_tariffs, tariffs_in_use, try_rules
from overstrength.views.workload import today
from overstrength.workflows import rules
from surcharge import Tariff
from surcharge.new_rates import RateSheet, escalate

_KEYS = ("Name", "Fact")
"""Columns of the terminal's tables that hold a file's own keys."""


def show(db: Database, actor: Actor) -> None:
    if name := parameter("name"):
        _one(db, actor, name)
        return
    title("Tariffs", "The bylaws’ rates and limits, each a dated file.")
    parts = {"Tariffs": _tariffs, "Limit sets": _limit_sets, "Upload a file": _upload}
    tabs("tariffs", {name: partial(part, db, actor) for name, part in parts.items()})


def _tariffs(db: Database, actor: Actor) -> None:
    used, now = {tariff.name for tariff in tariffs_in_use(db, actor)}, today(db)

    def row(tariff: Tariff) -> Cells:
        end = tariff.versions[-1].end
        rates = badge("Expired", "warn") if end and end < now else badge("In date", "good")
        return {
            "Tariff": stacked(link(tariff.title, "tariffs", name=tariff.name), tariff.name),
            "From": words.day(tariff.versions[0].start),
            "To": words.day(end) or "No end",
            "Rates": badge("Has a mistake", "bad") if tariff.doubts else rates,
            "Accounts": badge("In use", "info") if tariff.name in used else "",
        }

    table(map(row, sorted(list_tariffs(db, actor), key=lambda t: t.name not in used)))


def _limit_sets(db: Database, actor: Actor) -> None:
    limit_sets = {each.title: each for each in list_limit_sets(db, actor)}
    _described(limit_sets[st.selectbox("Limit set", list(limit_sets))])


def _upload(db: Database, actor: Actor) -> None:
    this = Form("upload rules")
    paragraph("To start from a tariff that is here, open it and download its file.", quiet=True)
    if not (upload := file_input("Tariff or limit file (TOML)", this.key())):
        return
    file = rule_file(upload)
    tried = try_rules(db, actor, file)
    kind = "tariff" if isinstance(tried, Tariff) else "limit set"
    notice("info", f"{tried.title} is a sound {kind}. It replaces any named “{tried.name}”.")
    drop = st.checkbox("Store it even if that drops rates which were entered here")
    confirmed = this.confirmed()
    if st.button("Store this file", type="primary", key=this.key("store")):
        with problems_shown(), this.asking():
            rules.add_rules(db, actor, file, drop_versions=drop, confirmed=confirmed)
            this.done(f"{tried.title} is stored.")
    _described(tried)


def _one(db: Database, actor: Actor, name: str) -> None:
    tariff = next((each for each in list_tariffs(db, actor) if each.name == name), None)
    if tariff is None:
        raise InputError(f'there is no tariff "{name}"')
    title(tariff.title, tariff.source, back=("Tariffs", "tariffs"))
    warnings(tariff.warnings)
    actions(download("The tariff’s file", "tariff", name=name))
    parts = {"Rates": partial(_described, tariff), "New rates": partial(_new, db, actor, tariff)}
    tabs("tariffs", parts, name=name)


def _described(described: Tariff | LimitSet) -> None:
    for note in described.notes:
        paragraph(note, quiet=True)
    for heading, text in describe(described):
        section(heading)
        table(
            {key: cell for key, cell in zip(text.header, row, strict=True) if key not in _KEYS}
            for row in text.rows
        )


def _new(db: Database, actor: Actor, tariff: Tariff) -> None:
    start = next_start(tariff, today(db))
    suggested = RateSheet(start, Period.months_from(start, 12).end, {})
    if tariff.escalation:
        section(
            "Work them out from inflation", f"{tariff.escalation.section}. Or leave this blank."
        )
        with problems_shown():
            suggested = _escalated(tariff) or suggested
    section("The new rates", "A figure alone keeps the rate’s unit.")
    with form(f"rates {tariff.name}") as this:
        with st.grid(3, vertical_alignment="bottom"):
            first = day_input("First day", suggested.start)
            last = day_input("Last day", suggested.end)
            if st.checkbox("They have no last day", tariff.versions[-1].end is None):
                last = None
        rates = rates_input(tariff, suggested.rates)
        note = st.text_input("A note to print on every bill (optional)", suggested.notice)
        ends = tariff.versions[-1].end
        cut_short = ends and st.checkbox(f"They replace the rates that run to {words.day(ends)}")
        confirmed = this.confirmed()
        if this.pressed("Add these rates"):
            sheet = RateSheet(needed(first, "the first day"), last, rates, note.strip())
            if ends and sheet.start <= ends and not cut_short:
                raise InputError(
                    f"these start on {words.day(sheet.start)}, before the present rates end; "
                    "tick the box to replace them from that day"
                )
            rules.add_rates(db, actor, tariff.name, sheet, confirmed)
            this.done(f"The rates apply from {words.day(first)}.", name=tariff.name)


def _escalated(tariff: Tariff) -> RateSheet | None:
    with st.grid(3):
        typed = {
            "Consumer prices": st.text_input("Forecast change in consumer prices (%)"),
            "Labour": st.text_input("Forecast change in labour costs (%)"),
            "Correction": st.text_input("Last year’s actual less its forecast (%)", "0"),
        }
    if not all(text.strip() for text in typed.values()):
        return None
    shares: list[Fraction] = []
    for what, text in typed.items():
        with located(what):
            shares.append(percentage(f"{text.strip().removesuffix('%')}%"))
    sheet = escalate(tariff, *shares)
    notice("info", f"Each year builds on the last, and the next is from {words.day(sheet.start)}.")
    return sheet

"""Tariffs and limit sets: reading them, and the ways to write, change or upload one."""

from collections.abc import Iterable
from functools import partial

import streamlit as st

from dashboard.administrator.writing import limit_set_editor, new_rates, tariff_editor
from dashboard.common.rates import rule_file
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
from dashboard.ui.forms import Form, file_input, problems_shown
from dashboard.ui.markup import badge, download, link, stacked
from dashboard.ui.tables import Cells, table
from lab import InputError
from limits import LimitSet
from overstrength.access import Actor
from overstrength.rule_files import describe
from overstrength.store.database import Database
from overstrength.views.rules import list_limit_sets, list_tariffs, tariffs_in_use, try_rules
from overstrength.views.workload import today
from overstrength.workflows import rules
from surcharge import Tariff

_KEYS = ("Name", "Fact")
"""Columns of the terminal's tables that hold a file's own keys."""


def show(db: Database, actor: Actor) -> None:
    if name := parameter("name"):
        _one(db, actor, name)
        return
    if name := parameter("limits"):
        _one_limit_set(db, actor, name)
        return
    title("Tariffs", "The bylaws’ rates and limits, each a dated file.")
    parts = {
        "Tariffs": _tariffs,
        "Limit sets": _limit_sets,
        "Write a tariff": tariff_editor.write,
        "Write a limit set": limit_set_editor.write,
        "Upload a file": _upload,
    }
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
    tariffs = list_tariffs(db, actor)
    table(
        {
            "Limit set": stacked(link(each.title, "tariffs", limits=each.name), each.name),
            "From": words.day(each.versions[0].start),
            "To": words.day(each.versions[-1].end) or "No end",
            "Goes with": "\n".join(tariff.title for tariff in _naming(each, tariffs))
            or "No tariff",
        }
        for each in list_limit_sets(db, actor)
    )


def _naming(limit_set: LimitSet, tariffs: Iterable[Tariff]) -> list[Tariff]:
    return [each for each in tariffs if each.limit_set and each.limit_set.name == limit_set.name]


def _upload(db: Database, actor: Actor) -> None:
    this = Form("upload rules")
    paragraph(
        "To change a file before it is stored, start from it on a tab for writing.", quiet=True
    )
    if not (upload := file_input("Tariff or limit file (TOML)", this.key())):
        return
    file = rule_file(upload)
    warnings(file.warnings)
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
    parts = {
        "Rates": partial(_described, tariff),
        "New rates": partial(new_rates.show, db, actor, tariff),
        "Change": partial(tariff_editor.change, db, actor, tariff),
    }
    tabs("tariffs", parts, name=name)


def _one_limit_set(db: Database, actor: Actor, name: str) -> None:
    limit_set = next((each for each in list_limit_sets(db, actor) if each.name == name), None)
    if limit_set is None:
        raise InputError(f'there is no limit set "{name}"')
    title(limit_set.title, limit_set.source, back=("Tariffs", "tariffs"))
    if not _naming(limit_set, list_tariffs(db, actor)):
        notice(
            "warn",
            "No result is checked against these limits until a tariff names them. Open ",
            link("a tariff", "tariffs"),
            ", and choose them on its Change tab.",
        )
    actions(download("The limit set’s file", "limits", name=name))
    parts = {
        "Limits": partial(_described, limit_set),
        "Change": partial(limit_set_editor.change, db, actor, limit_set),
    }
    tabs("tariffs", parts, limits=name)


def _terms(tariff: Tariff) -> None:
    if tariff.versions[-1].rules.analytes:
        paragraph(tariff.averaging.words)
    if limit_set := tariff.limit_set:
        named = link(limit_set.title, "tariffs", limits=limit_set.name)
        paragraph("Results are checked against ", named, ".")
    else:
        paragraph("It names no limit set, so results are checked only against permits.")


def _described(described: Tariff | LimitSet) -> None:
    if isinstance(described, Tariff):
        _terms(described)
    for note in described.notes:
        paragraph(note, quiet=True)
    for heading, text in describe(described):
        section(heading)
        table(
            {key: cell for key, cell in zip(text.header, row, strict=True) if key not in _KEYS}
            for row in text.rows
        )

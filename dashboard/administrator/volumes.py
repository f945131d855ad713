"""The volumes that bills are priced on."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.administrator import imported_lists, volume_lists
from dashboard.ui import words
from dashboard.ui.blocks import nothing_yet, tabs, title
from dashboard.ui.forms import form
from dashboard.ui.markup import link, stacked
from dashboard.ui.pickers import choice, pick_account, search_box
from dashboard.ui.tables import Cells, listing
from overstrength.access import Actor
from overstrength.ledger.volumes.records import BASIS_WORDS
from overstrength.store.database import Database
from overstrength.store.work import required
from overstrength.views.accounts import AccountFile, account_file
from overstrength.views.bills import latest_period
from overstrength.views.units import display_units
from overstrength.views.volumes import VolumeLine, find_volumes
from overstrength.workflows.volumes import VolumeEntry, record_volume

_BASES = {label: basis for basis, label in BASIS_WORDS.items() if basis != "opening"}
_SUPERSEDE = "This supersedes any volume that is recorded for the same days"


def show(db: Database, actor: Actor) -> None:
    title("Volumes")
    parts: dict[str, Callable[[Database, Actor], None]] = {
        "Find": _find,
        "Record a volume": _choose_and_record,
        "Import a list": volume_lists.show,
        imported_lists.TAB: partial(imported_lists.show, "volumes"),
    }
    tabs("volumes", {name: partial(part, db, actor) for name, part in parts.items()})


def of_account(db: Database, actor: Actor, account: AccountFile) -> None:
    _record(db, actor, account)
    listing(
        partial(find_volumes, db, actor, account=account.code),
        lambda line: {**_row(line), "Account": ""},
        "No volume is recorded. Record one above.",
    )


def _find(db: Database, actor: Actor) -> None:
    listing(
        partial(find_volumes, db, actor, search_box("Account", "volumes search")),
        _row,
        "No volume matches. Record one, or import a list.",
    )


def _row(line: VolumeLine) -> Cells:
    name = link(line.holder.name, "accounts", account=line.holder.code, tab="Volumes")
    return {
        "Account": stacked(name, line.holder.code),
        "Period": line.period.words,
        "Volume": words.volume(line.cubic_metres, line.units, 3),
        "As entered": "" if line.is_as_typed else line.typed,
        "Meter": line.meter,
        "Readings": line.readings,
        "Basis": BASIS_WORDS[line.basis],
        "Through": line.site,
        "Status": words.state("superseded") if line.superseded else "",
    }


def _choose_and_record(db: Database, actor: Actor) -> None:
    if code := pick_account(db, actor, "volume's account"):
        _record(db, actor, account_file(db, actor, code))
    else:
        nothing_yet("Choose the account.")


def _record(db: Database, actor: Actor, account: AccountFile) -> None:
    sites = account.terms.sites if account.terms else ()
    own_unit = display_units(db, actor, account=account.code).volume
    with form(f"volume {account.code}") as this:
        with st.grid(3, min_column_width=140):
            period = st.text_input(
                "Month",
                str(latest_period(db, actor)),
                help="Or dates, such as 2025-05-15 to 2025-06-14.",
            )
            volume = st.text_input("Volume")
            unit = st.selectbox("Unit", list(dict.fromkeys([own_unit, *volume_lists.UNITS])))
            basis = choice("Basis", _BASES)
            site = choice("Through", {"The whole account": ""} | {name: name for name in sites})
            meter = st.text_input(
                "Meter number", help="Leave it blank for the total of all meters."
            )
        supersede, confirmed = st.checkbox(_SUPERSEDE), this.confirmed()
        if this.pressed("Record the volume"):
            typed = f"{required(volume, 'the volume')} {unit}"
            entry = VolumeEntry(
                account.code, period, typed, basis=basis, site=site, meter=meter.strip()
            )
            saved = record_volume(db, actor, entry, supersede=supersede, confirmed=confirmed)
            this.done(volume_lists.outcome(saved), saved.warnings)

"""What was entered and has reached no bill or limit check, and waiving it."""

from collections.abc import Sequence
from datetime import date
from functools import partial

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import actions, notice, paragraph, section, tabs, title
from dashboard.ui.forms import folded_form, needed
from dashboard.ui.markup import Html, link, stacked
from dashboard.ui.pickers import choice, search_box
from dashboard.ui.tables import Cells, listing, table
from lab import InputError
from lab.common.advice import on_a_page
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.loose_ends import (
    LooseEndLine,
    WaiverLine,
    find_loose_ends,
    find_waivers,
    unposted_loose_end,
)
from overstrength.workflows.loose_ends import waive, withdraw_waiver

_KINDS = {
    "unbilled_days": "Days never billed",
    "unbilled_volume": "Volume on no bill",
    "unbilled_charge": "Charge on no bill",
    "unused_results": "Results not used",
    "unpriced_bill": "Bill that cannot be checked",
    "unposted": "Not yet posted",
}
_TIDY = "There are none. Every day, volume, fee and result is accounted for."
_TO_POSTING = link("Posting →", "billing", tab="Posting")
_IN_A_SUMMARY = 5


def show(db: Database, actor: Actor) -> None:
    title("Loose ends", "What was entered, and has reached no bill or limit check.")
    parts = {"To put right": _listed, "Waived": _waived}
    tabs("loose-ends", {name: partial(part, db, actor) for name, part in parts.items()})


def summary(db: Database, actor: Actor, up_to: Period | None = None) -> None:
    """The oldest few, under a heading of their own. With `up_to`, none from after that period."""
    days = Period(date.min, up_to.end if up_to else date.max)
    found = find_loose_ends(db, actor, days=days, size=_IN_A_SUMMARY)
    section("Loose ends")
    table(map(_row, found.rows), _TIDY)
    if found.rows:
        actions(link(f"See and waive loose ends ({found.counted}) →", "loose-ends"))


def _listed(db: Database, actor: Actor) -> None:
    left, right = st.columns([2, 1])
    with left:
        search = search_box("Account or site", "loose ends search")
    with right:
        kinds = {"All": ""} | {label: kind for kind, label in _KINDS.items()}
        kind = choice("Kind", kinds, "loose ends kind")
    empty = "Nothing matches." if search or kind else _TIDY
    shown: list[LooseEndLine] = []
    if kind in ("", "unposted") and not search and (waiting := unposted_loose_end(db, actor)):
        notice("info", f"{waiting.message} {on_a_page(waiting.remedy)} ", _TO_POSTING)
        shown, empty = [waiting], "There are no others."
    shown += listing(partial(find_loose_ends, db, actor, search, kind), _row, empty)
    if shown:
        _waive(db, actor, shown)


def _row(line: LooseEndLine) -> Cells:
    return {
        "Where": _where(line),
        "Loose end": stacked(line.message, _KINDS[line.kind]),
        "To put it right": stacked(line.remedy, _way_there(line)),
    }


def _where(line: LooseEndLine | WaiverLine) -> Html:
    if line.holder is None:
        return stacked(line.site, "Site") if line.site else stacked("All accounts")
    return stacked(link(line.holder.name, "accounts", account=line.holder.code), line.holder.code)


def _label(line: LooseEndLine | WaiverLine) -> str:
    owner = line.holder.name if line.holder else line.site
    return f"{owner}: {line.message}" if owner else line.message


def _way_there(line: LooseEndLine) -> Html:
    if line.holder is None:
        return link("The results →", "results", search=line.site)
    if line.kind == "unbilled_days":
        first = Period(line.days.start, min(line.days.end, Period.month_of(line.days.start).end))
        return link(f"Bill {first.words} →", "billing", account=line.holder.code, period=first)
    tab = {"unbilled_volume": "Volumes", "unbilled_charge": "Added charges"}.get(line.kind, "Bills")
    return link(f"{tab} →", "accounts", account=line.holder.code, tab=tab)


def _waive(db: Database, actor: Actor, lines: Sequence[LooseEndLine]) -> None:
    labels = {line.key: _label(line) for line in lines}
    with folded_form("Waive loose ends") as this:
        paragraph(
            "Waiving bills nothing. It takes them off the list, with your reason.", quiet=True
        )
        # Bills that wait to be posted are no fault, so that is waived only by name.
        was_shown = this.shown([line.key for line in lines if line.kind != "unposted"])
        chosen = st.multiselect("Loose ends", list(labels), format_func=labels.__getitem__)
        reason = st.text_input("Reason")
        waive_chosen, waive_all = "Waive those chosen", "Waive all on this page"
        if pressed := this.pressed(waive_chosen, waive_all):
            keys = chosen if pressed == waive_chosen else was_shown
            if not keys:
                raise InputError("choose at least one loose end")
            this.done(f"Waived {words.counted(len(waive(db, actor, keys, reason)), 'loose end')}.")


def _waived(db: Database, actor: Actor) -> None:
    def row(line: WaiverLine) -> Cells:
        return {
            "Where": _where(line),
            "Loose end": stacked(line.message, _KINDS[line.kind]),
            "Waived because": stacked(
                line.reason, f"{line.waived_by}, {words.moment(line.waived_at)}"
            ),
        }

    if not (shown := listing(partial(find_waivers, db, actor), row, "Nothing has been waived.")):
        return
    labels = {waiver.id: _label(waiver) for waiver in shown}
    with folded_form("Withdraw a waiver") as this:
        chosen = st.selectbox("Waiver", list(labels), None, labels.__getitem__)
        reason = st.text_input("Reason")
        if this.pressed("Withdraw the waiver"):
            withdraw_waiver(db, actor, needed(chosen, "the waiver"), reason)
            this.done("The waiver is withdrawn. What it covered is listed again if it is loose.")

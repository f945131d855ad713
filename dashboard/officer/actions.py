"""The calls, warnings, meetings and orders of a case, and recording the next one."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from dashboard.common.notices import action_name, action_row
from dashboard.ui import words
from dashboard.ui.attachments import attachments_input, file_links
from dashboard.ui.blocks import paragraph, section
from dashboard.ui.forms import Form, day_input, folded_form, form, needed
from dashboard.ui.markup import joined, link
from dashboard.ui.tables import Cells, listing
from overstrength.access import Actor
from overstrength.ledger.notices.actions import FOR_STAFF_ALONE, STEPS
from overstrength.store.database import Database
from overstrength.views.actions import ActionLine, find_actions
from overstrength.views.scope import Holder
from overstrength.views.workload import today
from overstrength.workflows import actions as workflows

INTERNAL_NOTE = "Internal note, which the customer never sees"


def show(
    db: Database,
    actor: Actor,
    holders: Sequence[Holder],
    notice_id: int | None = None,
    exceedance_id: int | None = None,
) -> None:
    """Those of a notice or an exceedance, or with neither, all of the one holder's."""
    account = "" if notice_id or exceedance_id else holders[0].code
    case = f"{account} {notice_id} {exceedance_id}"
    section("Actions")
    lines = listing(
        partial(find_actions, db, actor, account, notice_id, exceedance_id),
        partial(officers_row, named=len(holders) > 1),
        "No call, warning, meeting, order or answer is on record.",
    )
    mark_read(db, actor, case, lines)
    if holders:
        with st.expander("Record a call, warning, meeting or order"):
            _record(db, actor, case, holders, notice_id, exceedance_id)
    standing = [line for line in lines if line.may_be_withdrawn]
    if orders := [line for line in standing if line.kind == "order"]:
        _comply(db, actor, case, orders)
    if standing:
        _withdraw(db, actor, case, standing)


def officers_row(line: ActionLine, *, named: bool) -> Cells:
    cells = dict(action_row(line, "exceedances", named=named))
    if named:
        holder = line.holder
        cells["Business"] = link(holder.name, "accounts", account=holder.code, tab="Exceedances")
    cells["The customer sees"] = cells.pop("Message")
    cells["Staff only"] = joined(line.note, None if line.shown else file_links(line.files))
    return cells


def mark_read(db: Database, actor: Actor, case: str, lines: Sequence[ActionLine]) -> None:
    unread = [line.id for line in lines if line.state == "unread"]
    this = Form(f"read {case}")
    shown = this.shown(unread)
    if unread and st.button("Mark as read", key=this.key(), type="primary"):
        workflows.mark_read(db, actor, shown)
        this.done("It is marked as read.")


def _record(
    db: Database,
    actor: Actor,
    case: str,
    holders: Sequence[Holder],
    notice_id: int | None,
    exceedance_id: int | None,
) -> None:
    kind = st.radio("Kind", STEPS, format_func=str.capitalize, horizontal=True, key=f"kind {case}")
    is_shown = kind not in FOR_STAFF_ALONE
    with form(f"action {case}", border=False) as this:
        if is_shown:
            paragraph("The customer is shown this, with its files.", quiet=True)
        else:
            paragraph("This is for staff alone, and so are its files.", quiet=True)
        names = {holder.code: holder.name for holder in holders}
        code = holders[0].code
        if len(holders) > 1:
            code = st.selectbox("Business", list(names), format_func=names.__getitem__)
        left, right = st.columns(2)
        with left:
            day = day_input("Date", today(db))
        with right:
            deadline = day_input("Comply by") if kind == "order" else None
        text = st.text_area("What the customer reads") if is_shown else ""
        note = st.text_area(INTERNAL_NOTE, height=68, key=this.key("note"))
        uploads = attachments_input("Files", this.key("files"))
        if this.pressed(f"Record the {kind}"):
            entry = workflows.ActionEntry(
                account=code,
                kind=kind,
                text=text,
                note=note,
                day=day,
                deadline=deadline,
                notice_id=notice_id,
                exceedance_id=exceedance_id,
                uploads=uploads,
            )
            workflows.record_action(db, actor, entry)
            this.done(f"The {kind} is recorded.")


def _comply(db: Database, actor: Actor, case: str, orders: Sequence[ActionLine]) -> None:
    with folded_form("Record that an order was complied with", case) as this:
        order_id = _chosen("Order", orders)
        day = day_input("Complied on", today(db))
        note = st.text_input(INTERNAL_NOTE, key=this.key("note"))
        uploads = attachments_input("Files, which the customer sees", this.key("files"))
        if this.pressed("Record compliance"):
            workflows.record_compliance(
                db, actor, needed(order_id, "the order"), day, note, uploads
            )
            this.done("The order is complied with.")


def _withdraw(db: Database, actor: Actor, case: str, lines: Sequence[ActionLine]) -> None:
    with folded_form("Withdraw an action", case) as this:
        action_id = _chosen("Action", lines)
        reason = st.text_input("Reason, which is shown to whoever was shown the action")
        if this.pressed("Withdraw the action"):
            workflows.withdraw_action(db, actor, needed(action_id, "the action"), reason)
            this.done("The action is withdrawn.")


def _chosen(label: str, lines: Sequence[ActionLine]) -> int | None:
    """None to begin with, so that a list which has changed meanwhile chooses nothing."""
    names = {
        line.id: f"{action_name(line)}, {words.day(line.day)} · {line.holder.name} · no. {line.id}"
        for line in lines
    }
    return st.selectbox(label, list(names), None, names.__getitem__, placeholder="Choose")

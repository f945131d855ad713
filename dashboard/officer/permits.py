"""One account's permits."""

from collections.abc import Callable, Sequence
from datetime import date

import streamlit as st

from dashboard.officer import duties, holds, permit_limits
from dashboard.ui import words
from dashboard.ui.attachments import attachments_input
from dashboard.ui.blocks import nothing_yet, numbered, section
from dashboard.ui.forms import day_input, folded_form, needed
from dashboard.ui.markup import Html, link
from dashboard.ui.permits import duty_row, limit_row, permit_facts, status
from dashboard.ui.tables import Cells, table
from overstrength.access import Actor
from overstrength.ledger.permits.records import AccountPermit, following_term, title_of
from overstrength.store.database import Database
from overstrength.store.tables import PermitRow
from overstrength.views.account_duties import account_programme
from overstrength.views.accounts import AccountFile
from overstrength.views.permit_records import list_permits, permit_file
from overstrength.views.permits import others_limits, permit_subjects
from overstrength.views.units import display_units
from overstrength.views.workload import today
from overstrength.workflows import permit_records
from overstrength.workflows.permit_records import PermitDetails

TAB = "Permits and holds"

_FILES = "Files, which the customer can open too"


def show(db: Database, actor: Actor, account: AccountFile) -> None:
    permits = list_permits(db, actor, account.code)
    if len(permits) > 1:
        table(map(permit_row, permits))
    if permits:
        _one(db, actor, account, _chosen(permits))
        section("Another permit")
    else:
        nothing_yet("This account has no permit.")
    _issue(db, actor, account)
    _others_limits(db, actor, account)
    if account.terms and (authority := account.terms.tariff.averaging.hold_section):
        section("Held means", f"Under {authority}, while new results stay in the same range.")
        holds.show(db, actor, account.code)


def permit_row(permit: AccountPermit) -> Cells:
    return {
        "Permit": _link(permit),
        "Class": permit.record.permit_class,
        "From": words.day(permit.record.starts),
        "To": words.day(permit.record.ends),
        "Status": status(permit.state),
    }


def _link(permit: AccountPermit) -> Html:
    record, code = permit.record, permit.account.code
    return link(record.number, "accounts", account=code, tab=TAB, permit=record.id)


def _chosen(permits: Sequence[AccountPermit]) -> int:
    """The one in the address, or else the latest that stands."""
    asked = numbered("permit")
    return min(permits, key=lambda each: (each.record.id != asked, each.record.revoked)).record.id


def _one(db: Database, actor: Actor, account: AccountFile, permit_id: int) -> None:
    permit = permit_file(db, actor, permit_id)
    record, sites = permit.record, account.terms.sites if account.terms else ()
    units = display_units(db, actor, account=account.code)
    subjects = permit_subjects(db, actor, account.code)
    section(title_of(record))
    permit_facts(permit, "Renew it, or end it if it is no longer needed.")
    if not record.revoked:
        _renew(db, actor, account, record)
        _amend(db, actor, record)
        _end(db, actor, record)
    section("Its limits")
    table((limit_row(each, subjects, units) for each in permit.limits), "It sets none of its own.")
    if record.revoked:
        return
    if sites:
        permit_limits.set_limit(db, actor, record, sites, subjects, units)
    if standing := [each for each in permit.limits if not each.revoked]:
        permit_limits.end_limit(db, actor, record, standing)
    section("Its duties")
    table(map(duty_row, permit.duties), "It asks for no report, inspection or sampling.")
    duties.forms(db, actor, account, permit.duties, record)


def _others_limits(db: Database, actor: Actor, account: AccountFile) -> None:
    if limits := others_limits(db, actor, account.code):
        units = display_units(db, actor, account=account.code)
        section("Limits from others’ permits", "They apply to this account at a site they share.")
        table({"Permit": each.permit.section, **limit_row(each, {}, units)} for each in limits)


def _details(
    number: str, permit_class: str, starts: date, ends: date | None
) -> Callable[[], PermitDetails]:
    """Draw the boxes, and give what reads them once the form is sent."""
    with st.grid(4):
        number = st.text_input("Permit number", number)
        permit_class = st.text_input("Class", permit_class, placeholder="Such as Significant user")
        first, last = day_input("First day", starts), day_input("Last day", ends)
    return lambda: PermitDetails(
        number, needed(first, "the first day"), needed(last, "the last day"), permit_class
    )


def _issue(db: Database, actor: Actor, account: AccountFile) -> None:
    programme, starts = account_programme(db, actor, account.code), today(db)
    with folded_form("Issue a permit", account.code) as this:
        details = _details("", "", starts, programme.latest_end(starts) if programme else None)
        files, with_duties = attachments_input(_FILES, this.key("files")), False
        if programme and programme.months.keys() - {"maintenance"}:
            with_duties = st.checkbox("Add the duties that the bylaw asks for", value=True)
        if this.pressed("Issue the permit"):
            permit_id = permit_records.issue_permit(
                db, actor, account.code, details(), files, with_bylaws_duties=with_duties
            )
            news = "The permit is issued. Add its limits and duties below."
            this.done(news, account=account.code, tab=TAB, permit=permit_id)


def _renew(db: Database, actor: Actor, account: AccountFile, permit: PermitRow) -> None:
    term = following_term(permit)
    with folded_form("Renew", permit.id) as this:
        details = _details(permit.number, permit.permit_class, term.start, term.end)
        files = attachments_input(_FILES, this.key("files"))
        if this.pressed("Renew the permit"):
            permit_id = permit_records.renew_permit(db, actor, permit.id, details(), files)
            news = "The permit is renewed, with the limits and duties below."
            this.done(news, account=account.code, tab=TAB, permit=permit_id)


def _amend(db: Database, actor: Actor, permit: PermitRow) -> None:
    with folded_form("Amend, or add files", permit.id) as this:
        details = _details(permit.number, permit.permit_class, permit.starts, permit.ends)
        reason = st.text_input("Why it is amended")
        files = attachments_input(_FILES, this.key("files"))
        if this.pressed("Amend the permit"):
            permit_records.amend_permit(db, actor, permit.id, details(), reason, files)
            this.done("The permit is amended. Its limits and duties follow its dates.")


def _end(db: Database, actor: Actor, permit: PermitRow) -> None:
    with folded_form("End, let lapse or revoke", permit.id) as this:
        with st.grid(2):
            last = day_input("Ends on", min(today(db), permit.ends))
            reason = st.text_input("Reason, which the customer sees")
        end, revoke = "End the permit", "Revoke it, as if never granted"
        if pressed := this.pressed(end, revoke):
            last_day = needed(last, "the last day") if pressed == end else None
            permit_records.end_permit(db, actor, permit.id, reason, last_day)
            outcome = "ended" if last_day else "revoked"
            this.done(f"The permit is {outcome}, and so are its limits and duties.")

"""One account's permits."""

from collections.abc import Mapping, Sequence

import streamlit as st

from dashboard.officer import holds
from dashboard.ui import words
from dashboard.ui.blocks import paragraph, section
from dashboard.ui.forms import day_input, folded_form, needed
from dashboard.ui.tables import Cells, table
from lab.display_units import DisplayUnits
from limits.kinds import LimitKind
from limits.limit import LIMIT_KINDS
from overstrength.access import Actor
from overstrength.limit_tables import limit_text
from overstrength.store.database import Database
from overstrength.views.accounts import AccountFile
from overstrength.views.permits import GrantedPermit, permit_holders, permit_subjects, permits_of
from overstrength.views.units import display_units
from overstrength.views.workload import today
from overstrength.workflows.permits import grant_permit, revoke_permit

_HOW_TO_FILL_IN = (
    "Give the figures that the permit sets, each with its unit. Put < or > before one that a "
    "result may not equal."
)


def show(db: Database, actor: Actor, account: AccountFile) -> None:
    granted, terms = permits_of(db, actor, account.code), account.terms
    section("Permits", "A permit sets one site’s own limit for an analyte between two dates.")
    units = display_units(db, actor, account=account.code)
    subjects = permit_subjects(db, actor, account.code)
    table((_permit_row(each, subjects, units) for each in granted), "This account has no permit.")
    if terms and terms.sites:
        _grant(db, actor, account.code, terms.sites, subjects, units)
    if standing := [each for each in granted if not each.revoked]:
        _revoke(db, actor, account.code, standing)
    if terms and (authority := terms.tariff.averaging.hold_section):
        section("Held means", f"Under {authority}, while new results stay in the same range.")
        holds.show(db, actor, account.code)


def _permit_row(granted: GrantedPermit, subjects: Mapping[str, str], units: DisplayUnits) -> Cells:
    permit = granted.permit
    on_the_limits_basis = subjects.get(permit.analyte, permit.title)
    return {
        "Permit": permit.section,
        "Site": permit.site,
        "Analyte": permit.title if permit.basis else on_the_limits_basis,
        "Limit": limit_text(permit, units),
        "From": words.day(permit.start),
        "To": words.day(permit.end),
        "Status": words.state("revoked") if granted.revoked else "",
    }


def _grant(
    db: Database,
    actor: Actor,
    code: str,
    sites: Sequence[str],
    subjects: Mapping[str, str],
    units: DisplayUnits,
) -> None:
    with folded_form("Grant a permit", code) as this:
        with st.grid(3):
            reference, site = st.text_input("Permit number"), st.selectbox("Site", sites)
            analyte = st.selectbox("Analyte", list(subjects), format_func=subjects.__getitem__)
            first, last = day_input("First day", today(db)), day_input("Last day")
        paragraph(_HOW_TO_FILL_IN, quiet=True)
        with st.grid(4, vertical_alignment="bottom"):
            figures = {key: _figure_input(kind, units) for key, kind in LIMIT_KINDS.items()}
        if this.pressed("Grant the permit"):
            first, last = needed(first, "the first day"), needed(last, "the last day")
            permit_id = grant_permit(db, actor, site, analyte, figures, first, last, reference)
            holders = permit_holders(db, actor, permit_id)
            this.done(f"The permit is granted, and the site’s results are checked again. {holders}")


def _figure_input(kind: LimitKind, units: DisplayUnits) -> str:
    if kind.outright:
        return "true" if st.checkbox(kind.label) else ""
    example = f"5 {units.mass}/d" if kind.basis.is_load else "5 mg/L"
    return st.text_input(kind.label, placeholder=example)


def _revoke(db: Database, actor: Actor, code: str, standing: Sequence[GrantedPermit]) -> None:
    labels = {p.id: f"{p.permit.section} · {p.permit.title}" for p in standing}
    with folded_form("End or revoke a permit", code) as this:
        with st.grid(3):
            chosen = st.selectbox("Permit", list(labels), format_func=labels.__getitem__)
            last, reason = day_input("Ends on", today(db)), st.text_input("Reason")
        end, revoke = "End the permit", "Revoke it, as if never granted"
        if pressed := this.pressed(end, revoke):
            last_day = needed(last, "the last day") if pressed == end else None
            revoke_permit(db, actor, chosen, reason, last_day)
            this.done("The permit is ended, and the site’s results are checked again.")

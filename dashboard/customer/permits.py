"""A customer's permits, inspections and interceptor maintenance."""

from functools import partial

from dashboard.common import maintenance as records
from dashboard.ui import words
from dashboard.ui.blocks import nothing_yet, notice, paragraph, section
from dashboard.ui.markup import link
from dashboard.ui.permits import checkup_row, duty_row, limit_row, permit_facts
from dashboard.ui.tables import listing, table
from overstrength.access import Actor
from overstrength.ledger.permits.records import TO_RENEW, title_of
from overstrength.store.database import Database
from overstrength.views.accounts import account_file
from overstrength.views.checkups import find_checkups
from overstrength.views.permit_records import list_permits, permit_file
from overstrength.views.permits import others_limits
from overstrength.views.units import display_units

_ADVICE = "Ask the utility about renewing it."


def show(db: Database, actor: Actor, code: str) -> None:
    units = display_units(db, actor, account=code)
    if not (permits := list_permits(db, actor, code)):
        nothing_yet("This account has no permit.")
    for each in permits:
        permit = permit_file(db, actor, each.record.id)
        section(title_of(permit.record))
        permit_facts(permit, _ADVICE)
        table(limit_row(limit, {}, units) for limit in permit.limits)
        table(map(duty_row, permit.duties))
    if shared := others_limits(db, actor, code):
        section("Limits at a shared site", "They apply to all who discharge there.")
        table(limit_row(limit, {}, units) for limit in shared)
    section("Inspections")
    listing(
        partial(find_checkups, db, actor, "inspection", code), checkup_row, "None is on record."
    )


def warn_of_expiry(db: Database, actor: Actor) -> None:
    """For any of their accounts."""
    for record, account, state, _ in list_permits(db, actor):
        if state in TO_RENEW:
            permit = link(title_of(record), "compliance", account=account.code, tab="Permit")
            verb = "expired" if state == "expired" else "expires"
            notice("warn", permit, f" {verb} on {words.day(record.ends)}. {_ADVICE}")


def maintenance(db: Database, actor: Actor, code: str) -> None:
    paragraph("Tell the utility each time a grease or oil interceptor is serviced.", quiet=True)
    records.show(db, actor, account_file(db, actor, code))

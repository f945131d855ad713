"""What is waiting for each role, as the daily digest counts it."""

from collections.abc import Iterator

from overstrength.access import STAFF, Actor, Role
from overstrength.ledger.mail.outbox import link_to
from overstrength.ledger.mail.wording import DigestLine
from overstrength.store.database import Database
from overstrength.views.mail import mail_status
from overstrength.views.workload import SAMPLING_NOTICE_DAYS, workload

_COUNTER = Actor("daily digest", frozenset(STAFF))

_Count = tuple[str, int, str]


def daily_digest(db: Database, actor: Actor) -> list[DigestLine]:
    """Only what there is some of."""
    actor.require(Role.ADMINISTRATOR)
    counts = {Role.OFFICER: _officer, Role.TECHNICIAN: _lab, Role.ADMINISTRATOR: _administrator}
    lines = (DigestLine(*found, role) for role, count in counts.items() for found in count(db))
    return [line for line in lines if line.how_many]


def _officer(db: Database) -> Iterator[_Count]:
    waiting = workload(db, _COUNTER)
    yield "Exceedances to notify", waiting.open_exceedances, link_to("exceedances")
    yield "Open reviews", waiting.open_reviews, link_to("reviews")
    yield "Adjustments due", waiting.adjustments_due, link_to("billing", tab="Adjustments due")
    yield "Lab entries to approve", waiting.awaiting_approval, link_to("imports")


def _lab(db: Database) -> Iterator[_Count]:
    waiting = workload(db, _COUNTER)
    soon = f"Sites to sample within {SAMPLING_NOTICE_DAYS} days"
    yield soon, waiting.sites_to_sample, link_to("sampling")
    yield "Lab entries to approve", waiting.awaiting_approval, link_to("imports")


def _administrator(db: Database) -> Iterator[_Count]:
    status = mail_status(db, _COUNTER)
    yield "Emails that could not be sent", status.failed, link_to("emails", state="failed")
    yield "Emails that are delayed", status.delayed, link_to("emails", state="waiting")

"""What is waiting for each role, as the daily digest counts it."""

from collections.abc import Iterator
from functools import partial
from typing import Any, TypeAlias

from overstrength.access import STAFF, Actor, Role
from overstrength.ledger.mail.outbox import link_to
from overstrength.ledger.mail.wording import DigestLine
from overstrength.store.database import Database
from overstrength.views.bench import changed_since_reported
from overstrength.views.mail import failed_to_customers, mail_status
from overstrength.views.notices import notice_workload
from overstrength.views.paging import Page
from overstrength.views.places import stops_left_behind
from overstrength.views.plan import find_visits_due
from overstrength.views.planned_samples import awaiting_counts
from overstrength.views.programme import programme_counts
from overstrength.views.self_monitoring import reports_waiting
from overstrength.views.workload import workload

_COUNTER = Actor("daily digest", frozenset(STAFF))

_WaitingCounts: TypeAlias = Iterator[tuple[str, int | Page[Any], str]]


def daily_digest(db: Database, actor: Actor) -> list[DigestLine]:
    """Only what there is some of."""
    actor.require(Role.ADMINISTRATOR)
    of_role = {Role.OFFICER: _officer, Role.TECHNICIAN: _lab, Role.ADMINISTRATOR: _administrator}
    lines = []
    for role, counts in of_role.items():
        for label, found, link in counts(db):
            page = found if isinstance(found, Page) else Page((), 1, total=found)
            if page.total:
                lines.append(DigestLine(label, page.counted, link, role))
    return lines


def _officer(db: Database) -> _WaitingCounts:
    waiting, notices = workload(db, _COUNTER), notice_workload(db, _COUNTER)
    yield "Exceedances to notify", waiting.open_exceedances, link_to("exceedances", status="Open")
    yield "Resamples overdue", waiting.resamples_overdue, link_to("sampling", tab="Resamples")

    served = partial(link_to, "exceedances", tab="Notices")
    yield "Answers and changes to read", notices.unread, served(only="unread")
    yield "Replies overdue", notices.replies_overdue, served(only="reply overdue")
    yield "Orders past their deadline", notices.orders_overdue, served(only="orders overdue")

    programme, due = (
        programme_counts(db, _COUNTER),
        partial(link_to, "accounts", tab="Due and late"),
    )
    yield "Late reports, inspections and other duties", programme.late, due(when="Late")
    yield "Permits to renew", programme.permits_to_renew, due()
    yield "Reports to decide on", reports_waiting(db, _COUNTER), link_to("reviews", tab="Reports")

    yield "Open reviews", waiting.open_reviews, link_to("reviews")
    yield "Adjustments due", waiting.adjustments_due, link_to("billing", tab="Adjustments due")
    yield "Lab entries to approve", waiting.awaiting_approval, link_to("imports")
    failed = link_to("emails", state="failed")
    yield "Failed emails to customers", failed_to_customers(db, _COUNTER), failed


def _lab(db: Database) -> _WaitingCounts:
    waiting, awaited = workload(db, _COUNTER), awaiting_counts(db, _COUNTER)
    missed, lost = stops_left_behind(db, _COUNTER), link_to("awaiting", tab="Never came back")
    yield "Samples short of holding time", awaited.running_out, link_to("awaiting")
    yield "Resamples overdue", waiting.resamples_overdue, link_to("sampling", tab="Resamples")
    yield "Samples not collected", len(missed), link_to("sampling", tab="Planned")
    yield "Samples that never came back", awaited.never_came_back, lost
    changed = changed_since_reported(db, _COUNTER)
    yield "Results changed at the bench since reported", len(changed), link_to("bench")
    yield "Sites to plan", find_visits_due(db, _COUNTER), link_to("sampling")
    yield "Lab entries to approve", waiting.awaiting_approval, link_to("imports")


def _administrator(db: Database) -> _WaitingCounts:
    status = mail_status(db, _COUNTER)
    yield "Failed emails", status.failed, link_to("emails", state="failed")
    yield "Delayed emails", status.delayed, link_to("emails", state="waiting")

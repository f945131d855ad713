"""The audit trail in words, and verifying the records against it."""

import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import ColumnElement, String, cast, exists, select
from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.bills.issued import inputs_of, workings_of
from overstrength.ledger.exceedances.follow_up import MAY_FOLLOW
from overstrength.ledger.postings.records import posting_faults
from overstrength.ledger.reviews.wording import audit_words
from overstrength.progress import Progress, quietly
from overstrength.store.audit import audit_faults
from overstrength.store.cents import to_cents
from overstrength.store.database import Database
from overstrength.store.migrations import LAST_CORRECTED
from overstrength.store.tables import AuditEntry, Exceedance, IssuedBill
from overstrength.store.work import Snapshot, in_chunks
from overstrength.views.paging import Page, matching, page_of
from overstrength.views.scope import at_account, of_account

_LONGEST = 240
_MOST_LINES = 5
_MONEY = ("total", "amount")
_FOLLOW_UPS = ("noted an exceedance", *(f"marked an exceedance {state}" for state in MAY_FOLLOW))


class AuditLine(NamedTuple):
    at: datetime
    actor: str
    action: str
    subject: str
    before: str
    after: str


def find_audit_entries(
    db: Database, actor: Actor, search: str = "", account: str = "", page: int = 1
) -> Page[AuditLine]:
    """Newest first. Long values are cut short here, and are whole in the export."""
    with db.snapshot(actor, Role.ADMINISTRATOR, Role.OFFICER) as snapshot:
        query = select(*(getattr(AuditEntry, name) for name in AuditLine._fields)).where(
            _in_the_history_of(snapshot, account),
            matching(search, AuditEntry.actor, AuditEntry.action, AuditEntry.subject),
        )
        found = page_of(snapshot, query.order_by(col(AuditEntry.id).desc()), page)
        return found.holding(_line(snapshot, AuditLine._make(row)) for row in found.rows)


def _line(snapshot: Snapshot, stored: AuditLine) -> AuditLine:
    after = audit_words(snapshot, stored.action, stored.subject, stored.after)
    return stored._replace(before=_short(stored.before), after=_short(after))


def _in_the_history_of(snapshot: Snapshot, code: str) -> ColumnElement[bool]:
    """Before format 0005, the entry for following an exceedance up named only the exceedance."""
    its_own = of_account(snapshot, AuditEntry.account_id, code)
    if not code:
        return its_own
    named = col(AuditEntry.subject).startswith("exceedance " + cast(Exceedance.id, String) + ":")
    theirs = exists().where(at_account(snapshot, Exceedance.site_id, Exceedance.day, code), named)
    follow_ups = col(AuditEntry.action).in_(_FOLLOW_UPS)
    return its_own | (col(AuditEntry.account_id).is_(None) & follow_ups & theirs)


def _short(stored: str) -> str:
    try:
        text = _words(json.loads(stored))
    except (ValueError, ArithmeticError):
        text = stored
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"


def _words(value: object) -> str:
    if isinstance(value, dict):
        parts = (
            (key.replace("_", " "), f"{Decimal(each):,}" if key in _MONEY else _words(each))
            for key, each in value.items()
            if key != "batch"
        )
        return "; ".join(f"{key}: {text}" for key, text in parts if text)
    if isinstance(value, list):
        return ", ".join(map(_words, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str) and (lines := value.count("\n")) > _MOST_LINES:
        return f"a file of {lines} lines"
    return "" if value is None else str(value)


@dataclass(frozen=True)
class Verification:
    faults: tuple[str, ...]
    entries: int
    bills: int
    head: str
    """The newest entry's hash. A copy kept elsewhere shows later if the trail was rewritten."""


def verify(db: Database, actor: Actor, progress: Progress = quietly) -> Verification:
    """Check the audit chain, the sealed rows and the postings, and work every bill out again."""
    with db.snapshot(actor, Role.ADMINISTRATOR, Role.OFFICER) as snapshot:
        progress("Checking the audit trail", 0)
        faults = list(audit_faults(snapshot.session.connection()))
        faults += posting_faults(snapshot)
        bill_ids = snapshot.session.scalars(select(col(IssuedBill.id))).all()
        chunks = list(in_chunks(bill_ids))
        for done, chunk in enumerate(chunks):
            progress("Working the bills out again", 0.5 + done / len(chunks) / 2)
            faults += (fault for bill_id in chunk for fault in _bill_faults(snapshot, bill_id))
        hashes = snapshot.session.scalars(
            select(col(AuditEntry.hash)).order_by(col(AuditEntry.id))
        ).all()
        return Verification(tuple(faults), len(hashes), len(bill_ids), hashes[-1] if hashes else "")


def _bill_faults(snapshot: Snapshot, bill_id: int) -> Iterator[str]:
    """A bill from before a corrected calculation is checked against its own workings alone.

    What it comes to now is a matter for an adjustment.
    """
    try:
        record = snapshot.get(IssuedBill, bill_id, "bill")
        issued, inputs = workings_of(snapshot, record), inputs_of(snapshot, record)
        is_earlier = record.format < LAST_CORRECTED
        again = issued if is_earlier else inputs.price(full=record.whole_bill)
    except (ValueError, TypeError, LookupError, ArithmeticError, zlib.error):
        yield f"bill {bill_id}: its stored inputs or workings cannot be read"
        return
    total = sum(again.amounts().values(), Decimal("0.00"))
    if issued.amounts() != again.amounts() or to_cents(total) != record.total_cents:
        source = "workings" if is_earlier else "inputs"
        stored = f"{record.total_cents} cents"
        yield f"{record.number} is stored as {stored}, but its stored {source} give {total}"

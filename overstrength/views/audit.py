"""The audit trail, in words."""

import json
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.store.database import Database
from overstrength.store.tables import AuditEntry
from overstrength.views.paging import Page, matching, page_of
from overstrength.views.scope import of_account

_LONGEST = 240
_MOST_LINES = 5
_MONEY = ("total", "amount")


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
    with db.view(actor, Role.ADMINISTRATOR, Role.OFFICER) as view:
        query = select(*(getattr(AuditEntry, name) for name in AuditLine._fields)).where(
            of_account(view, AuditEntry.account_id, account),
            matching(search, AuditEntry.actor, AuditEntry.action, AuditEntry.subject),
        )
        found = page_of(view, query.order_by(col(AuditEntry.id).desc()), page)
    return found.holding(
        AuditLine._make(row)._replace(before=_short(row.before), after=_short(row.after))
        for row in found.rows
    )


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

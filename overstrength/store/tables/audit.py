"""The audit trail."""

from datetime import datetime

from sqlmodel import Field

from overstrength.store.tables.base import Row, moment_field


class AuditEntry(Row, table=True):
    sealed = False
    at: datetime = moment_field()
    actor: str
    action: str
    subject: str
    account_id: int | None = Field(default=None, index=True)
    before: str
    after: str
    seals: str
    hash: str

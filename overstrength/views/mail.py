"""Whether mail is on, and what has become of each email."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import or_, select
from sqlmodel import col

from overstrength.access import ACCOUNT_KEEPERS, Actor, Role
from overstrength.ledger.mail.outbox import mail_is_on
from overstrength.ledger.mail.password_links import owner_of
from overstrength.ledger.mail.server import MailSettings, server_row
from overstrength.ledger.mail.wording import subject_of
from overstrength.ledger.users import DOORKEEPER
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, AccountTopic, Email, EmailState, User
from overstrength.views.paging import Page, Query, matching, page_of

_LATE_AFTER = timedelta(hours=1)


class MailStatus(NamedTuple):
    settings: MailSettings
    is_on: bool
    is_demo: bool
    is_restored: bool
    """Mail was on when the backup was taken, and nobody has turned it on or off since."""
    waiting: int
    delayed: int
    """Those waiting that have been tried in vain, or that no sender has come for."""
    failed: int


class EmailLine(NamedTuple):
    number: int
    queued_at: datetime
    subject: str
    account: str
    account_name: str
    user: str
    address: str
    state: EmailState
    cause: str
    sent_at: datetime | None
    next_try: datetime | None


def mail_status(db: Database, actor: Actor) -> MailStatus:
    with db.snapshot(actor, Role.ADMINISTRATOR) as snapshot:
        row, emails = server_row(snapshot), select(col(Email.id))
        waiting = emails.where(col(Email.state) == "waiting")
        is_late = or_(col(Email.cause) != "", col(Email.due_at) < snapshot.now - _LATE_AFTER)
        is_on, failed = mail_is_on(snapshot), emails.where(col(Email.state) == "failed")
        return MailStatus(
            settings=MailSettings.of(row),
            is_on=is_on,
            is_restored=bool(row and row.in_use and not is_on),
            is_demo=bool(row and row.demo),
            waiting=snapshot.count(waiting),
            delayed=snapshot.count(waiting.where(is_late)),
            failed=snapshot.count(failed),
        )


def failed_to_customers(db: Database, actor: Actor) -> int:
    """How many emails about accounts have failed, so that an officer can send word another way."""
    failed = (col(Email.state) == "failed", col(Email.account_id).is_not(None))
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return snapshot.count(select(col(Email.id)).where(*failed))


def sends_mail(db: Database) -> bool:
    """Anyone may know this: the sign-in page shows it."""
    with db.snapshot(DOORKEEPER, Role.ADMINISTRATOR) as snapshot:
        return mail_is_on(snapshot)


def link_holder(db: Database, token: str) -> str:
    """Whose password a link sets. Looking does not use it up, since mail scanners look too."""
    with db.snapshot(DOORKEEPER, Role.ADMINISTRATOR) as snapshot:
        return owner_of(snapshot, token).name


def find_emails(
    db: Database, actor: Actor, search: str = "", state: str = "", page: int = 1
) -> Page[EmailLine]:
    """The newest first. An officer sees only those about accounts."""
    with db.snapshot(actor, *ACCOUNT_KEEPERS) as snapshot:
        found = page_of(snapshot, _found_by(actor, search, state), page)
        return found.holding(map(_line, found.rows))


def all_emails(db: Database, actor: Actor, search: str = "", state: str = "") -> list[EmailLine]:
    with db.snapshot(actor, *ACCOUNT_KEEPERS) as snapshot:
        return list(map(_line, snapshot.rows(_found_by(actor, search, state))))


def emails_about(db: Database, actor: Actor, topic: AccountTopic, record: str) -> list[EmailLine]:
    """Who was emailed about one statement, notice, request or report. None, if mail was off."""
    with db.snapshot(actor, *ACCOUNT_KEEPERS) as snapshot:
        query = _emails().where(col(Email.topic) == topic, col(Email.record) == record)
        return list(map(_line, snapshot.rows(query)))


def _found_by(actor: Actor, search: str, state: str) -> Query:
    searched = (Email.record, Email.address, User.name, AccountRow.code, AccountRow.name)
    query = _emails().where(matching(search, *searched))
    if state:
        query = query.where(col(Email.state) == state)
    if Role.ADMINISTRATOR not in actor.roles:
        query = query.where(col(Email.account_id).is_not(None))
    return query


def _emails() -> Query:
    return (
        select(Email, col(AccountRow.code), col(AccountRow.name))
        .add_columns(col(User.name).label("user"), col(User.email))
        .outerjoin(AccountRow, col(AccountRow.id) == Email.account_id)
        .outerjoin(User, col(User.id) == Email.user_id)
        .order_by(col(Email.id).desc())
    )


def _line(row: Any) -> EmailLine:
    return EmailLine(
        number=row.id,
        queued_at=row.queued_at,
        subject=subject_of(row.topic, row.record),
        account=row.code or "",
        account_name=row.name or "",
        user=row.user or "",
        address=row.address or row.email or "",
        state=row.state,
        cause=row.cause,
        sent_at=row.sent_at,
        next_try=row.due_at if row.state == "waiting" else None,
    )

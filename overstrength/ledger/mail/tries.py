"""Taking an email from the queue, and recording how the try went."""

from dataclasses import dataclass, field
from datetime import timedelta
from email.message import Message

from sqlalchemy import ColumnElement, and_, select
from sqlmodel import col

from overstrength.ledger.mail.password_links import LIFETIMES, new_token
from overstrength.ledger.mail.server import MailAccess, stored_access
from overstrength.ledger.mail.wording import as_message, digest_lines, worded
from overstrength.ledger.users import actor_of
from overstrength.store.tables import Email, User
from overstrength.store.work import Snapshot, Work

PAUSES = tuple(timedelta(minutes=n) for n in (1, 5, 15, 60, 4 * 60, 12 * 60, 24 * 60, 48 * 60))
"""After each try that fails. They outlast a long weekend, and then the email has failed."""

TAKEN_FOR = timedelta(minutes=15)
"""How long an email is one sender's alone. After that, the sender must have crashed."""

_SAME_NEWS = ("record", "topic", "account_id", "queued_at")
_STALE_AFTER = timedelta(days=1)


@dataclass(frozen=True)
class TakenEmail:
    email_id: int
    access: MailAccess
    message: Message = field(repr=False)
    token: str = field(repr=False)


def next_due(snapshot: Snapshot) -> Email | None:
    """Someone may be waiting for a password link, so those go before a billing run's emails."""
    query = select(Email).where(_is_due(snapshot)).order_by(col(Email.id)).limit(1)
    urgent = query.where(col(Email.account_id).is_(None))
    return snapshot.session.scalar(urgent) or snapshot.session.scalar(query)


def take_next(work: Work) -> TakenEmail | None:
    """Word the next email that should still go, and keep other senders from it."""
    if not (access := stored_access(work)):
        return None
    while email := next_due(work):
        user = work.get(User, email.user_id or 0, "user")
        if objection := _objection(work, email, user):
            state = "failed" if _leaves_nobody_told(work, email) else "cancelled"
            work.change(email, state=state, cause=objection)
            continue
        work.change(email, due_at=work.now + TAKEN_FOR, address=user.email, cause="")
        token = new_token(work, user, email.topic) if email.topic in LIFETIMES else ""
        words = worded(work, email, user, access.settings.dashboard, token)
        return TakenEmail(email.id, access, as_message(work, words, access.settings), token)
    return None


def note_sent(work: Work, email_id: int) -> None:
    work.change_all(Email, col(Email.id) == email_id, state="sent", sent_at=work.now, cause="")


def note_refused(work: Work, email_id: int, cause: str, *, for_good: bool) -> None:
    this = and_(col(Email.id) == email_id, col(Email.state) == "waiting")
    if for_good:
        work.change_all(Email, this, state="failed", cause=cause)
    else:
        _put_off(work, this, cause)


def note_outage(work: Work, email_id: int, cause: str, *, took_some: bool) -> None:
    """Put off all that is due. A server that took some is only limiting the rate."""
    work.change_all(Email, col(Email.id) == email_id, due_at=work.now)
    if took_some:
        work.change_all(Email, _is_due(work), tries=0)
    _put_off(work, _is_due(work), cause)


def _put_off(work: Work, these: ColumnElement[bool], cause: str) -> None:
    tries = col(Email.tries)
    work.change_all(Email, these, tries >= len(PAUSES), state="failed", cause=cause)
    for count, pause in reversed(list(enumerate(PAUSES))):
        later = work.now + pause
        work.change_all(Email, these, tries == count, tries=count + 1, due_at=later, cause=cause)


def _is_due(snapshot: Snapshot) -> ColumnElement[bool]:
    return and_(col(Email.state) == "waiting", col(Email.due_at) <= snapshot.now)


def _leaves_nobody_told(snapshot: Snapshot, email: Email) -> bool:
    """Whether no other email takes the same news to the account, which staff should then know."""
    same = (getattr(Email, name) == getattr(email, name) for name in _SAME_NEWS)
    others = (col(Email.id) != email.id, col(Email.state).in_(("waiting", "sent")))
    return bool(email.account_id) and not snapshot.all(Email, *same, *others)


def _objection(snapshot: Snapshot, email: Email, user: User) -> str:
    """Why an email should not go after all."""
    if not user.active:
        return f"{user.name} has been deactivated"
    if not user.email:
        return f"{user.name} no longer has an email address"
    if email.account_id and email.account_id not in actor_of(user).account_ids:
        return f"{user.name} is no longer a user of the account"
    if email.topic == "digest" and not digest_lines(email, user):
        return f"{user.name} no longer has the role"
    is_stale = snapshot.now - email.queued_at > _STALE_AFTER
    if is_stale and email.topic in ("digest", "password reset"):
        return "it is more than a day old"
    return ""

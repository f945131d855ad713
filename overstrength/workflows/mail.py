"""Setting mail up, and seeing to what has not gone."""

import json
from collections.abc import Collection, Sequence
from contextlib import closing
from dataclasses import asdict
from typing import NamedTuple

from sqlalchemy import ColumnElement, and_, or_, select
from sqlmodel import col

from lab import InputError
from overstrength.access import Actor, Role
from overstrength.ledger.mail.addresses import email_address
from overstrength.ledger.mail.outbox import mail_is_on, require_mail, tell_user
from overstrength.ledger.mail.server import MailSettings, checked_access, entered, server_row
from overstrength.ledger.mail.smtp import MailConnection, MailError
from overstrength.ledger.mail.wording import DigestLine, as_message, worded_test
from overstrength.ledger.users import actor_of
from overstrength.store.database import Database
from overstrength.store.tables import Email, MailLogin, MailServer, User
from overstrength.store.work import Work, in_chunks

_WAITING = col(Email.state) == "waiting"
_PUT_OFF = and_(_WAITING, col(Email.cause) != "")


class DigestOutcome(NamedTuple):
    user: str
    outcome: str


def set_up_mail(db: Database, actor: Actor, settings: MailSettings, password: str = "") -> None:
    """Turn mail on, or change its settings. Nothing from before it was on is sent."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        access, row = checked_access(work, settings, password), server_row(work)
        before = row and MailSettings.of(row)
        if mail_is_on(work):
            _hasten(work, _PUT_OFF)
        else:
            _fail_waiting(work)
        if row:
            work.change(row, in_use=True, **asdict(access.settings))
        else:
            work.add(MailServer(**asdict(access.settings)))
        work.clear(MailLogin)
        work.add(MailLogin(password=access.password))
        work.audit("set up mail", access.settings.host, before=before, after=access.settings)


def turn_mail_off(db: Database, actor: Actor) -> None:
    """The settings are kept, and the password is forgotten."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        if (row := server_row(work)) and row.in_use:
            _fail_waiting(work)
            work.change(row, in_use=False)
            work.clear(MailLogin)
            work.audit("turned mail off", "mail")


def forbid_mail(db: Database, actor: Actor) -> None:
    """Mark a new database as a demo, from which no email can ever go."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        work.add(MailServer(**asdict(MailSettings()), in_use=False, demo=True))
        work.audit("turned mail off", "the demo")


def send_test_email(
    db: Database, actor: Actor, to: str, settings: MailSettings | None = None, password: str = ""
) -> None:
    """Send one email at once, with the saved settings or with others that are being tried."""
    with db.snapshot(actor, Role.ADMINISTRATOR) as snapshot:
        if settings is None:
            require_mail(snapshot)
            settings = MailSettings.of(server_row(snapshot))
        access = checked_access(snapshot, settings, password)
        to = entered(to, "the address for the test", email_address)
        words = worded_test(snapshot, to, access.settings.dashboard)
        message = as_message(snapshot, words, access.settings)
    try:
        with closing(MailConnection()) as connection:
            connection.send(access, message)
    except MailError as error:
        raise InputError(f"the test was not sent: {error}") from None
    with db.work(actor, Role.ADMINISTRATOR) as work:
        work.audit("sent a test email", to, after=access.settings)


def send_again(db: Database, actor: Actor, numbers: Collection[int] | None = None) -> int:
    """Queue failed or delayed emails at once, by their numbers or all, and say how many."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        require_mail(work)
        count = sum(_hasten(work, these) for these in _unsent(work, numbers))
        work.audit("queued emails again", f"{count:,} that had not gone")
        return count


def give_up_emails(db: Database, actor: Actor, numbers: Collection[int] | None = None) -> int:
    """Cancel failed or delayed emails. They stay listed, with their cause."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        chosen = _unsent(work, numbers)
        count = sum(work.change_all(Email, these, state="cancelled") for these in chosen)
        work.audit("gave up emails", f"{count:,} that had not gone")
        return count


def queue_digests(db: Database, actor: Actor, lines: Sequence[DigestLine]) -> list[DigestOutcome]:
    """Email each member of staff the lines of their roles, at most once a day."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        require_mail(work)
        staff = work.all(User, col(User.active), col(User.roles) != Role.CUSTOMER)
        return [DigestOutcome(user.name, _queue_digest(work, user, lines)) for user in staff]


def _queue_digest(work: Work, user: User, lines: Sequence[DigestLine]) -> str:
    day = work.today.isoformat()
    own = [line for line in lines if line.role in actor_of(user).roles]
    if not user.email:
        return "no email address"
    if work.all(Email, col(Email.record) == day, col(Email.user_id) == user.id):
        return "had it today"
    if not own:
        return "nothing waiting"
    tell_user(work, user, "digest", day, json.dumps(own))
    return "queued"


def _unsent(work: Work, numbers: Collection[int] | None) -> list[ColumnElement[bool]]:
    """Conditions that together pick those emails, or all that have failed or been put off."""
    query = select(col(Email.id)).where(or_(col(Email.state) == "failed", _PUT_OFF))
    unsent = set(work.session.scalars(query))
    if others := set(numbers or ()) - unsent:
        raise InputError(f"there is no failed or delayed email {min(others)}")
    return [col(Email.id).in_(some) for some in in_chunks(unsent if numbers is None else numbers)]


def _hasten(work: Work, these: ColumnElement[bool]) -> int:
    return work.change_all(Email, these, state="waiting", tries=0, due_at=work.now, cause="")


def _fail_waiting(work: Work) -> None:
    """Only a restored backup has emails waiting while mail is off."""
    cause = "it was waiting when the backup was taken, and may have gone since"
    if mail_is_on(work):
        cause = "mail was turned off before it had gone"
    if count := work.change_all(Email, _WAITING, state="failed", cause=cause):
        work.notices.append(f"Emails that were waiting are listed as failed: {count:,}.")

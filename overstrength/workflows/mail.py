"""Setting mail up, and seeing to what has not gone."""

import json
from collections.abc import Collection, Sequence
from contextlib import closing
from dataclasses import asdict
from typing import NamedTuple

from sqlalchemy import ColumnElement, true
from sqlmodel import col

from lab import InputError
from lab.common.problems import located
from overstrength.access import Actor, Role
from overstrength.ledger.mail.addresses import email_address
from overstrength.ledger.mail.outbox import mail_is_on, require_mail, tell_user
from overstrength.ledger.mail.server import MailSettings, checked_access, server_row
from overstrength.ledger.mail.smtp import MailConnection, MailError
from overstrength.ledger.mail.wording import DigestLine, as_message, trial_letter
from overstrength.ledger.users import actor_of
from overstrength.store.database import Database
from overstrength.store.tables import Email, MailLogin, MailServer, User
from overstrength.store.work import Work, required

_WAITING = col(Email.state) == "waiting"
_FAILED = col(Email.state) == "failed"


class DigestOutcome(NamedTuple):
    user: str
    outcome: str


def set_up_mail(db: Database, actor: Actor, settings: MailSettings, password: str = "") -> None:
    """Turn mail on, or change its settings. Nothing from before it was on is sent."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        access, row = checked_access(work, settings, password), server_row(work)
        before = row and MailSettings.of(row)
        if mail_is_on(work):
            _hasten(work, _WAITING, col(Email.cause) != "")
        else:  # Only a restored backup has emails waiting while mail is off.
            _fail_waiting(work, "it was waiting when the backup was taken, and may have gone since")
        if row:
            work.change(row, **asdict(access.settings))
        else:
            work.add(MailServer(**asdict(access.settings)))
        work.clear(MailLogin)
        work.add(MailLogin(password=access.password))
        work.audit("set up mail", access.settings.host, before=before, after=access.settings)


def turn_mail_off(db: Database, actor: Actor) -> None:
    """The settings are kept, and the password is forgotten."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        if mail_is_on(work):
            _fail_waiting(work, "mail was turned off before it had gone")
            work.clear(MailLogin)
            work.audit("turned mail off", "mail")


def forbid_mail(db: Database, actor: Actor) -> None:
    """Mark a new database as a demo, from which no email can ever go."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        work.add(MailServer(**asdict(MailSettings()), demo=True))
        work.audit("turned mail off", "the demo")


def send_test_email(
    db: Database, actor: Actor, to: str, settings: MailSettings, password: str = ""
) -> None:
    """Send one email at once, with settings that need not be saved yet."""
    with db.snapshot(actor, Role.ADMINISTRATOR) as snapshot:
        access = checked_access(snapshot, settings, password)
        required(to, "an address for the test")
        with located("The address for the test"):
            letter = trial_letter(snapshot, email_address(to), access.settings.dashboard)
        message = as_message(snapshot, letter, access.settings)
    try:
        with closing(MailConnection()) as connection:
            connection.send(access, message)
    except MailError as error:
        raise InputError(f"the test was not sent: {error}") from None
    with db.work(actor, Role.ADMINISTRATOR) as work:
        work.audit("sent a test email", letter.to, after=access.settings)


def send_again(db: Database, actor: Actor, numbers: Collection[int] | None = None) -> int:
    """Queue failed emails again, by their numbers or all of them, and say how many."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        require_mail(work)
        count = _hasten(work, _FAILED, _among_failed(work, numbers))
        work.audit("queued emails again", f"{count:,} that had failed")
        return count


def give_up_emails(db: Database, actor: Actor, numbers: Collection[int] | None = None) -> int:
    """Cancel failed emails. They stay listed, with their cause."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        count = work.change_all(Email, _FAILED, _among_failed(work, numbers), state="cancelled")
        work.audit("gave up emails", f"{count:,} that had failed")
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


def _among_failed(work: Work, numbers: Collection[int] | None) -> ColumnElement[bool]:
    if numbers is None:
        return true()
    for number in numbers:
        if (state := work.get(Email, number, "email").state) != "failed":
            raise InputError(f'email {number} is "{state}", not "failed"')
    return col(Email.id).in_(numbers)


def _hasten(work: Work, *conditions: ColumnElement[bool]) -> int:
    return work.change_all(Email, *conditions, state="waiting", tries=0, due_at=work.now, cause="")


def _fail_waiting(work: Work, cause: str) -> None:
    if count := work.change_all(Email, _WAITING, state="failed", cause=cause):
        work.notices.append(f"Emails that were waiting are listed as failed: {count:,}.")

"""Sending what is queued. The database is never locked while the mail server is spoken to."""

import logging
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from threading import Event, Thread

from overstrength.access import Actor, Role
from overstrength.ledger.mail import tries
from overstrength.ledger.mail.outbox import mail_is_on
from overstrength.ledger.mail.smtp import MailConnection, MailError, RefusedEmailError
from overstrength.store.database import Database
from overstrength.store.faults import UnavailableError

_SENDER = Actor("mail sender", frozenset({Role.ADMINISTRATOR}))
_SECONDS_BETWEEN_ROUNDS = 3
_SECONDS_AFTER_A_FAULT = 60
_SECONDS_TO_FINISH = 5

_LOG = logging.getLogger(__name__)


@dataclass
class MailRound:
    sent: int = 0
    problems: list[str] = field(default_factory=list)


def send_mail(db: Database, actor: Actor, stop: Callable[[], bool] = lambda: False) -> MailRound:
    """Try each email that is due. Any number of senders can do so at once."""
    done = MailRound()
    with db.snapshot(actor, Role.ADMINISTRATOR) as snapshot:
        if not (mail_is_on(snapshot) and tries.next_due(snapshot)):
            return done
    with closing(MailConnection()) as connection:
        while not stop():
            with db.work(actor, Role.ADMINISTRATOR) as work:
                taken = tries.take_next(work)
            if not (taken and _try(db, connection, taken, done)):
                break
    return done


def _try(
    db: Database, connection: MailConnection, taken: tries.TakenEmail, done: MailRound
) -> bool:
    """Whether the server is fit for the next email."""
    try:
        connection.send(taken.access, taken.message, taken.token)
    except RefusedEmailError as error:
        with db.work(_SENDER, Role.ADMINISTRATOR) as work:
            tries.note_refused(work, taken.email_id, str(error), for_good=error.for_good)
        done.problems.append(f"email {taken.email_id} was not sent: {error}")
        return True
    except MailError as error:
        with db.work(_SENDER, Role.ADMINISTRATOR) as work:
            tries.note_outage(work, taken.email_id, str(error), took_some=done.sent > 0)
        done.problems.append(f"email cannot be sent just now: {error}")
        return False
    with db.work(_SENDER, Role.ADMINISTRATOR) as work:
        tries.note_sent(work, taken.email_id)
    done.sent += 1
    return True


@contextmanager
def sending_in_background(db: Database) -> Iterator[None]:
    """Send email as it falls due, until the block ends."""
    stopping = Event()
    sender = Thread(target=_keep_sending, args=(db, stopping), name="mail", daemon=True)
    sender.start()
    try:
        yield
    finally:
        stopping.set()
        sender.join(_SECONDS_TO_FINISH)


def _keep_sending(db: Database, stopping: Event) -> None:
    pause = _SECONDS_BETWEEN_ROUNDS
    while not stopping.wait(pause):
        pause = _SECONDS_AFTER_A_FAULT
        try:
            done = send_mail(db, _SENDER, stopping.is_set)
        except UnavailableError as error:
            _LOG.error("no email can be sent: %s", error)
        except Exception:
            _LOG.exception("sending email failed")
        else:
            pause = _SECONDS_BETWEEN_ROUNDS
            for problem in done.problems:
                _LOG.warning("%s", problem)

"""What each email says. It names a record and links to it, and gives none of its figures."""

import json
from dataclasses import dataclass, field
from email.charset import QP, Charset
from email.header import Header
from email.message import Message
from email.utils import format_datetime, formataddr
from typing import NamedTuple
from unicodedata import category

from overstrength.access import Role
from overstrength.ledger.mail.password_links import link_with
from overstrength.ledger.mail.server import MailSettings
from overstrength.ledger.settings import settings_of
from overstrength.ledger.users import actor_of
from overstrength.store.audit import digest
from overstrength.store.moments import with_offset
from overstrength.store.tables import AccountRow, Email, EmailTopic, User
from overstrength.store.work import Snapshot

_LONGEST_NAME = 80

_WORDS: dict[EmailTopic, tuple[str, str]] = {
    "statement": ("Statement {} is ready", "A new wastewater statement is ready."),
    "adjustment": ("Adjustment {} is ready", "An earlier statement has been adjusted."),
    "notice": ("Notice {} has been served", "Please read this notice. It may need your reply."),
    "warning": ("A warning has been given", "Please read this warning."),
    "order": ("An order has been made", "Please read this order. It may have a deadline."),
    "compliance": ("An order has been met", "We have recorded that you complied with an order."),
    "penalty": ("A penalty has been levied", "A penalty has been added to your account."),
    "cancellation": (
        "A penalty has been cancelled",
        "You no longer owe this penalty. If it was billed, it will be credited.",
    ),
    "withdrawal": (
        "A notice or a step has been withdrawn",
        "We have withdrawn something that we sent you. Please read which, and why.",
    ),
    "request": ("There is news of request {}", "Your request has moved on, and may need a reply."),
    "report": ("There is news of report {}", "Your self-monitoring report has moved on."),
    "password reset": (
        "Choose a new password",
        "A new password has been asked for. If you do not want one, ignore this email: "
        "nothing changes. The link works once, for an hour.",
    ),
    "invitation": (
        "You are invited to sign in",
        "You can now sign in to see wastewater results and surcharges. First choose a password. "
        "The link works once, for 7 days.",
    ),
    "digest": ("What is waiting on {}", "This is waiting for you today."),
}


class DigestLine(NamedTuple):
    label: str
    how_many: str
    link: str
    role: Role


@dataclass(frozen=True)
class WordedEmail:
    to: str
    subject: str
    body: str = field(repr=False)
    key: object
    """The same for each try, so that a mailbox can tell a repeat."""


def subject_of(topic: EmailTopic, record: str) -> str:
    return _WORDS[topic][0].format(one_line(record))


def worded(snapshot: Snapshot, email: Email, user: User, dashboard: str, token: str) -> WordedEmail:
    subject, news = subject_of(email.topic, email.record), _WORDS[email.topic][1]
    if email.account_id:
        account = snapshot.get(AccountRow, email.account_id, "account")
        name = one_line(account.name)
        subject += f": {name}"
        paragraphs = [
            f"For {name}, account {one_line(account.code)}",
            news,
            f"Sign in as {user.name} to see it:\n{dashboard}{email.link}",
        ]
    elif token:
        paragraphs = [news, dashboard + link_with(token), f"Your user name is {user.name}"]
    else:
        lines = digest_lines(email, user)
        paragraphs = [news, *(f"{n.label}: {n.how_many}\n{dashboard}{n.link}" for n in lines)]
    body = "\n\n".join([*paragraphs, _signature(snapshot)])
    return WordedEmail(user.email, subject, body, key=(dashboard, email.id, email.queued_at))


def worded_test(snapshot: Snapshot, to: str, dashboard: str) -> WordedEmail:
    body = f"Email works. Check that this link opens the dashboard:\n{dashboard}/"
    return WordedEmail(
        to, "A test of email", f"{body}\n\n{_signature(snapshot)}", key=snapshot.moment
    )


def digest_lines(email: Email, user: User) -> list[DigestLine]:
    """Those for the roles that the user holds now, each once."""
    lines = (DigestLine(*line) for line in json.loads(email.counts))
    own = {line.label: line for line in lines if line.role in actor_of(user).roles}
    return list(own.values())


def as_message(snapshot: Snapshot, words: WordedEmail, settings: MailSettings) -> Message:
    """Plain text, in ASCII on the wire, which every server takes."""
    charset = Charset("utf-8")
    charset.body_encoding = QP
    message = Message()
    message["From"] = _named(_utility(snapshot), settings.sender)
    message["To"] = words.to
    message["Subject"] = words.subject if _is_plain(words.subject) else _encoded(words.subject)
    message["Date"] = format_datetime(with_offset(snapshot.now))
    message["Message-ID"] = f"<{digest(words.key)[:24]}@{settings.sender.partition('@')[2]}>"
    message["Auto-Submitted"] = "auto-generated"
    message.set_payload(words.body + "\n", charset)
    return message


def one_line(text: str, longest: int = _LONGEST_NAME) -> str:
    """Text from outside, without line breaks or controls, and cut short if need be."""
    shown = "".join(" " if category(each) in ("Cc", "Cs") else each for each in text)
    line = " ".join(shown.split())
    return line if len(line) <= longest else f"{line[: longest - 1]}…"


def _utility(snapshot: Snapshot) -> str:
    return one_line(settings_of(snapshot).utility) or "Overstrength"


def _signature(snapshot: Snapshot) -> str:
    contact = settings_of(snapshot).contact.splitlines()
    return "\n".join(["-- ", _utility(snapshot), *(one_line(line, 200) for line in contact)])


def _is_plain(text: str) -> bool:
    """A name typed as `=?utf-8?q?=0A?=` is not: a mail program would read it as a line break."""
    return text.isascii() and "=?" not in text


def _encoded(text: str) -> str:
    return Header(text, "utf-8", header_name="Subject").encode()


def _named(name: str, address: str) -> str:
    return formataddr((name, address)) if _is_plain(name) else f"{_encoded(name)} <{address}>"

"""A real SMTP server on this machine's loopback address, and a database that sends to it."""

import asyncio
import re
from contextlib import contextmanager
from email import message_from_bytes, policy
from email.message import EmailMessage
from threading import Thread
from time import monotonic, sleep
from typing import NamedTuple

from aiosmtpd.smtp import SMTP

from overstrength.access import Role
from overstrength.ledger.mail.server import MailSettings
from overstrength.workflows import users
from overstrength.workflows.mail import set_up_mail
from overstrength.workflows.mail_sending import send_mail
from tests.utility import ADMINISTRATOR

DASHBOARD = "https://sewer.example.org"
PASSWORD = "correct horse"


class Received(NamedTuple):
    to: str
    message: EmailMessage
    raw: bytes

    @property
    def subject(self):
        return str(self.message["Subject"])

    @property
    def body(self):
        return self.message.get_content().replace("\r\n", "\n")

    @property
    def link(self):
        """The first link, without the dashboard's address: `/statement?number=B-000001`."""
        return re.search(r"^https?://[^/]+(/\S*)$", self.body, re.MULTILINE)[1]


class Mailroom:
    def __init__(self, db):
        self.db, self.port, self.inbox = db, 0, []
        self.refusing = {}
        """The server's answer to some addresses, such as `550 No such user`."""
        self.on_receipt = lambda received: None
        """May give an answer in place of `250 OK`."""

    def settings(self, **changes):
        usual = {"security": "none", "sender": "sewer@example.org", "dashboard": DASHBOARD}
        return MailSettings(**{"host": "127.0.0.1", "port": self.port} | usual | changes)

    def turn_on(self, password="", **changes):
        """For a browser test, give the served address as `dashboard`."""
        set_up_mail(self.db, ADMINISTRATOR, self.settings(**changes), password)

    def customer(self, name, *accounts):
        """Add a user whose address is NAME@example.org, and whose password is `PASSWORD`."""
        email = f"{name}@example.org"
        users.add_user(self.db, ADMINISTRATOR, name, PASSWORD, [Role.CUSTOMER], accounts, email)

    def deliver(self, db=None):
        """Send what is due by the clock of `db`, and take what has arrived."""
        send_mail(db or self.db, ADMINISTRATOR)
        arrived, self.inbox = self.inbox, []
        return arrived

    def wait(self, seconds=90):
        """Take the next email from a server's own background sender."""
        deadline = monotonic() + seconds
        while not self.inbox and monotonic() < deadline:
            sleep(0.05)
        return self.inbox.pop(0)

    async def handle_RCPT(self, _server, _session, envelope, address, _options):  # noqa: N802
        if address in self.refusing:
            return self.refusing[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server, _session, envelope):  # noqa: N802
        (to,), raw = envelope.rcpt_tos, envelope.content
        received = Received(to, message_from_bytes(raw, policy=policy.default), raw)
        if answer := self.on_receipt(received):
            return answer
        self.inbox.append(received)
        return "250 OK"


@contextmanager
def mailroom(db, *, on=True, tls=None, **smtp_options):
    """`tls` is a context for TLS from the first byte. Other options are aiosmtpd's."""
    room, loop = Mailroom(db), asyncio.new_event_loop()

    def session():
        return SMTP(room, hostname="localhost", loop=loop, **smtp_options)

    thread = Thread(target=loop.run_forever, daemon=True)
    thread.start()
    listening = loop.create_server(session, "127.0.0.1", 0, ssl=tls)
    server = asyncio.run_coroutine_threadsafe(listening, loop).result()
    room.port = server.sockets[0].getsockname()[1]
    try:
        if on:
            room.turn_on()
        yield room
    finally:
        asyncio.run_coroutine_threadsafe(_shut(server), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


async def _shut(server):
    server.close()
    sessions = asyncio.all_tasks() - {asyncio.current_task()}
    for task in sessions:
        task.cancel()
    await asyncio.gather(*sessions, return_exceptions=True)

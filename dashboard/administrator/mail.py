"""Setting up email, and hearing of what has not gone."""

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import actions, notice, section
from dashboard.ui.forms import form
from dashboard.ui.markup import link
from overstrength.access import Actor
from overstrength.ledger.mail.server import DEMO_SENDS_NOTHING, USUAL_PORTS, MailSettings
from overstrength.store.database import Database
from overstrength.store.tables import Security
from overstrength.views.mail import MailStatus, mail_status
from overstrength.views.users import own_email
from overstrength.workflows import mail

_SECURITY: dict[Security, str] = {"starttls": "STARTTLS", "tls": "TLS", "none": "None"}
_TEST, _OFF = "Send a test", "Turn mail off"
_PURPOSE = (
    "Customers are told when a statement or a notice is ready, or a request or report has moved. "
    "Users can be invited, and can reset their own passwords. An email holds a link, not figures."
)


def show(db: Database, actor: Actor) -> None:
    status = mail_status(db, actor)
    section("Mail is on" if status.is_on else "Mail is off", _PURPOSE)
    if status.is_demo:
        notice("info", f"{words.sentence_case(DEMO_SENDS_NOTHING)}.")
    _server(db, actor, status)
    if status.settings.host:
        actions(link("What has become of each email →", "emails"))


def warn_of_trouble(db: Database, actor: Actor) -> None:
    """For the top of the page on which an administrator starts."""
    status = mail_status(db, actor)
    if status.failed:
        see = link("See why", "emails", state="failed")
        notice("bad", f"{words.counted(status.failed, 'email')} could not be sent. ", see)
    if status.delayed:
        see = link("See why", "emails", state="waiting")
        notice("warn", f"{words.counted(status.delayed, 'email')} delayed. ", see)
    if status.is_restored:
        again = link("Turn it on again", "settings", tab="Email")
        notice("warn", "Mail is off, since these records were restored from a backup. ", again)


def _server(db: Database, actor: Actor, status: MailStatus) -> None:
    with form("mail server") as this:
        settings, password = _fields(status)
        to = st.text_input("Send a test to", own_email(db, actor))
        buttons = ["Save" if status.is_on else "Turn mail on", _TEST]
        if status.is_on or status.is_restored:
            buttons.append(_OFF)
        pressed = this.pressed(*buttons)
        if pressed == _TEST:
            with st.spinner("Sending"):
                mail.send_test_email(db, actor, to, settings, password)
            is_saved = status.is_on and settings == status.settings and not password
            unsaved = None if is_saved else f" To keep these settings, press “{buttons[0]}”."
            notice("good", f"The mail server took the test for {to}. Check its link.", unsaved)
        elif pressed == _OFF:
            mail.turn_mail_off(db, actor)
            this.done("Mail is off, and the mail server’s password is forgotten.")
        elif pressed:
            mail.set_up_mail(db, actor, settings, password)
            this.done("Mail is on. Give users their email addresses on the Users page.")


def _fields(status: MailStatus) -> tuple[MailSettings, str]:
    saved = status.settings
    left, middle, right = st.columns([2, 1, 1])
    host = left.text_input("Mail server (SMTP)", saved.host, placeholder="smtp.example.org")
    security = middle.selectbox(
        "Security", list(_SECURITY), list(_SECURITY).index(saved.security), _SECURITY.__getitem__
    )
    unusual_port = None if saved.port in (0, USUAL_PORTS[saved.security]) else saved.port
    usual = ", ".join(f"{port} for {_SECURITY[each]}" for each, port in USUAL_PORTS.items())
    port = right.number_input(
        "Port", 1, 65535, unusual_port, placeholder="The usual", help=f"Usually {usual}."
    )
    left, right = st.columns(2)
    user = left.text_input("User name, if the server needs one", saved.user, autocomplete="off")
    kept = "Leave empty to keep it" if status.is_on and saved.user else None
    password = right.text_input("Its password", type="password", placeholder=kept)
    left, right = st.columns(2)
    sender = left.text_input("Send from", saved.sender, placeholder="sewer@example.org")
    dashboard = right.text_input(
        "The dashboard’s address, as customers reach it",
        saved.dashboard,
        placeholder="https://sewer.example.org",
    )
    return MailSettings(host, port or 0, security, user, sender, dashboard), password

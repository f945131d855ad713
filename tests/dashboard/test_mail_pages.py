"""Email as an administrator, an officer and a customer meet it."""

from urllib.parse import parse_qsl, urlsplit

import pytest

from overstrength.views.mail import mail_status
from overstrength.workflows import bills, users
from tests.dashboard.browsing import arrive, press, running
from tests.dashboard.pages import field, links, problems, render, submit, text
from tests.dashboard.test_server import Visitor
from tests.mailroom import DASHBOARD, PASSWORD, mailroom
from tests.utility import ADMINISTRATOR, BREWER, JUNE, OFFICER

FAILED = "/emails?state=failed"
NEW = "battery staple"


def test_an_administrator_tests_mail_turns_it_on_and_invites_someone(db):
    with mailroom(db, on=False) as mail:
        page = render(db, ADMINISTRATOR, "/settings?tab=Email")
        typed = {
            "Mail server (SMTP)": "127.0.0.1",
            "Port": mail.port,
            "Send from": "sewer@example.org",
            "The dashboard’s address, as customers reach it": DASHBOARD,
            "Send a test to": "chief@example.org",
        }
        assert "does not offer STARTTLS" in problems(submit(page, "Send a test", typed))[0]
        assert "took the test" in text(submit(page, "Send a test", {"Security": "none"}))
        assert not mail_status(db, ADMINISTRATOR).is_on
        assert "Mail is on" in text(submit(page, "Turn mail on"))

        page = render(db, ADMINISTRATOR, "/users?tab=Add a user")
        ann = {"User name": "ann", "Email address (optional)": "ann@example.org"}
        submit(page, "Add the user", ann | {"Roles": ["officer"]})
        assert [got.subject for got in mail.deliver()] == [
            "A test of email",
            "You are invited to sign in",
        ]

        mail.turn_on("smtp secret", user="relay")
        assert field(render(db, ADMINISTRATOR, "/settings?tab=Email"), "Its password").value == ""


def test_staff_see_what_was_not_emailed_and_a_customer_sees_no_addresses(db):
    with mailroom(db) as mail:
        mail.customer("owner", "001")
        mail.refusing["owner@example.org"] = "550 <b>No such user</b>"
        bills.issue_bills(db, OFFICER, JUNE)
        mail.deliver()
        brewerys = "/statement?number=B-000001"
        assert "550 <b>No such user</b>" in text(render(db, OFFICER, brewerys))
        assert "owner@" not in text(render(db, BREWER, brewerys))
        assert "Invented Dairy" in text(render(db, OFFICER, "/emails?state=no address"))

        assert "Send these again" not in [b.label for b in render(db, OFFICER, FAILED).button]
        page = render(db, ADMINISTRATOR, "/settings")
        assert "1 email could not be sent" in problems(page)[0]
        assert links(page)["See why"] == FAILED
        mail.refusing.clear()
        assert problems(submit(render(db, ADMINISTRATOR, FAILED), "Send these again")) == []
        assert len(mail.deliver()) == 1


@pytest.fixture
def served(db, location):
    users.add_first_administrator(db, "chief", PASSWORD)
    with (
        mailroom(db, on=False) as mail,
        running("serve", "--db", location, folder=location.parent) as server,
    ):
        mail.turn_on(dashboard=server.address)
        mail.customer("brewer", "001")
        yield mail, server.address


def test_the_way_in_gives_nothing_away_and_leads_nowhere_else(served):
    mail, address = served
    visitor, elsewhere = (
        Visitor(address),
        {"Host": "other.example", "Origin": "http://other.example"},
    )
    unknown, known = (
        visitor.ask("/forgot-password", {"who": who}, **elsewhere) for who in ("nobody", "brewer")
    )
    assert (unknown.status, unknown.body) == (known.status, known.body)
    got = mail.wait()
    assert f"\n{address}/choose-password?token=" in got.body

    assert [visitor.ask(got.link).status for _ in range(2)] == [200, 200]
    form = dict(parse_qsl(urlsplit(got.link).query), password=NEW, again=NEW)
    assert visitor.ask("/choose-password", form | {"again": "mistyped"}).status == 400
    assert [visitor.ask("/choose-password", form).status for _ in range(2)] == [200, 410]

    for wanted in ("//other.example", "https://other.example", "/\\other", "/download/backup"):
        answer = visitor.ask("/sign-in", {"name": "brewer", "password": NEW, "next": wanted})
        assert answer.headers["Location"] == "/"


def test_a_statements_link_opens_it_after_signing_in(db, served, new_page):
    mail, address = served
    bills.issue_bills(db, OFFICER, JUNE)
    page = new_page()
    page.goto(address + mail.wait().link)
    assert page.get_by_role("link", name="Forgot your password?").is_visible()
    page.get_by_label("User name").fill("brewer")
    for password in ("a wrong guess", PASSWORD):
        page.get_by_label("Password").fill(password)
        press(page, "Sign in")
    arrive(page, "Statement for June 2025")

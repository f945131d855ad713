"""Who is emailed about what, and who is not."""

from dataclasses import replace

import pytest

from lab import InputError
from overstrength.access import STAFF, Role
from overstrength.ledger.mail.addresses import email_address
from overstrength.ledger.mail.outbox import tell_customers
from overstrength.store.tables import AccountRow
from overstrength.views.digest import daily_digest
from overstrength.views.mail import all_emails, emails_about, failed_to_customers
from overstrength.workflows import adjustments, bills, results, review_requests, reviews, users
from overstrength.workflows.mail import queue_digests, turn_mail_off
from overstrength.workflows.settings import change_settings
from tests.mailroom import DASHBOARD, PASSWORD
from tests.utility import ADMINISTRATOR, BREWER, JUNE, OFFICER, TECHNICIAN, on, result_id


def test_each_customer_gets_a_link_to_their_own_statement_and_no_figures(db, mail):
    bills.issue_bills(db, OFFICER, JUNE)
    brewers, dairys = mail.deliver()
    assert (brewers.to, brewers.link) == ("brewer@example.org", "/statement?number=B-000001")
    assert (dairys.to, dairys.link) == ("dairy@example.org", "/statement?number=B-000002")
    assert brewers.subject == "Statement B-000001 is ready: Invented Brewery"
    assert DASHBOARD in brewers.body
    assert "343" not in brewers.body  # 312.00 + 31.20
    assert "Dairy" not in brewers.body
    assert mail.deliver() == []


def test_only_the_accounts_active_customers_are_emailed(db, mail):
    mail.customer("owner", "001", "002")
    mail.customer("leaver", "001")
    users.change_user(db, ADMINISTRATOR, "leaver", active=False)
    users.add_user(db, ADMINISTRATOR, "silent", PASSWORD, [Role.CUSTOMER], ["001"])
    users.add_user(db, ADMINISTRATOR, "officer", PASSWORD, [Role.OFFICER], email="o@example.org")
    bills.issue_bills(db, OFFICER, JUNE)
    assert [(got.to.partition("@")[0], got.link[-1]) for got in mail.deliver()] == [
        ("brewer", "1"),
        ("owner", "1"),
        ("dairy", "2"),
        ("owner", "2"),
    ]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"active": False}, "brewer has been deactivated"),
        ({"accounts": ["002"]}, "brewer is no longer a user of the account"),
        ({"roles": [Role.TECHNICIAN]}, "brewer is no longer a user of the account"),
        ({"email": ""}, "brewer no longer has an email address"),
    ],
)
def test_a_user_who_has_gone_gets_nothing_and_staff_are_told(db, mail, change, cause):
    bills.issue_bills(db, OFFICER, JUNE)
    users.change_user(db, ADMINISTRATOR, "brewer", **change)
    assert [got.to for got in mail.deliver()] == ["dairy@example.org"]
    (email,) = emails_about(db, OFFICER, "statement", "B-000001")
    assert (email.state, email.cause) == ("failed", cause)
    assert failed_to_customers(db, OFFICER) == 1


def test_nothing_has_failed_if_a_colleague_is_told_at_their_present_address(db, mail):
    mail.customer("owner", "001")
    bills.issue_bills(db, OFFICER, JUNE)
    users.change_user(db, ADMINISTRATOR, "brewer", active=False)
    users.change_user(db, ADMINISTRATOR, "owner", email="new@example.org")
    assert [got.to for got in mail.deliver()] == ["new@example.org", "dairy@example.org"]
    states = [email.state for email in emails_about(db, OFFICER, "statement", "B-000001")]
    assert states == ["sent", "cancelled"]


def test_the_officer_is_warned_of_an_account_that_nobody_reads_for(db, mail):
    users.change_user(db, ADMINISTRATOR, "dairy", email="")
    told = []
    bills.issue_bills(replace(db, tell=told.append), OFFICER, JUNE)
    (warning,) = told
    assert "No email goes to Invented Dairy (002)" in warning
    assert [e.account for e in all_emails(db, OFFICER, state="no address")] == ["002"]


def test_turning_mail_on_sends_no_backlog(db, mail):
    turn_mail_off(db, ADMINISTRATOR)
    told = []
    bills.issue_bills(replace(db, tell=told.append), OFFICER, JUNE)
    mail.turn_on()
    assert (mail.deliver(), all_emails(db, ADMINISTRATOR), told) == ([], [], [])


def test_an_email_is_undone_with_its_cause(db, mail):
    with db.rehearsal(OFFICER, Role.OFFICER) as work:
        tell_customers(work, 1, "notice", "N-000001", "/compliance")
    assert mail.deliver() == []


def test_a_request_is_followed_to_its_adjustment(db, mail):
    bills.issue_bills(db, OFFICER, JUNE)
    request = review_requests.request_review(db, BREWER, ["B-000001"], "Too high")
    mail.deliver()
    reviews.start_review(db, OFFICER, request)
    (got,) = mail.deliver()
    assert (got.to, got.link) == ("brewer@example.org", "/requests?request=1")

    review_requests.withdraw_review(db, BREWER, request)
    assert mail.deliver() == []  # They did it themselves.

    results.correct_result(db, TECHNICIAN, result_id(db, "11"), "600", "mg/L", "Mistyped")
    adjustments.issue_adjustments(db, OFFICER, "Corrected")
    (got,) = mail.deliver()
    assert got.subject == "Adjustment A-000003 is ready: Invented Brewery"
    assert got.link == "/statement?number=A-000003"


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("Ale\r\nBcc: other@example.org\r\n\r\n.\r\n", "Ale Bcc: other@example.org ."),
        ("Brasserie Côté, 醸造所\u2028& Fils", "Brasserie Côté, 醸造所 & Fils"),
        ("=?utf-8?q?=0ABcc:_other@example.org?=", "=?utf-8?q?=0ABcc:_other@example.org?="),
        ('"Hops", <b>Ltd</b> {0} \\', '"Hops", <b>Ltd</b> {0} \\'),
        ("x" * 5000, "x" * 79 + "…"),
    ],
    ids=["line breaks", "accents", "encoded word", "signs", "long"],
)
def test_names_stay_text(db, mail, name, shown):
    change_settings(db, ADMINISTRATOR, utility=name, contact=name)
    with db.work(OFFICER, Role.OFFICER) as work:
        work.change(work.get(AccountRow, 1, "account"), name=name)
        work.audit("renamed an account", "001")
        tell_customers(work, 1, "notice", "N-000001", "/compliance")
    (got,) = mail.deliver()
    assert got.subject == f"Notice N-000001 has been served: {shown}"
    assert got.body.startswith(f"For {shown}, account 001\n")
    assert got.message.get_content_type() == "text/plain"
    assert "Bcc" not in got.message
    (sender,) = got.message["From"].addresses
    assert sender.addr_spec == "sewer@example.org"
    assert sender.display_name.replace(" ", "") == shown.replace(" ", "")
    assert got.raw.isascii()
    assert max(map(len, got.raw.splitlines())) < 200


@pytest.mark.parametrize(
    "typed",
    ["ann", "ann@host", "a@example.org, b@example.org", "a@example.org\nBcc: b", "é@example.org"],
)
def test_only_one_plain_address_is_taken(typed):
    with pytest.raises(InputError, match="is not one email address"):
        email_address(typed)


def test_the_digest_goes_once_a_day_to_staff_with_something_waiting(db, mail):
    for role in STAFF:
        users.add_user(db, ADMINISTRATOR, role, PASSWORD, [role], email=f"{role}@example.org")
    users.add_user(db, ADMINISTRATOR, "relief", PASSWORD, [Role.OFFICER])
    review_requests.request_sampling(db, BREWER, "001", "We have changed our process")

    def digest(day):
        then = on(db, day)
        outcomes = queue_digests(then, ADMINISTRATOR, daily_digest(then, ADMINISTRATOR))
        return dict(outcomes), {got.to: got.body for got in mail.deliver(then)}

    outcomes, bodies = digest("2025-07-10")
    assert outcomes["administrator"] == "nothing waiting"
    assert outcomes["relief"] == "no email address"
    assert f"Open reviews: 1\n{DASHBOARD}/reviews\n" in bodies.pop("officer@example.org")
    assert bodies.keys() <= {"technician@example.org"}
    assert "review" not in "".join(bodies.values())
    assert digest("2025-07-10")[1] == {}
    assert "officer@example.org" in digest("2025-07-11")[1]
    assert not any(email.user == "officer" for email in all_emails(db, OFFICER))

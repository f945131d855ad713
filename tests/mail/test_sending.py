"""No email is lost or doubled, and none holds anything else up."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pytest

from lab import InputError
from overstrength.access import Role
from overstrength.ledger.mail import tries
from overstrength.ledger.mail.outbox import AccountNews, tell_each
from overstrength.store.database import open_database
from overstrength.views.mail import all_emails, mail_status
from overstrength.workflows import backups, bills
from overstrength.workflows.mail import give_up_emails, send_again, turn_mail_off
from overstrength.workflows.mail_sending import send_mail
from overstrength.workflows.password_links import forgot_password
from tests.command import run
from tests.mailroom import mailroom
from tests.utility import ADMINISTRATOR, JUNE, OFFICER, on

BREWER, DAIRY = "brewer@example.org", "dairy@example.org"


@pytest.fixture(autouse=True)
def _both_statements_are_queued(db, mail):
    bills.issue_bills(db, OFFICER, JUNE)


def after(db, **span):
    return replace(db, clock=lambda: db.clock() + timedelta(**span))


def states(db):
    return [email.state for email in reversed(all_emails(db, ADMINISTRATOR))]


def recipients(arrived):
    return [got.to for got in arrived]


def test_a_refused_address_fails_alone_and_can_be_sent_again(db, mail):
    mail.refusing[BREWER] = "550 No such user"
    assert recipients(mail.deliver()) == [DAIRY]
    (failed,) = all_emails(db, ADMINISTRATOR, state="failed")
    assert (
        failed.cause == f"the mail server refused the address {BREWER} (it said: 550 No such user)"
    )
    assert mail_status(db, ADMINISTRATOR).failed == 1

    mail.refusing.clear()
    assert mail.deliver(after(db, days=9)) == []
    with pytest.raises(InputError, match="there is no failed or delayed email 2"):
        send_again(db, ADMINISTRATOR, [1, 2])
    assert send_again(db, ADMINISTRATOR) == 1
    assert recipients(mail.deliver()) == [BREWER]


@pytest.mark.parametrize("answer", ["450 Greylisted", "421 Closing"])
def test_a_passing_refusal_is_tried_again_after_a_pause(db, mail, answer):
    mail.refusing[BREWER] = answer
    assert recipients(mail.deliver()) == [DAIRY]
    assert mail_status(db, ADMINISTRATOR).delayed == 1
    mail.refusing.clear()
    assert mail.deliver(after(db, seconds=59)) == []
    assert recipients(mail.deliver(after(db, seconds=60))) == [BREWER]


def test_an_outage_is_tried_for_three_days_and_then_listed(db, mail):
    with mailroom(db):
        assert states(db) == ["waiting", "waiting"]
    minutes = 0
    for pause in (1, 5, 15, 60, 240, 720, 1440, 2880):
        (problem,) = send_mail(after(db, minutes=minutes), ADMINISTRATOR).problems
        assert "refused the connection" in problem
        minutes += pause
        assert send_mail(after(db, minutes=minutes - 1), ADMINISTRATOR).problems == []
    assert states(db) == ["waiting", "waiting"]
    send_mail(after(db, minutes=minutes), ADMINISTRATOR)
    assert states(db) == ["failed", "failed"]

    mail.turn_on()
    assert give_up_emails(db, ADMINISTRATOR, [1]) == 1
    send_again(db, ADMINISTRATOR)
    assert recipients(mail.deliver()) == [DAIRY]
    assert states(db) == ["cancelled", "sent"]


def test_a_delayed_email_can_be_tried_at_once(db, mail):
    mail.refusing[BREWER] = "450 Greylisted"
    mail.deliver()
    mail.refusing.clear()
    assert send_again(db, ADMINISTRATOR) == 1
    assert recipients(mail.deliver()) == [BREWER]


def test_a_restored_copy_promises_no_retry_while_mail_is_off(db, mail, tmp_path):
    mail.refusing[BREWER] = "450 Greylisted"
    mail.deliver()
    backups.backup(db, ADMINISTRATOR, tmp_path / "backup")
    backups.restore(tmp_path / "copy", ADMINISTRATOR, tmp_path / "backup")
    said = run("mail send --db {}", tmp_path / "copy").err
    assert "Mail is off" in said
    assert "tried again" not in said


def test_mended_settings_are_tried_at_once(db, mail):
    with mailroom(db):
        pass
    assert mail.deliver() == []
    mail.turn_on()
    assert recipients(mail.deliver()) == [BREWER, DAIRY]


def test_an_email_whose_sender_crashed_is_tried_again_as_the_same_message(db, mail):
    with db.work(ADMINISTRATOR, Role.ADMINISTRATOR) as work:
        taken = tries.take_next(work)
    assert recipients(mail.deliver()) == [DAIRY]
    (got,) = mail.deliver(after(db, minutes=15))
    assert got.message["Message-ID"] == taken.message["Message-ID"]


def test_senders_at_once_send_each_email_once(db, mail):
    with db.work(OFFICER, Role.OFFICER) as work:
        tell_each(work, (AccountNews(1, "notice", f"N-{n}", "/compliance") for n in range(18)))
    with ThreadPoolExecutor(3) as pool:
        rounds = list(pool.map(lambda _: send_mail(db, ADMINISTRATOR), range(3)))
    assert sum(each.sent for each in rounds) == 20
    assert len({got.subject for got in mail.inbox}) == len(mail.inbox) == 20


def test_others_can_write_while_the_server_is_spoken_to(db, mail):
    mail.on_receipt = lambda _got: turn_mail_off(db, ADMINISTRATOR)
    assert recipients(mail.deliver()) == [BREWER]
    assert states(db) == ["sent", "failed"]


def test_a_password_link_does_not_wait_behind_a_billing_run(db, mail):
    forgot_password(db, "dairy")
    assert mail.deliver()[0].subject == "Choose a new password"


def test_the_administrator_is_told_when_no_sender_is_running(db):
    assert mail_status(db, ADMINISTRATOR).delayed == 0
    assert mail_status(after(db, hours=2), ADMINISTRATOR).delayed == 2


def test_a_restored_copy_sends_nothing_old_and_nothing_until_it_is_set_up(
    db, mail, new_location, tmp_path
):
    mail.turn_on("smtp secret", user="relay")
    backups.backup(db, ADMINISTRATOR, tmp_path / "backup")
    assert b"smtp secret" not in (tmp_path / "backup").read_bytes()
    backups.restore(place := new_location(), ADMINISTRATOR, tmp_path / "backup")
    with closing(on(open_database(place), "2025-07-11")) as copy:
        status = mail_status(copy, ADMINISTRATOR)
        assert (status.is_on, status.is_restored, status.settings.user) == (False, True, "relay")
        assert mail.deliver(copy) == []
        mail.db = copy
        mail.turn_on()
        assert mail.deliver() == []
        causes = {email.cause for email in all_emails(copy, ADMINISTRATOR, state="failed")}
        assert causes == {"it was waiting when the backup was taken, and may have gone since"}

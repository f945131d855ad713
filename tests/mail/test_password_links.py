"""Invitations, and forgotten passwords."""

from dataclasses import replace
from datetime import timedelta

import pytest
from sqlalchemy import select
from sqlmodel import SQLModel

from lab import InputError
from overstrength.access import NotAllowedError, Role
from overstrength.ledger.mail.password_links import DeadLinkError
from overstrength.views.mail import link_holder
from overstrength.views.users import own_email, signed_in
from overstrength.workflows import users
from overstrength.workflows.password_links import choose_password, forgot_password
from overstrength.workflows.sign_in import change_own_email, sign_in
from tests.mailroom import PASSWORD
from tests.utility import ADMINISTRATOR, BREWER, on

NEW = "battery staple"


def token_in(got):
    return got.link.removeprefix("/choose-password?token=")


def everything_in(db):
    with db.transaction(write=False) as connection:
        return str([connection.execute(select(t)).all() for t in SQLModel.metadata.sorted_tables])


@pytest.fixture
def token(db, mail):
    forgot_password(db, " Brewer ")
    (got,) = mail.deliver()
    assert got.to == "brewer@example.org"
    return token_in(got)


def test_a_link_works_once_and_ends_other_sign_ins(db, token):
    earlier = sign_in(db, "brewer", PASSWORD)
    assert token not in everything_in(db)
    with pytest.raises(InputError, match="a password needs"):
        choose_password(db, token, "short")
    assert link_holder(db, token) == "brewer"
    choose_password(db, token, NEW)
    assert signed_in(db, earlier) is None
    assert signed_in(db, sign_in(db, "brewer", NEW)) == BREWER
    with pytest.raises(DeadLinkError):
        choose_password(db, token, "another password")


def test_a_link_ends_after_an_hour_or_when_the_user_changes(db, mail, token):
    with pytest.raises(DeadLinkError):
        link_holder(replace(db, clock=lambda: db.clock() + timedelta(hours=1)), token)
    users.change_user(db, ADMINISTRATOR, "brewer", email="new@example.org")
    with pytest.raises(DeadLinkError):
        link_holder(db, token)
    forgot_password(db, "NEW@example.org")
    (got,) = mail.deliver()
    for active in (False, True):
        users.change_user(db, ADMINISTRATOR, "brewer", active=active)
        with pytest.raises(DeadLinkError):
            link_holder(db, token_in(got))


def test_nothing_goes_to_an_unknown_or_deactivated_user_and_little_to_any(db, mail):
    users.change_user(db, ADMINISTRATOR, "dairy", active=False)
    users.add_user(db, ADMINISTRATOR, "silent", PASSWORD, [Role.OFFICER])
    for who in ("nobody", "", "\0", "dairy", "silent", *["brewer"] * 5):
        forgot_password(db, who)
    assert [got.to for got in mail.deliver()] == ["brewer@example.org"] * 3


def test_a_refusal_that_quotes_the_link_does_not_store_it(db, mail):
    quoted = []

    def refuse(got):
        quoted.append(token_in(got))
        return f"554 Blocked {got.link}"

    mail.on_receipt = refuse
    forgot_password(db, "brewer")
    mail.deliver()
    assert "Blocked /choose-password?token=***" in everything_in(db)
    assert quoted[0] not in everything_in(db)


def test_someone_who_is_invited_has_a_week_to_choose_a_password(db, mail):
    with pytest.raises(InputError, match="ann needs an email address"):
        users.invite_user(db, ADMINISTRATOR, "ann", "", [Role.TECHNICIAN])
    users.invite_user(db, ADMINISTRATOR, "ann", "ann@example.org", [Role.TECHNICIAN])
    with pytest.raises(NotAllowedError):
        sign_in(db, "ann", "")
    (got,) = mail.deliver()
    assert "Your user name is ann" in got.body
    with pytest.raises(DeadLinkError):
        link_holder(on(db, "2025-07-17"), token_in(got))
    choose_password(on(db, "2025-07-16"), token_in(got), NEW)
    assert signed_in(db, sign_in(db, "ann", NEW)).name == "ann"


@pytest.mark.usefixtures("mail")
def test_changing_ones_own_address_takes_the_password(db):
    with pytest.raises(NotAllowedError):
        change_own_email(db, BREWER, "a wrong guess", "new@example.org")
    change_own_email(db, BREWER, PASSWORD, " new@example.org ")
    assert own_email(db, BREWER) == "new@example.org"

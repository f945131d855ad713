"""Queueing email in the transaction of its cause. Nothing here touches the network."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple
from urllib.parse import urlencode

from sqlalchemy import select
from sqlmodel import col

from lab import InputError
from lab.common.advice import command
from overstrength.access import Role
from overstrength.store.tables import (
    AccountRow,
    AccountTopic,
    Email,
    EmailState,
    EmailTopic,
    MailLogin,
    User,
)
from overstrength.store.work import Snapshot, Work

_MOST_NAMED = 10


class AccountNews(NamedTuple):
    account_id: int
    topic: AccountTopic
    record: str
    """Its number, as the customer knows it. It goes in the subject, so it holds no figures."""
    link: str


def mail_is_on(snapshot: Snapshot) -> bool:
    return bool(snapshot.rows(select(col(MailLogin.id))))


def require_mail(snapshot: Snapshot) -> None:
    if not mail_is_on(snapshot):
        how = command("mail set-up", "under Set-up, on the Email tab")
        raise InputError("mail is off, so nothing can be emailed; set it up first" + how)


def link_to(page: str, /, **parameters: object) -> str:
    """`link_to("requests", request=3)` is `/requests?request=3`."""
    return f"/{page}?{urlencode(parameters)}" if parameters else f"/{page}"


def tell_customers(
    work: Work, account_id: int, topic: AccountTopic, record: str, link: str
) -> None:
    """Email an account's customers. If none has an address, staff are told so instead."""
    tell_each(work, [AccountNews(account_id, topic, record, link)])


def tell_each(work: Work, news: Iterable[AccountNews]) -> None:
    """As `tell_customers`, for many accounts at once. While mail is off, `news` is not read."""
    if not mail_is_on(work):
        return
    readers = _readers(work)
    rows: list[dict[str, Any]] = []
    unreached: list[int] = []
    for each in news:
        row = each._asdict() | {"queued_at": work.now, "due_at": work.now}
        state: EmailState = "waiting"
        user_ids: Sequence[int | None] = readers.get(each.account_id, ())
        if not (user_ids or work.actor.is_customer):
            state, user_ids = "no address", [None]
            unreached.append(each.account_id)
        rows += (row | {"state": state, "user_id": user_id} for user_id in user_ids)
    work.add_all(Email, rows)
    if unreached:
        work.notices.append(_nobody_at(work, list(dict.fromkeys(unreached))))


def tell_user(
    work: Work, user: User, topic: EmailTopic, record: str = "", counts: str = ""
) -> None:
    """Email one user about something that is no account's."""
    email = Email(
        topic=topic,
        record=record,
        counts=counts,
        user_id=user.id,
        queued_at=work.now,
        due_at=work.now,
    )
    work.add(email)


def _readers(work: Work) -> dict[int, list[int]]:
    """The customers who can be emailed, by account. Nobody is told of what they did themselves."""
    query = select(col(User.id), col(User.account_ids)).where(
        col(User.active),
        col(User.roles) == Role.CUSTOMER,
        col(User.email) != "",
        col(User.name) != work.actor.name,
    )
    readers: dict[int, list[int]] = defaultdict(list)
    for user_id, account_ids in work.rows(query.order_by(col(User.id))):
        for account_id in json.loads(account_ids):
            readers[account_id].append(user_id)
    return readers


def _nobody_at(snapshot: Snapshot, account_ids: Sequence[int]) -> str:
    named = snapshot.all(AccountRow, col(AccountRow.id).in_(account_ids[:_MOST_NAMED]))
    who = ", ".join(f"{account.name} ({account.code})" for account in named)
    if more := len(account_ids) - len(named):
        who += f" and {more:,} more"
    advice = "Tell them another way" + command('mail list --state "no address"')
    return f"No email goes to {who}, where no user has an email address. " + advice + "."

"""Narrowing a query to the accounts and sites that someone asks for, and may see."""

from collections.abc import Collection
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Select, select, true, union
from sqlmodel import col

from lab.common.periods import Period
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.accounts.timeline import Timeline, held_by
from overstrength.store.tables import AccountRow, Site, Terms, TermsSite
from overstrength.store.work import Snapshot
from overstrength.views.paging import matching


class Holder(NamedTuple):
    """An account, as a list names it."""

    code: str
    name: str


def of_account(snapshot: Snapshot, account_id: Any, code: str = "") -> ColumnElement[bool]:
    """The account with a code. Without one, every account that the actor may see."""
    if code:
        return col(account_id).in_([account_coded(snapshot, code).id])
    return col(account_id).in_(snapshot.actor.account_ids) if snapshot.actor.is_customer else true()


def of_accounts_matching(account_id: Any, search: str) -> ColumnElement[bool]:
    """The accounts that are found by name or number, before their many rows are looked at."""
    found = select(col(AccountRow.id)).where(matching(search, AccountRow.code, AccountRow.name))
    return col(account_id).in_(found) if search.strip() else true()


def at_account(snapshot: Snapshot, site_id: Any, day: Any, code: str) -> ColumnElement[bool]:
    """The sites of the account with a code, on its own days there. Without one, every site."""
    return held_by(snapshot, account_coded(snapshot, code).id, site_id, day) if code else true()


def at_sites_matching(site_id: Any, search: str) -> ColumnElement[bool]:
    """The sites that are found by their own name, or by an account's name or number."""
    if not search.strip():
        return true()
    by_account = _links().where(matching(search, AccountRow.code, AccountRow.name))
    return col(site_id).in_(
        union(select(col(Site.id)).where(matching(search, Site.name)), by_account)
    )


class Holders:
    """Who held each of some sites, and when."""

    def __init__(self, snapshot: Snapshot, site_ids: Collection[int]) -> None:
        self._timeline = Timeline.of_sites(snapshot, site_ids)
        ids = {stay.account_id for n in site_ids for stay in self._timeline.stays(n)}
        accounts = snapshot.all(AccountRow, col(AccountRow.id).in_(ids))
        self._named = {account.id: Holder(account.code, account.name) for account in accounts}

    def during(self, site_id: int, days: Period) -> tuple[Holder, ...]:
        stays = (stay for stay in self._timeline.stays(site_id) if stay.days.overlap(days))
        return tuple(sorted({self._named[stay.account_id] for stay in stays}))

    def on(self, site_id: int, day: date) -> tuple[Holder, ...]:
        return self.during(site_id, Period(day, day))


def _links() -> Select[Any]:
    links = select(col(TermsSite.site_id)).select_from(TermsSite).join(Terms).join(AccountRow)
    return links.where(~col(Terms.withdrawn))

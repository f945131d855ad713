"""Narrowing a query to the accounts and sites that someone asks for, and may see."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Select, select, true, union
from sqlmodel import col

from overstrength.ledger.terms import account_coded, sites_of
from overstrength.store.tables import Account, Site, Terms, TermsSite
from overstrength.store.work import View
from overstrength.views.paging import matching


class Holder(NamedTuple):
    """An account, as a list names it."""

    code: str
    name: str


def of_account(view: View, account_id: Any, code: str = "") -> ColumnElement[bool]:
    """The account with a code. Without one, every account that the actor may see."""
    if code:
        return col(account_id).in_([account_coded(view, code).id])
    return col(account_id).in_(view.actor.account_ids) if view.actor.is_customer else true()


def of_accounts_matching(account_id: Any, search: str) -> ColumnElement[bool]:
    """The accounts that are found by name or number, before their many rows are looked at."""
    found = select(col(Account.id)).where(matching(search, Account.code, Account.name))
    return col(account_id).in_(found) if search.strip() else true()


def at_account(view: View, site_id: Any, code: str) -> ColumnElement[bool]:
    """The sites of the account with a code. Without one, every site."""
    return col(site_id).in_(sites_of(view, [account_coded(view, code).id])) if code else true()


def at_sites_matching(site_id: Any, search: str) -> ColumnElement[bool]:
    """The sites that are found by their own name, or by an account's name or number."""
    if not search.strip():
        return true()
    by_account = _links().where(matching(search, Account.code, Account.name))
    return col(site_id).in_(
        union(select(col(Site.id)).where(matching(search, Site.name)), by_account)
    )


def holders_at(view: View, site_ids: Collection[int]) -> dict[int, tuple[Holder, ...]]:
    """The accounts that have discharged through each site."""
    query = _links().add_columns(col(Account.code), col(Account.name)).distinct()
    query = query.where(col(TermsSite.site_id).in_(site_ids)).order_by(col(Account.code))
    holders: dict[int, tuple[Holder, ...]] = defaultdict(tuple)
    for site_id, code, name in view.rows(query):
        holders[site_id] += (Holder(code, name),)
    return holders


def _links() -> Select[Any]:
    return select(col(TermsSite.site_id)).select_from(TermsSite).join(Terms).join(Account)

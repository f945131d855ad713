"""Finding accounts and sites, by name or by each other. `timeline` knows the dates."""

from collections.abc import Collection, Iterable

from sqlalchemy import select
from sqlmodel import col

from lab import InputError
from lab.common.problems import did_you_mean
from overstrength.store.tables import AccountRow, Site, Terms, TermsSite
from overstrength.store.work import Snapshot, in_chunks

ON_RECORD = ~col(AccountRow.withdrawn)
"""For a query: the accounts that have not been withdrawn with their list."""


def accounts_at(snapshot: Snapshot, site_ids: Iterable[int]) -> set[int]:
    """The accounts whose terms have ever named the sites."""
    query = select(col(Terms.account_id)).join(TermsSite).distinct()
    return {
        account_id
        for chunk in in_chunks(site_ids)
        for (account_id,) in snapshot.rows(query.where(col(TermsSite.site_id).in_(chunk)))
    }


def sites_of(snapshot: Snapshot, account_ids: Iterable[int]) -> set[int]:
    """The sites that the accounts' terms have ever named."""
    query = select(col(TermsSite.site_id)).join(Terms).distinct()
    return {
        site_id
        for chunk in in_chunks(account_ids)
        for (site_id,) in snapshot.rows(query.where(col(Terms.account_id).in_(chunk)))
    }


def ids_by_code(snapshot: Snapshot) -> dict[str, int]:
    """Those of the accounts on record, by their codes."""
    query = select(col(AccountRow.code), col(AccountRow.id)).where(ON_RECORD)
    return dict(snapshot.plain_rows(query))


def tariffs_held(snapshot: Snapshot) -> list[str]:
    """The names of those that any account is on, or has been."""
    query = select(col(Terms.tariff)).where(col(Terms.tariff) != "", ~col(Terms.withdrawn))
    return sorted(snapshot.session.scalars(query.distinct()))


def site_names(snapshot: Snapshot, site_ids: Collection[int]) -> dict[int, str]:
    query = select(col(Site.id), col(Site.name))
    chunks = (snapshot.rows(query.where(col(Site.id).in_(chunk))) for chunk in in_chunks(site_ids))
    return {site_id: name for rows in chunks for site_id, name in rows}


def account_coded(snapshot: Snapshot, code: str) -> AccountRow:
    """An account by its code. Another customer's is refused just as if it did not exist."""
    found = snapshot.all(AccountRow, col(AccountRow.code) == code.strip(), ON_RECORD)
    if found and snapshot.actor.sees(found[0].id):
        return found[0]
    codes = select(col(AccountRow.code)).where(ON_RECORD)
    known: Iterable[str] = [] if snapshot.actor.is_customer else snapshot.session.scalars(codes)
    raise InputError(f'there is no account "{code}"{did_you_mean(code, known)}')


def site_named(snapshot: Snapshot, name: str) -> Site:
    if found := snapshot.all(Site, col(Site.name) == name.strip()):
        return found[0]
    known = snapshot.session.scalars(select(col(Site.name)))
    raise InputError(f'there is no site "{name}"{did_you_mean(name, known)}')

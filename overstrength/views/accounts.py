"""Accounts and their sites."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sqlalchemy import ColumnElement, exists, select
from sqlmodel import col

from lab import ANALYTES
from lab.common.periods import Period
from lab.recognition import key_for
from overstrength.access import ACCOUNT_KEEPERS, STAFF, Actor, Role
from overstrength.ledger.accounts.lookup import ON_RECORD, account_coded, site_named
from overstrength.ledger.accounts.timeline import Span, Timeline
from overstrength.ledger.rules import tariff_named
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, ResultRow, SampleRow, Site, Terms, TermsSite
from overstrength.store.work import Snapshot
from overstrength.views.paging import Page, matching, page_of
from overstrength.views.scope import (
    Holder,
    Holders,
    at_sites_matching,
    of_account,
)
from surcharge import Tariff


@dataclass(frozen=True)
class AccountTerms:
    days: Period
    tariff: Tariff
    facts: Mapping[str, str]
    sites: tuple[str, ...]


@dataclass(frozen=True)
class AccountFile:
    code: str
    name: str
    contact: str
    history: tuple[AccountTerms, ...]
    """Oldest first."""
    current: AccountTerms | None
    """None while the account is closed."""

    @property
    def terms(self) -> AccountTerms | None:
        """Those in force, or else the last that it had."""
        return self.current or next(reversed(self.history), None)


class SiteLine(NamedTuple):
    name: str
    description: str
    holders: tuple[Holder, ...]


def find_accounts(db: Database, actor: Actor, search: str = "", page: int = 1) -> Page[AccountFile]:
    """By number or name. A customer finds only their own."""
    with db.snapshot(actor, *ACCOUNT_KEEPERS, Role.CUSTOMER) as snapshot:
        query = select(AccountRow).where(
            ON_RECORD,
            of_account(snapshot, AccountRow.id),
            matching(search, AccountRow.code, AccountRow.name),
        )
        found = page_of(snapshot, query.order_by(col(AccountRow.code)), page)
        return found.holding(_files(snapshot, *found.rows))


def account_file(db: Database, actor: Actor, code: str) -> AccountFile:
    with db.snapshot(actor, *ACCOUNT_KEEPERS, Role.CUSTOMER) as snapshot:
        return _files(snapshot, account_coded(snapshot, code))[0]


def is_taken(db: Database, actor: Actor, code: str) -> bool:
    """Whether an account has this number already."""
    with db.snapshot(actor, *ACCOUNT_KEEPERS) as snapshot:
        has_it = col(AccountRow.code) == code.replace("\0", "")
        return bool(snapshot.all(AccountRow, has_it, ON_RECORD))


def find_sites(db: Database, actor: Actor, search: str = "", page: int = 1) -> Page[SiteLine]:
    with db.snapshot(actor, *STAFF) as snapshot:
        query = (
            select(Site)
            .where(at_sites_matching(Site.id, search), _is_in_use())
            .order_by(col(Site.name))
        )
        found = page_of(snapshot, query, page)
        holders = Holders(snapshot, [site.id for site in found.rows])
        from_today = Period(snapshot.today, date.max)
        return found.holding(
            SiteLine(s.name, s.description, holders.during(s.id, from_today)) for s in found.rows
        )


def usual_analytes(db: Database, actor: Actor, site: str) -> tuple[str, ...]:
    """What a site's tariffs charge for, and then whatever else has been measured there."""
    with db.snapshot(actor, Role.TECHNICIAN) as snapshot:
        site_id = site_named(snapshot, site).id
        charged = [
            analyte
            for stays in Timeline.of_sites(snapshot, [site_id]).occupancies(site_id)[-1:]
            for stay in stays
            for analyte in tariff_named(snapshot, stay.tariff).version_on(snapshot.today).analytes
        ]
        query = select(col(ResultRow.analyte)).join(SampleRow).distinct()
        stored = snapshot.session.scalars(query.where(col(SampleRow.site_id) == site_id))
        measured = set(map(key_for, stored))
        return tuple(dict.fromkeys([*charged, *(key for key in ANALYTES if key in measured)]))


def _is_in_use() -> ColumnElement[bool]:
    """A site goes with the list that named it, unless it has samples."""
    named = exists().where(
        col(TermsSite.site_id) == Site.id,
        col(Terms.id) == TermsSite.terms_id,
        ~col(Terms.withdrawn),
    )
    return named | exists().where(col(SampleRow.site_id) == Site.id)


def _files(snapshot: Snapshot, *accounts: AccountRow) -> list[AccountFile]:
    timeline = Timeline.of_accounts(snapshot, [account.id for account in accounts])
    sites = timeline.site_names

    def terms(span: Span) -> AccountTerms:
        names = tuple(sorted(sites[site_id] for site_id in span.site_ids))
        return AccountTerms(span.days, tariff_named(snapshot, span.tariff), span.facts, names)

    spans = {account.id: timeline.spans(account.id) for account in accounts}
    return [
        AccountFile(
            account.code,
            account.name,
            account.contact,
            tuple(map(terms, spans[account.id])),
            next((terms(s) for s in spans[account.id] if s.days.end >= snapshot.today), None),
        )
        for account in accounts
    ]

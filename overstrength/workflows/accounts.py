"""Accounts and their sites: adding them one at a time, and changing their terms."""

from datetime import date

from lab import InputError
from lab.common.periods import DAY
from overstrength.access import ACCOUNT_KEEPERS, Actor
from overstrength.ledger.accounts.entering import AccountDetails, AccountsSaved, enter_accounts
from overstrength.ledger.accounts.lookup import account_coded, site_named
from overstrength.ledger.accounts.named_sites import with_named_sites
from overstrength.ledger.accounts.terms import NewTerms, store_terms, with_first_day
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.consequences import terms_changed
from overstrength.store.database import Database
from overstrength.workflows.account_lists import import_accounts

__all__ = [
    "AccountDetails",
    "AccountsSaved",
    "close_account",
    "describe_site",
    "import_accounts",
    "save_account",
    "set_first_day",
]


def save_account(
    db: Database, actor: Actor, details: AccountDetails, *, name_its_site: bool = False
) -> AccountsSaved:
    """Add an account, or change one. Sites that it names for the first time are added too.

    With `name_its_site`, one that has never had a site is given one that is named after it.
    """
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        if name_its_site:
            (details,) = with_named_sites(work, [details])
        return enter_accounts(work, [details])


def close_account(db: Database, actor: Actor, code: str, starts: date) -> None:
    """Stop billing an account from a day, and end any later terms. New ones open it again."""
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        account = account_coded(work, code)
        spans = Timeline.of_accounts(work, [account.id]).spans(account.id)
        if spans and spans[-1].days.end < starts - DAY:
            closed = spans[-1].days.end + DAY
            raise InputError(
                f"account {code} is closed from {closed} already; to close it later, first give "
                f"it terms from {closed}"
            )
        for span in spans:
            if span.days.start >= starts:
                work.notices.append(f"Its terms from {span.days.start} no longer apply.")
        store_terms(work, [NewTerms(account.id, code, starts)])
        work.audit("closed an account", code, after={"from": starts}, account_id=account.id)
        terms_changed(work, [account.id])


def set_first_day(db: Database, actor: Actor, code: str, day: date) -> None:
    """Say that an account opened on another day than the one on record, earlier or later."""
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        account = account_coded(work, code)
        timeline = Timeline.of_accounts(work, [account.id])
        store_terms(work, with_first_day(day, account.id, code, timeline))
        work.audit("corrected a first day", code, after={"from": day}, account_id=account.id)
        terms_changed(work, [account.id])


def describe_site(db: Database, actor: Actor, name: str, description: str) -> None:
    """Say where a monitoring point is, for whoever goes to sample it."""
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        site = site_named(work, name)
        work.audit("described a site", name, before=site.description, after=description)
        work.change(site, description=description.strip())

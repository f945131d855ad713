"""Giving a site to an account that has none, named after the account."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import select
from sqlmodel import col

from overstrength.ledger.accounts.entering import AccountDetails
from overstrength.store.tables import AccountRow, Site, Terms, TermsSite
from overstrength.store.work import Snapshot


def with_named_sites(
    snapshot: Snapshot, accounts: Sequence[AccountDetails]
) -> list[AccountDetails]:
    """The accounts, with a site for each that has never had one.

    Two branches of one business must not share their samples, so a name that is not the
    account's alone takes its number too: `Corner Diner (1042)`.
    """
    held = (
        select(col(AccountRow.code), col(Site.name))
        .select_from(TermsSite)
        .join(Site)
        .join(Terms)
        .join(AccountRow)
        .where(~col(Terms.withdrawn))
    )
    links = [*snapshot.rows(held), *((d.code, site) for d in accounts for site in d.sites)]
    has_had_one = {code for code, _ in links}
    stored = dict(snapshot.plain_rows(select(col(AccountRow.code), col(AccountRow.name))))
    names = {
        details.code: details.name or stored.get(details.code, details.code)
        for details in reversed(accounts)
        if details.code not in has_had_one
    }
    uses = Counter(name.casefold() for name in (*names.values(), *(site for _, site in links)))
    sites = {
        code: name if uses[name.casefold()] == 1 else f"{name} ({code})"
        for code, name in names.items()
    }
    return [replace(d, sites=[sites[d.code]]) if d.code in sites else d for d in accounts]

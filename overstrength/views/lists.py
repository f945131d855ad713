"""The lists of accounts and of volumes that have been imported."""

from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab.list_forms import ListKind
from overstrength.access import ACCOUNT_KEEPERS, Actor
from overstrength.ledger.accounts.lookup import tariffs_held
from overstrength.ledger.lists.withdrawn_accounts import has_accounts_left
from overstrength.ledger.rules import stored_texts
from overstrength.store.database import Database
from overstrength.store.tables import ImportedList
from overstrength.views.paging import Page, page_of


class ListFile(NamedTuple):
    record: ImportedList
    can_be_withdrawn: bool


def find_lists(
    db: Database, actor: Actor, kind: ListKind | None = None, page: int = 1
) -> Page[ImportedList]:
    """Newest first, with those that were withdrawn."""
    with db.snapshot(actor, *ACCOUNT_KEEPERS) as snapshot:
        query = select(ImportedList).order_by(col(ImportedList.id).desc())
        if kind:
            query = query.where(col(ImportedList.kind) == kind)
        return page_of(snapshot, query, page)


def imported_list(db: Database, actor: Actor, list_id: int) -> ListFile:
    with db.snapshot(actor, *ACCOUNT_KEEPERS) as snapshot:
        record = snapshot.get(ImportedList, list_id, "list")
        return ListFile(
            record, not record.withdrawn_because or has_accounts_left(snapshot, list_id)
        )


def likely_tariff(db: Database, actor: Actor) -> str:
    """The only tariff that accounts are on, or before there are any, the only one stored."""
    with db.snapshot(actor, *ACCOUNT_KEEPERS) as snapshot:
        names = tariffs_held(snapshot) or list(stored_texts(snapshot, "tariff"))
    return names[0] if len(names) == 1 else ""

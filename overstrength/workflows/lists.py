"""Withdrawing an imported list of accounts or of volumes."""

from dataclasses import replace

from sqlalchemy import select
from sqlmodel import col

from lab import InputError
from overstrength.access import ACCOUNT_KEEPERS, Actor
from overstrength.ledger.lists.records import ListWithdrawal
from overstrength.ledger.lists.withdrawn_accounts import has_accounts_left, withdraw_accounts
from overstrength.ledger.lists.withdrawn_volumes import withdraw_volumes
from overstrength.store.database import Database
from overstrength.store.tables import AdjustmentDue, ImportedList
from overstrength.store.work import Work, required


def withdraw_list(
    db: Database, actor: Actor, list_id: int, reason: str, as_shown: ListWithdrawal | None = None
) -> ListWithdrawal:
    """Take a list back. It stays on record, and what it superseded counts again.

    Accounts that had to stay can go later, by withdrawing their list again.
    """
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        outcome = _withdraw(work, list_id, required(reason, "a reason"))
        if as_shown not in (None, outcome):
            raise InputError("the records have changed, so nothing was withdrawn; look again")
    return outcome


def preview_withdrawal(db: Database, actor: Actor, list_id: int) -> ListWithdrawal:
    """What `withdraw_list` would do."""
    with db.rehearsal(actor, *ACCOUNT_KEEPERS) as work:
        return _withdraw(work, list_id, "a rehearsal")


def _withdraw(work: Work, list_id: int, reason: str) -> ListWithdrawal:
    record = work.get(ImportedList, list_id, "list")
    if record.withdrawn_because and not has_accounts_left(work, list_id):
        raise InputError(f"list {list_id} has been withdrawn already")
    due_before = _adjustments_due(work)
    work.change(record, withdrawn_because=record.withdrawn_because or reason)
    take_back = withdraw_accounts if record.kind == "accounts" else withdraw_volumes
    outcome = take_back(work, list_id)
    work.audit(
        f"withdrew a list of {record.kind}", record.name, after={"list": list_id, "reason": reason}
    )
    due = len(_adjustments_due(work) - due_before)
    return replace(outcome, counts={**outcome.counts, "Adjustments that fall due": due})


def _adjustments_due(work: Work) -> set[tuple[int, int]]:
    return set(work.plain_rows(select(col(AdjustmentDue.bill_id), col(AdjustmentDue.cents))))

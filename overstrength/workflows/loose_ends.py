"""Waiving a loose end: leaving it as it is, with the reason on record."""

from collections.abc import Collection
from typing import Any

from sqlmodel import col

from lab import InputError
from overstrength.access import Actor, Role
from overstrength.ledger.consequences import amounts_changed, sites_changed
from overstrength.ledger.loose_ends.listing import as_row, listed
from overstrength.ledger.loose_ends.unposted import unposted
from overstrength.store.database import Database
from overstrength.store.tables import LooseEndRow, Waiver
from overstrength.store.work import Work, required


def waive(db: Database, actor: Actor, keys: Collection[str], reason: str) -> list[int]:
    """Take loose ends off the list, all or none, and give the waivers' numbers.

    A key names just the records that were shown with it, so whatever has joined them since stays.
    """
    with db.work(actor, Role.OFFICER) as work:
        reason = required(reason, "a reason")
        standing = {item.key: item for item in listed(work)}
        if waiting := unposted(work):
            row = LooseEndRow(**as_row(waiting))
            standing[row.key] = row
        if gone := [key for key in keys if key not in standing]:
            raise InputError(
                f"loose end {', '.join(gone)} is not on the list, or has changed since you saw "
                "it; look again"
            )
        return [_waive(work, standing[key], reason) for key in dict.fromkeys(keys)]


def withdraw_waiver(db: Database, actor: Actor, waiver_id: int, reason: str) -> None:
    """What it covered is listed again, if it is still loose."""
    with db.work(actor, Role.OFFICER) as work:
        waiver = work.get(Waiver, waiver_id, "waiver")
        if waiver.withdrawn:
            raise InputError(f"waiver {waiver_id} is withdrawn already")
        after = {"reason": required(reason, "a reason")}
        work.audit("withdrew a waiver", waiver.message, after=after, account_id=waiver.account_id)
        work.change(waiver, withdrawn=True)
        if waiver.account_id:
            amounts_changed(work, [waiver.account_id])
        if waiver.site_id:
            sites_changed(work, [waiver.site_id])


def _waive(work: Work, item: Any, reason: str) -> int:
    waiver = Waiver(
        kind=item.kind,
        account_id=item.account_id,
        site_id=item.site_id,
        message=item.message,
        covers=item.covers,
        reason=reason,
        waived_at=work.now,
        waived_by=work.actor.name,
    )
    work.add(waiver)
    work.clear(LooseEndRow, col(LooseEndRow.id) == item.id)
    after = {"reason": reason}
    work.audit("waived a loose end", item.message, after=after, account_id=item.account_id)
    return waiver.id

"""Keeping the list of what has reached no bill or limit check, less what officers have waived."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, func, or_, select
from sqlmodel import col

from lab.common.periods import Period
from overstrength.store.audit import digest
from overstrength.store.tables import IssuedBill, LooseEndKind, LooseEndRow, Waiver
from overstrength.store.work import Snapshot, Work, in_chunks

_KEY_LENGTH = 10


@dataclass(frozen=True)
class LooseEnd:
    """A loose end as it is found."""

    kind: LooseEndKind
    days: Period
    message: str
    remedy: str
    covers: Sequence[str]
    """A name for each record in it, by which a waiver knows them again."""
    account_id: int | None = None
    site_id: int | None = None
    once_billed_to: date | None = None


def waived(snapshot: Snapshot, owner: str, ids: Collection[int]) -> dict[int, set[str]]:
    """The records that stand waived, by `owner`, which is "account_id" or "site_id"."""
    records: dict[int, set[str]] = defaultdict(set)
    for chunk in in_chunks(ids):
        for waiver in snapshot.all(
            Waiver, col(getattr(Waiver, owner)).in_(chunk), ~col(Waiver.withdrawn)
        ):
            records[getattr(waiver, owner)].update(json.loads(waiver.covers))
    return records


def relist(work: Work, loose_ends: Iterable[LooseEnd], *in_place_of: ColumnElement[bool]) -> None:
    work.clear(LooseEndRow, *in_place_of)
    rows = [
        {
            "key": digest([loose_end.account_id, loose_end.site_id, loose_end.covers])[
                :_KEY_LENGTH
            ],
            "kind": loose_end.kind,
            "account_id": loose_end.account_id,
            "site_id": loose_end.site_id,
            "starts": loose_end.days.start,
            "ends": loose_end.days.end,
            "once_billed_to": loose_end.once_billed_to,
            "message": loose_end.message,
            "remedy": loose_end.remedy,
            "covers": json.dumps(loose_end.covers),
        }
        for loose_end in loose_ends
    ]
    work.add_all(LooseEndRow, rows)


def is_loose() -> ColumnElement[bool]:
    """A leaver's last days are not loose until the billing runs have gone past them."""
    billed_to = select(func.max(IssuedBill.ends)).scalar_subquery()
    return or_(
        col(LooseEndRow.once_billed_to).is_(None), col(LooseEndRow.once_billed_to) <= billed_to
    )


def listed(snapshot: Snapshot, *conditions: ColumnElement[bool]) -> Sequence[Any]:
    """Plain rows, since relisting gives their numbers out again."""
    return snapshot.rows(
        select(LooseEndRow).where(is_loose(), *conditions).order_by(col(LooseEndRow.id))
    )

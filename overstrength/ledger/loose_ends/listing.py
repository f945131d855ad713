"""Keeping the list of what has reached no bill or limit check, less what officers have waived."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, func, or_, select
from sqlmodel import col

from lab.common.periods import Period
from overstrength.ledger.bills.packing import packed_days, unpacked_days
from overstrength.ledger.days import ALWAYS
from overstrength.store.audit import digest
from overstrength.store.tables import (
    AccountRow,
    IssuedBill,
    LooseEndKind,
    LooseEndRow,
    Site,
    Waiver,
)
from overstrength.store.work import Snapshot, Work, in_chunks

_KEY_LENGTH = 10
_MOST_TOLD = 3


class Covered(NamedTuple):
    """A record, such as "charge 12", and those of its days that a loose end is about."""

    record: str
    days: Period = ALWAYS


@dataclass(frozen=True)
class LooseEnd:
    kind: LooseEndKind
    days: Period
    message: str
    remedy: str
    covers: Sequence[Covered]
    account_id: int | None = None
    site_id: int | None = None
    once_billed_to: date | None = None


Waived = Mapping[str, Sequence[Period]]
"""The days that stand waived of each record of one account or site."""


def covered_by(row: Waiver) -> list[Covered]:
    return [Covered(record, unpacked_days(days)) for record, days in json.loads(row.covers)]


def waived(snapshot: Snapshot, owner: str, ids: Collection[int]) -> Mapping[int, Waived]:
    """By `owner`, which is "account_id" or "site_id". What has no waiver gives no days."""
    records: dict[int, dict[str, list[Period]]] = defaultdict(lambda: defaultdict(list))
    for chunk in in_chunks(ids):
        standing = (col(getattr(Waiver, owner)).in_(chunk), ~col(Waiver.withdrawn))
        for waiver in snapshot.all(Waiver, *standing):
            for record, days in covered_by(waiver):
                records[getattr(waiver, owner)][record].append(days)
    return records


def relist(work: Work, loose_ends: Iterable[LooseEnd], *in_place_of: ColumnElement[bool]) -> None:
    """Whoever makes a new loose end is told."""
    known = set(work.session.scalars(select(col(LooseEndRow.key)).where(*in_place_of)))
    rows = list(map(as_row, loose_ends))
    work.clear(LooseEndRow, *in_place_of)
    work.add_all(LooseEndRow, rows)
    new = [row for row in rows if row["key"] not in known and not row["once_billed_to"]]
    if len(new) > _MOST_TOLD:
        work.notices.append(f"This leaves {len(new):,} loose ends for an officer to look at.")
    else:
        work.notices += (f"Loose end at {_owner(work, row)}: {row['message']}" for row in new)


def _owner(snapshot: Snapshot, row: Mapping[str, Any]) -> str:
    if row["site_id"]:
        return snapshot.get(Site, row["site_id"], "site").name
    return f"account {snapshot.get(AccountRow, row['account_id'], 'account').code}"


def as_row(loose_end: LooseEnd) -> dict[str, Any]:
    covers = [(record, packed_days(days)) for record, days in loose_end.covers]
    return {
        "key": digest([loose_end.account_id, loose_end.site_id, covers])[:_KEY_LENGTH],
        "kind": loose_end.kind,
        "account_id": loose_end.account_id,
        "site_id": loose_end.site_id,
        "starts": loose_end.days.start,
        "ends": loose_end.days.end,
        "once_billed_to": loose_end.once_billed_to,
        "message": loose_end.message,
        "remedy": loose_end.remedy,
        "covers": json.dumps(covers),
    }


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

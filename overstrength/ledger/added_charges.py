"""Fees, penalties, lab costs and hauled loads, as a bill takes them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from sqlmodel import col

from lab.common.periods import Period
from overstrength.store.cents import from_cents
from overstrength.store.tables import AddedCharge
from overstrength.store.work import Snapshot
from surcharge import Fee, HauledLoad

FEES = ("fee", "penalty")
"""The kinds of added charge that are owed whether or not the account is open on their day."""


def charges_dated_in(
    snapshot: Snapshot, account_ids: Sequence[int], period: Period
) -> dict[int, list[AddedCharge]]:
    added_charges: dict[int, list[AddedCharge]] = defaultdict(list)
    standing = (col(AddedCharge.account_id).in_(account_ids), ~col(AddedCharge.cancelled))
    for added in snapshot.all(
        AddedCharge, *standing, col(AddedCharge.day).between(period.start, period.end)
    ):
        added_charges[added.account_id].append(added)
    return added_charges


def fees_among(added_charges: Iterable[AddedCharge]) -> list[Fee]:
    return [Fee(e.title, from_cents(e.cents), e.section) for e in added_charges if e.kind in FEES]


def load_from(added: AddedCharge) -> HauledLoad:
    solids = None if added.settleable_solids is None else Decimal(added.settleable_solids)
    return HauledLoad(added.axles or 0, solids, f"{added.title}, {added.day}", added.day)

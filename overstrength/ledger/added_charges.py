"""Fees, penalties, lab costs and hauled loads, as a bill takes them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from sqlmodel import col

from lab.common.periods import Period
from overstrength.store.cents import from_cents
from overstrength.store.tables import Extra
from overstrength.store.work import View
from surcharge import Fee, HauledLoad

FEES = ("fee", "penalty")
"""The kinds of added charge that are owed whether or not the account is open on their day."""


def charges_dated_in(
    view: View, account_ids: Sequence[int], period: Period
) -> dict[int, list[Extra]]:
    extras: dict[int, list[Extra]] = defaultdict(list)
    standing = (col(Extra.account_id).in_(account_ids), ~col(Extra.cancelled))
    for extra in view.all(Extra, *standing, col(Extra.day).between(period.start, period.end)):
        extras[extra.account_id].append(extra)
    return extras


def fees_among(extras: Iterable[Extra]) -> list[Fee]:
    return [Fee(e.title, from_cents(e.cents), e.section) for e in extras if e.kind in FEES]


def load_from(extra: Extra) -> HauledLoad:
    solids = None if extra.settleable_solids is None else Decimal(extra.settleable_solids)
    return HauledLoad(extra.axles or 0, solids, f"{extra.title}, {extra.day}", extra.day)

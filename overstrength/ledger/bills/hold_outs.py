"""Which accounts an officer is keeping out of a period's billing."""

from collections.abc import Collection, Sequence

from sqlmodel import col

from lab.common.periods import Period
from overstrength.store.tables import HoldOut
from overstrength.store.work import Snapshot


def hold_outs_in(
    snapshot: Snapshot, account_ids: Collection[int], period: Period
) -> Sequence[HoldOut]:
    """Those that stand on any of its days, so that billing a longer period cannot pass one."""
    return snapshot.all(
        HoldOut,
        col(HoldOut.account_id).in_(account_ids),
        col(HoldOut.starts) <= period.end,
        col(HoldOut.ends) >= period.start,
        ~col(HoldOut.put_back),
    )

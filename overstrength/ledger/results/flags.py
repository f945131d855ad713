"""The quality flags of stored results.

Most are raised once, on import, and sealed. Those of holding times follow the utility's times and
the sample's dates, so they are kept apart. Earlier formats sealed them too, and those are not read.
"""

from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import select, union_all
from sqlmodel import col

from lab import Flag, Result
from lab.quality import HOLDING_TIME
from overstrength.store.tables import LateAnalysis, QualityFlag
from overstrength.store.work import Snapshot, Work

_SEALED = col(QualityFlag.code) != HOLDING_TIME

FLAGGED = union_all(
    select(col(QualityFlag.result_id)).where(_SEALED), select(col(LateAnalysis.result_id))
)
"""The numbers of the results that have flags."""


def add_flags(work: Work, flags: Sequence[Flag], results: Sequence[Result], ids: range) -> None:
    """Store the flags of some results that have just been added under these numbers."""
    flagged: dict[int, list[Flag]] = defaultdict(list)
    for flag in flags:
        flagged[id(flag.result)].append(flag)
    sealed, late = [], []
    for result_id, identity in zip(ids, map(id, results), strict=True):
        for flag in flagged.get(identity, ()):
            row = {"result_id": result_id, "message": flag.message}
            if flag.code == HOLDING_TIME:
                late.append(row)
            else:
                sealed.append(row | {"code": flag.code})
    work.add_all(QualityFlag, sealed)
    work.add_all(LateAnalysis, late)


def flags_on(snapshot: Snapshot, result_ids: Sequence[int]) -> dict[int, list[str]]:
    """The messages of some results' flags, by the result's number."""
    late = snapshot.all(LateAnalysis, col(LateAnalysis.result_id).in_(result_ids))
    sealed = snapshot.all(QualityFlag, col(QualityFlag.result_id).in_(result_ids), _SEALED)
    flags: list[LateAnalysis | QualityFlag] = [*late, *sealed]
    messages: dict[int, list[str]] = defaultdict(list)
    for flag in flags:
        messages[flag.result_id].append(flag.message)
    return messages

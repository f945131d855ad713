"""The quality flags of stored results.

Most are raised once, on import, and sealed. Those of holding times follow the utility's times and
the sample's dates, so they are kept apart. Earlier formats sealed them too, and those are not read.
Those of a sample that arrived warm or unsealed follow its hand-overs.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from sqlalchemy import or_, select, union_all
from sqlmodel import col

from lab import Flag, Result
from lab.common.numbers import plain
from lab.custody import WARMEST_ON_RECEIPT
from lab.quality import HOLDING_TIME
from overstrength.ledger.bench.flags import BENCH_FLAGGED, bench_flags_on
from overstrength.store.tables import HandOver, LateAnalysis, PlannedLink, QualityFlag, ResultRow
from overstrength.store.work import Snapshot, Work

_SEALED = col(QualityFlag.code) != HOLDING_TIME

_MISHANDLED = (
    select(col(ResultRow.id))
    .select_from(HandOver)
    .join(PlannedLink, col(PlannedLink.planned_id) == HandOver.planned_id)
    .join(ResultRow, col(ResultRow.sample_id) == PlannedLink.sample_id)
    .where(~col(HandOver.withdrawn), ~col(PlannedLink.in_field))
    .where(or_(col(HandOver.too_warm), col(HandOver.seal_intact).is_(False)))
    .correlate(None)
)

FLAGGED = union_all(
    select(col(QualityFlag.result_id)).where(_SEALED),
    select(col(LateAnalysis.result_id)),
    _MISHANDLED,
    BENCH_FLAGGED,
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
    mishandled = _MISHANDLED.add_columns(HandOver).where(col(ResultRow.id).in_(result_ids))
    for result_id, hand_over in snapshot.session.execute(mishandled.order_by(col(HandOver.id))):
        messages[result_id] += custody_doubts(hand_over)
    for result_id, message in bench_flags_on(snapshot, result_ids):
        messages[result_id].append(message)
    return messages


def custody_doubts(hand_over: HandOver) -> Iterator[str]:
    if hand_over.too_warm and hand_over.temperature:
        degrees = plain(Decimal(hand_over.temperature), 2)
        yield f"the sample reached the lab at {degrees} °C, above {WARMEST_ON_RECEIPT} °C"
    if hand_over.seal_intact is False:
        yield f"the sample's seal was broken when {hand_over.taken_by} took it"

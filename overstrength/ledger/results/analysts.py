"""Who made each analysis."""

from collections.abc import Sequence
from itertools import compress
from operator import attrgetter

from sqlmodel import col

from lab import Result
from overstrength.store.tables import AnalystRow
from overstrength.store.work import Snapshot, Work


def add_analysts(work: Work, results: Sequence[Result], ids: range) -> None:
    """Of some results that have just been added under these numbers."""
    names = list(map(attrgetter("analyst"), results))
    columns = {"result_id": list(compress(ids, names)), "name": list(filter(None, names))}
    work.add_columns(AnalystRow, columns)


def analysts_of(snapshot: Snapshot, result_ids: Sequence[int]) -> dict[int, str]:
    rows = snapshot.all(AnalystRow, col(AnalystRow.result_id).in_(result_ids))
    return {row.result_id: row.name for row in rows}

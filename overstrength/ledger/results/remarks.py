"""What labs have said of stored results. A later report of the same value may say more."""

from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import Select, or_, select
from sqlmodel import col

from overstrength.store.tables import Import, Remark, ResultRow
from overstrength.store.work import Snapshot, Work


def add_remarks(work: Work, record: Import, remarks: Iterable[tuple[int, str]]) -> None:
    """Store each result's number with its remarks, as said by one import."""
    rows = [{"result_id": n, "batch_id": record.id, "text": text} for n, text in remarks]
    work.add_all(Remark, rows)


def _standing(*columns: Any) -> Select[Any]:
    """Remarks go with their import, but a withdrawn result keeps those that it came with."""
    query = select(*map(col, columns)).select_from(Remark)
    query = query.join(Import, col(Import.id) == Remark.batch_id)
    query = query.join(ResultRow, col(ResultRow.id) == Remark.result_id)
    return query.where(or_(col(Import.state) != "withdrawn", col(Import.id) == ResultRow.batch_id))


REMARKED = _standing(Remark.result_id).correlate(None)
"""The numbers of the results that have remarks."""


def remarks_of(snapshot: Snapshot, result_ids: Sequence[int] | None = None) -> dict[int, str]:
    """By the result's number, for some results or for all. What is said twice is given once."""
    query = _standing(Remark.result_id, Remark.text).order_by(col(Remark.id))
    if result_ids is not None:
        query = query.where(col(Remark.result_id).in_(result_ids))
    said: dict[int, dict[str, None]] = {}
    for result_id, text in snapshot.rows(query):
        said.setdefault(result_id, {})[text] = None
    return {result_id: "; ".join(texts) for result_id, texts in said.items()}

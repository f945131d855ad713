"""Files that are kept with a record, such as a photo, a letter or a customer's answer."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import InputError, Problem, Upload
from lab.reading.files.pdfs import MAX_PDF_BYTES
from overstrength.ledger.imports.files import keep
from overstrength.store.tables import AttachmentRow, Row, StoredFile
from overstrength.store.tables.base import table_of
from overstrength.store.work import Snapshot, Work

LARGEST_FILE = MAX_PDF_BYTES


class RecordFile(NamedTuple):
    id: int
    name: str
    note: str
    attached_at: datetime
    attached_by: str


def attach_files(
    work: Work, record: Row, uploads: Sequence[Upload], *, shown_to: int | None, note: str = ""
) -> list[str]:
    """Returns the files' names, for the caller's audit entry.

    `shown_to` is the account whose customers may have them. With None they are for staff alone.
    """
    for upload in uploads:
        refuse_unfit(upload)
        row = AttachmentRow(
            file_id=keep(work, upload, purpose="other", note=note).id,
            record=table_of(type(record)).name,
            record_id=record.id,
            account_id=shown_to,
            attached_at=work.now,
            attached_by=work.actor.name,
        )
        work.add(row)
    return [upload.name for upload in uploads]


def files_of(snapshot: Snapshot, record: Row) -> tuple[RecordFile, ...]:
    """Those that the actor may have, oldest first."""
    return files_by_record(snapshot, type(record), [record.id]).get(record.id, ())


def files_by_record(
    snapshot: Snapshot, model: type[Row], record_ids: Sequence[int]
) -> dict[int, tuple[RecordFile, ...]]:
    """The same for a page of records, by their numbers."""
    query = (
        select(
            col(AttachmentRow.record_id),
            col(AttachmentRow.id),
            col(StoredFile.name),
            col(StoredFile.note),
            col(AttachmentRow.attached_at),
            col(AttachmentRow.attached_by),
        )
        .join(StoredFile)
        .where(col(AttachmentRow.record) == table_of(model).name)
        .where(col(AttachmentRow.record_id).in_(record_ids))
        .order_by(col(AttachmentRow.id))
    )
    if snapshot.actor.is_customer:
        query = query.where(col(AttachmentRow.account_id).in_(snapshot.actor.account_ids))
    files: dict[int, tuple[RecordFile, ...]] = {}
    for record_id, *details in snapshot.rows(query):
        files[record_id] = (*files.get(record_id, ()), RecordFile(*details))
    return files


def refuse_unfit(upload: Upload) -> None:
    if not upload.data:
        raise InputError(Problem(upload.name, "is empty"))
    if len(upload.data) > LARGEST_FILE:
        raise InputError(Problem(upload.name, f"is larger than {LARGEST_FILE // 10**6} MB"))

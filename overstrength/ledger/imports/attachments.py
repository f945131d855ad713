"""Files that are kept with an import or a sample, though no result comes from them."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import or_, select
from sqlmodel import col

from lab import Upload
from overstrength.ledger.imports.files import keep
from overstrength.store.tables import AttachmentRow, StoredFile
from overstrength.store.work import Snapshot, Work


class AttachedFile(NamedTuple):
    file_id: int
    name: str
    note: str
    sha256: str
    attached_at: datetime
    attached_by: str
    import_id: int | None
    sample_id: int | None


def attached_to(
    snapshot: Snapshot, *, import_ids: Collection[int] = (), sample_ids: Collection[int] = ()
) -> list[AttachedFile]:
    """The files of any of these imports and samples, oldest first."""
    query = select(
        *map(col, (StoredFile.id, StoredFile.name, StoredFile.note, StoredFile.sha256)),
        col(AttachmentRow.attached_at),
        col(AttachmentRow.attached_by),
        col(AttachmentRow.batch_id),
        col(AttachmentRow.sample_id),
    ).join(AttachmentRow)
    belongs = or_(
        col(AttachmentRow.batch_id).in_(import_ids), col(AttachmentRow.sample_id).in_(sample_ids)
    )
    rows = snapshot.rows(query.where(belongs).order_by(col(StoredFile.id)))
    return [AttachedFile(*row) for row in rows]


def attach(
    work: Work,
    uploads: Sequence[Upload],
    *,
    import_id: int | None = None,
    sample_id: int | None = None,
    note: str = "",
) -> list[str]:
    """Keep each file that is not there already. Returns the names of those."""
    there = attached_to(
        work,
        import_ids=[import_id] if import_id else [],
        sample_ids=[sample_id] if sample_id else [],
    )
    seen, names = {file.sha256 for file in there}, []
    for upload in uploads:
        if upload.fingerprint not in seen:
            stored = keep(work, upload, purpose="other", note=note)
            row = AttachmentRow(
                file_id=stored.id,
                batch_id=import_id,
                sample_id=sample_id,
                attached_at=work.now,
                attached_by=work.actor.name,
            )
            work.add(row)
            seen.add(stored.sha256)
            names.append(upload.name)
    if names:
        subject = f"import {import_id}" if import_id else f"sample {sample_id}"
        work.audit("attached files", subject, after={"files": names, "note": note})
    return names

"""The files that are attached to imports, samples and other records."""

from sqlalchemy import select
from sqlmodel import col

from lab import Upload
from overstrength.access import LAB_STAFF, Actor, Role
from overstrength.ledger.imports.attachments import AttachedFile, attached_to
from overstrength.ledger.imports.files import original
from overstrength.ledger.samples.merges import merged_with
from overstrength.store.database import Database
from overstrength.store.tables import (
    AttachmentRow,
    BenchSheet,
    Import,
    PlannedSample,
    ResultRow,
    SampleRow,
    StoredFile,
)
from overstrength.store.tables.base import table_of

_OF_THE_LAB = ("", table_of(PlannedSample).name, table_of(BenchSheet).name)
"""The records whose files a technician may have. Those of imports and samples name none."""


def import_attachments(db: Database, actor: Actor, import_id: int) -> list[AttachedFile]:
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        return attached_to(snapshot, import_ids=[snapshot.get(Import, import_id, "import").id])


def sample_attachments(db: Database, actor: Actor, sample_id: int) -> list[AttachedFile]:
    """Its own, those of the samples merged with it, and those of the imports of their results."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        sample = snapshot.get(SampleRow, sample_id, "sample")
        sample_ids = merged_with(snapshot, [sample.id]) | {sample.id}
        imports = select(col(ResultRow.batch_id)).where(col(ResultRow.sample_id).in_(sample_ids))
        import_ids = set(snapshot.session.scalars(imports))
        return attached_to(snapshot, import_ids=import_ids, sample_ids=sample_ids)


def attached_file(db: Database, actor: Actor, attachment_id: int) -> Upload:
    with db.snapshot(actor, *LAB_STAFF, Role.CUSTOMER) as snapshot:
        attachment = snapshot.get(AttachmentRow, attachment_id, "file")
        if attachment.record not in _OF_THE_LAB:
            actor.require(Role.OFFICER, Role.CUSTOMER)
        return original(snapshot.session.get_one(StoredFile, attachment.file_id))

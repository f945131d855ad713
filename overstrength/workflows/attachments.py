"""Keeping a file, such as a scanned certificate, with an import or a sample. It is never read."""

from collections.abc import Sequence

from lab import InputError, Upload
from overstrength.access import LAB_STAFF, Actor
from overstrength.ledger.attachments import refuse_unfit
from overstrength.ledger.imports.attachments import attach
from overstrength.store.database import Database
from overstrength.store.tables import Import, SampleRow

_OF_A_REPORT = "belongs to a self-monitoring report, which keeps the files that came with it"
_OF_A_REVIEW = "belongs to a customer's review; add the file to the review"


def attach_to_import(
    db: Database, actor: Actor, import_id: int, uploads: Sequence[Upload], note: str = ""
) -> list[str]:
    """Returns the names of the files that were not attached to it already."""
    with db.work(actor, *LAB_STAFF) as work:
        record = work.get(Import, import_id, "import")
        if record.kind == "review":
            raise InputError(f"import {import_id} {_OF_A_REVIEW}")
        if record.kind == "report":
            raise InputError(f"import {import_id} {_OF_A_REPORT}")
        return attach(work, _checked(uploads), import_id=record.id, note=note.strip())


def attach_to_sample(
    db: Database, actor: Actor, sample_id: int, uploads: Sequence[Upload], note: str = ""
) -> list[str]:
    """Returns the names of the files that were not attached to it already."""
    with db.work(actor, *LAB_STAFF) as work:
        sample = work.get(SampleRow, sample_id, "sample")
        if sample.review_id:
            raise InputError(f"sample {sample_id} {_OF_A_REVIEW}")
        if sample.reported_by:
            raise InputError(f"sample {sample_id} {_OF_A_REPORT}")
        return attach(work, _checked(uploads), sample_id=sample.id, note=note.strip())


def _checked(uploads: Sequence[Upload]) -> Sequence[Upload]:
    if not uploads:
        raise InputError("there is no file to attach")
    for upload in uploads:
        refuse_unfit(upload)
    return uploads

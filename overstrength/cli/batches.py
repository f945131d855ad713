"""Getting a batch out, so that it is recorded if and only if it was written.

It loads the rules, so commands import it only when they run.
"""

import json
import os
import stat
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from lab import InputError, Problem
from overstrength.access import Actor
from overstrength.cli.options import save
from overstrength.cli.output import Format, say, show_json, show_table, warn
from overstrength.ledger.postings.batches import Batch
from overstrength.ledger.postings.codes import uncoded_warning
from overstrength.ledger.postings.files import (
    batch_records,
    batch_text,
    batch_workbook,
    by_hand_batch,
    cells_of,
)
from overstrength.spreadsheets import cell_text
from overstrength.store.database import Database
from overstrength.whole_files import is_stream, whole_file
from overstrength.workflows.postings import post_batch

_MOST_ROWS_IN_A_TABLE = 500
_NOT_WRITTEN = (".xls", ".ods", ".pdf")


@dataclass(frozen=True)
class Destination:
    """A file, a pipe or a device; or with no `path`, standard output."""

    form: Format
    path: Path | None
    force: bool

    def send(self, batch: Batch) -> None:
        if self.path:
            save(self.content(batch), self.path, force=self.force)
        else:
            show_batch(batch, self.form, is_recorded=not batch.is_empty)
            sys.stdout.flush()

    def content(self, batch: Batch) -> bytes:
        """By the file's ending. A billing system may want its text called .txt or .dat."""
        ending = self.path.suffix.lower() if self.path else ""
        if ending in _NOT_WRITTEN:
            raise InputError(Problem(str(self.path), "should end in .csv, .txt, .xlsx or .json"))
        if ending == ".xlsx":
            return batch_workbook(batch)
        if ending == ".json" or (self.form is Format.JSON and ending != ".csv"):
            document = _document(batch, is_recorded=not batch.is_empty)
            return json.dumps(document, default=cell_text).encode()
        return batch_text(batch).encode()


def posted_to(
    destination: Destination, db: Database, actor: Actor, *, from_the_start: bool
) -> Batch:
    if destination.path and not is_stream(destination.path):
        return _posted_to_a_file(destination, db, actor, from_the_start=from_the_start)
    if sys.stdout is None:
        raise InputError("standard output is closed, so nothing was posted")
    sent: list[Batch] = []
    size_before = None if destination.path else _size_of_redirected_output()

    def send(batch: Batch) -> None:
        sent.append(batch)
        destination.send(batch)

    try:
        return post_batch(db, actor, send, from_the_start=from_the_start)
    except BaseException:
        if sent and size_before is not None:
            _cut_output_back(size_before)
        if sent:  # What has gone down a pipe cannot be taken back.
            warn("Nothing was recorded as posted. Discard any output, and post again.")
        raise


def _size_of_redirected_output() -> int | None:
    """Of the file, as in `post > batch.csv`. None for a terminal or a pipe."""
    try:
        status = os.fstat(sys.stdout.fileno())
    except OSError:
        return None
    return status.st_size if stat.S_ISREG(status.st_mode) else None


def _cut_output_back(size: int) -> None:
    """So that a batch which was not recorded leaves no file that looks posted."""
    descriptor = sys.stdout.fileno()
    with suppress(OSError):
        os.ftruncate(descriptor, size)
        os.lseek(descriptor, size, os.SEEK_SET)
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)  # For what is still in the buffer.


def _posted_to_a_file(
    destination: Destination, db: Database, actor: Actor, *, from_the_start: bool
) -> Batch:
    """The draft is on the disk before the batch is recorded, and gets its name only after."""
    assert destination.path is not None
    batch = None
    try:
        with whole_file(destination.path, force=destination.force) as draft:

            def write(batch: Batch) -> None:
                with draft.open("wb") as file:
                    file.write(destination.content(batch))
                    file.flush()
                    os.fsync(file.fileno())

            batch = post_batch(db, actor, write, from_the_start=from_the_start)
    except BaseException:
        if batch and not batch.is_empty:
            warn(f"Batch {batch.number} is recorded; `post --again {batch.number}` writes it.")
        raise
    warn(f"Wrote {destination.path}")
    return batch


def show_batch(batch: Batch, form: Format, *, is_recorded: bool) -> None:
    if form is Format.JSON:
        show_json(_document(batch, is_recorded=is_recorded))
    elif form is Format.CSV:
        sys.stdout.write(batch_text(batch))
    elif batch.rows:
        shown = batch.rows[:_MOST_ROWS_IN_A_TABLE]
        show_table(batch.layout.header, (cells_of(batch, row) for row in shown), right=("amount",))
        if more := len(batch.rows) - len(shown):
            again = f"--again {batch.number}" if is_recorded else "--preview"
            say(f"... and {more:,} more rows. `post {again} --format csv` gives them all.")


def _document(batch: Batch, *, is_recorded: bool) -> dict[str, object]:
    return {
        "billing": batch_records(batch),
        "batch": batch.number if is_recorded else None,
        "count": len(batch.rows),
        "totals": batch.totals,
        "by_hand": batch_records(by_hand_batch(batch)),
        "notes": batch.notes,
    }


def tell_of(batch: Batch, news: str) -> None:
    """On standard error, so that standard output holds only the batch."""
    for text in filter(None, (news, *batch.notes, uncoded_warning(batch))):
        warn(text)
    if batch.by_hand:
        warn(f"Once it is posted, `post --again {batch.number} --by-hand` lists what to enter.")

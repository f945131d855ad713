"""What a database of the first format leaves unsaid about its samples and repeated results.

That format changed a sample's row in place, and noted only that one import repeated some part of
another. The audit trail and the stored files have the rest.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from sqlalchemy import select
from sqlmodel import col

import lab
from lab import InputError, ReadOptions, Result
from overstrength.ledger.imports.files import original
from overstrength.ledger.results.loading import load
from overstrength.ledger.samples.details import (
    REVISABLE,
    Details,
    DetailStep,
    details_in,
    given,
    typed,
)
from overstrength.store.tables import (
    Amendment,
    AuditEntry,
    Import,
    RepeatedResult,
    Repetition,
    Replacement,
    ResultRow,
    SampleRow,
    StoredFile,
)
from overstrength.store.work import Snapshot, Work


class EarlierChange(NamedTuple):
    before: Details
    step: DetailStep | None
    """None where a withdrawal made it."""


def earlier_changes(snapshot: Snapshot) -> Mapping[int, list[EarlierChange]]:
    """By sample, in order. They matter only until the sample's history is stored."""
    # Speed: this is asked for each sample, and looking through the trail takes 2 ms or more.
    if "earlier changes" not in snapshot.cache:
        changes: dict[int, list[EarlierChange]] = defaultdict(list)
        for sample_id, change in (*_in_the_trail(snapshot), *_awaiting_approval(snapshot)):
            changes[sample_id].append(change)
        snapshot.cache["earlier changes"] = dict(changes)
    found: Mapping[int, list[EarlierChange]] = snapshot.cache["earlier changes"]
    return found


def earlier_steps(snapshot: Snapshot, row: SampleRow) -> list[DetailStep]:
    """The history of a sample that was changed in place. Empty if it never was."""
    if not (changes := earlier_changes(snapshot).get(row.id)):
        return []
    first = details_in(row)
    for change in reversed(changes):
        first |= change.before
    return [DetailStep("first", None, given(first)), *(c.step for c in changes if c.step)]


def _in_the_trail(snapshot: Snapshot) -> Iterator[tuple[int, EarlierChange]]:
    seals = col(AuditEntry.seals)
    query = select(seals).where(
        seals.contains('"table":"sample","changed"'), ~seals.contains('"table":"sampledetail"')
    )
    for text in snapshot.session.scalars(query.order_by(col(AuditEntry.id))):
        transaction = json.loads(text)
        record = next((seal for seal in transaction if seal["table"] == "batch"), None)
        for seal in transaction:
            if seal["table"] == "sample" and "changed" in seal:
                step = _step(record, typed(seal["after"]))
                yield seal["changed"], EarlierChange(typed(seal["before"]), step)


def _step(record: Mapping[str, Any] | None, details: Details) -> DetailStep | None:
    """The transaction's seal on an import tells an import from an approval or a withdrawal."""
    if record is None:
        return DetailStep("correction", None, details)
    if "added" in record:
        return DetailStep("change", record["added"][0], details)
    if record["after"].get("state") == "active":
        return DetailStep("change", record["changed"], details)
    return None


def _awaiting_approval(snapshot: Snapshot) -> Iterator[tuple[int, EarlierChange]]:
    pending = select(Amendment).join(Import).where(col(Import.state) == "pending")
    for row in snapshot.rows(pending.order_by(col(Amendment.id))):
        details = given(typed({name: getattr(row, name) for name in REVISABLE}))
        yield row.sample_id, EarlierChange({}, DetailStep("change", row.batch_id, details))


def note_what_was_repeated(work: Work, record: Import) -> list[Import]:
    """Find in later imports' files which of an import's results they hold too.

    Returns the imports whose files cannot be read without the answers that they were given then.
    """
    later = select(col(Repetition.batch_id)).where(col(Repetition.earlier_id) == record.id)
    unread = []
    for other in work.all(Import, col(Import.id).in_(later), col(Import.state) != "withdrawn"):
        readings = _readings(work, other)
        if not any(_note_repeats(work, record, other, results) for results in readings):
            unread.append(other)
    return unread


def _readings(snapshot: Snapshot, record: Import) -> Iterator[Sequence[Result]]:
    uploads = list(map(original, snapshot.all(StoredFile, col(StoredFile.batch_id) == record.id)))
    for options in (ReadOptions(), ReadOptions(dates="dmy"), ReadOptions(dates="mdy")):
        with suppress(InputError):
            yield lab.read(*uploads, options=options).results if uploads else ()


def _note_repeats(work: Work, record: Import, later: Import, results: Sequence[Result]) -> bool:
    in_the_files = set(map(_as_reported, results))
    its_samples = select(col(ResultRow.sample_id)).where(col(ResultRow.batch_id) == record.id)
    stored = load(work, col(SampleRow.id).in_(its_samples.correlate(None)))
    own = range(record.first_result_id, record.first_result_id + record.results)
    rows = list(zip(stored.ids, stored.entered_under, stored.results, strict=True))
    replaced = select(col(Replacement.result_id)).where(col(Replacement.batch_id) == later.id)
    revised = set(work.session.scalars(replaced))
    repeated = {
        result_id: (sample_id, result.analyte)
        for result_id, sample_id, result in rows
        if result_id in own and result_id not in revised and _as_reported(result) in in_the_files
    }
    analyses = set(repeated.values())
    older = [n for n, sample_id, r in rows if n < own.start and (sample_id, r.analyte) in analyses]
    work.add_all(RepeatedResult, [{"batch_id": later.id, "result_id": n} for n in repeated])
    work.add_all(Replacement, [{"batch_id": later.id, "result_id": n} for n in older])
    return bool(repeated)


def _as_reported(result: Result) -> tuple[object, ...]:
    sample = result.sample
    bottle = (sample.site.casefold(), sample.id, sample.date)
    return (*bottle, result.analyte, result.qualifier, result.value)

"""What is measured on the spot, such as pH.

A reading is of one moment, whatever the bottle holds. So it is stored under a grab of its own,
PS26-0042-F, which grab limits apply to, and which a lab's later pH does not revise.
"""

from collections.abc import Mapping, Sequence
from datetime import datetime

from sqlmodel import col

import lab
from lab import Kind, Reading, Result, Sample
from overstrength.ledger.imports.entering import enter_results, withdraw_or_ask
from overstrength.ledger.imports.report import ImportReport
from overstrength.ledger.imports.states import samples_in
from overstrength.ledger.imports.withdrawals import requests_to_withdraw
from overstrength.ledger.planned_samples.links import link
from overstrength.ledger.planned_samples.records import TrackedSample
from overstrength.ledger.results.loading import PENDING, load
from overstrength.ledger.samples.histories import histories_of
from overstrength.store.tables import Import, PlannedLink, SampleRow
from overstrength.store.work import Snapshot, Work

TypedReadings = Mapping[str, tuple[str, str]]
"""By analyte, the text that was typed and its unit. Blank text is no reading."""


def field_results(
    planned: TrackedSample, at: datetime, sampler: str, typed: TypedReadings
) -> list[Result]:
    sample = Sample(
        planned.site, f"{planned.number}-F", at.date(), Kind.GRAB, end=at, collector=sampler
    )
    entered = (lab.enter(sample, analyte, *reading) for analyte, reading in typed.items())
    return [each._replace(analysed=at).with_analyst(sampler) for each in entered if each]


def stored_field_results(snapshot: Snapshot, planned_id: int) -> list[Result]:
    """The latest of each analyte that stands or awaits approval."""
    loaded = load(snapshot, col(SampleRow.id).in_(_field_samples(snapshot, planned_id)))
    in_order = [result for _, result in sorted(zip(loaded.ids, loaded.results, strict=True))]
    return list(
        {each.analyte: each for each in in_order if each.withheld in ("", PENDING)}.values()
    )


def store_field_results(
    work: Work, planned: TrackedSample, results: Sequence[Result], reason: str
) -> ImportReport | None:
    """They take the place of any earlier ones. None if there is nothing to enter.

    The earlier entry is withdrawn last, so that an exceedance which both share stays open.
    """
    if _essence(results) == _essence(stored_field_results(work, planned.id)):
        return None
    earlier, report = _entries(work, planned.id), None
    if results:
        title = f"Field readings of sample {planned.number} at {planned.site}"
        report = enter_results(work, "entry", title, Reading(tuple(results)), supersede=True)
        record = work.get(Import, report.import_id or 0, "import")
        sample_ids = work.session.scalars(samples_in(record))
        link(work, dict.fromkeys(sample_ids, planned.id), in_field=True)
    for entry in earlier:
        if withdraw_or_ask(work, entry, reason).pending:
            work.notices.append(
                "The earlier readings stand until someone approves withdrawing them."
            )
    return report


def _essence(results: Sequence[Result]) -> set[tuple[object, ...]]:
    return {(r.analyte, r.qualifier, r.value, r.sample.end, r.sample.collector) for r in results}


def _field_samples(snapshot: Snapshot, planned_id: int) -> list[int]:
    its_own = col(PlannedLink.planned_id) == planned_id, col(PlannedLink.in_field)
    return [each.sample_id for each in snapshot.all(PlannedLink, *its_own)]


def _entries(snapshot: Snapshot, planned_id: int) -> list[Import]:
    """Those that hold its readings, and are not on their way out already."""
    histories = histories_of(snapshot, _field_samples(snapshot, planned_id)).values()
    holders = {import_id for history in histories for import_id in history.holders}
    holders -= {request.withdraws_id for request in requests_to_withdraw(snapshot, holders)}
    standing = col(Import.kind) == "entry", col(Import.state) != "withdrawn"
    return list(snapshot.all(Import, col(Import.id).in_(holders), *standing))

"""What follows from recording a collection."""

from collections.abc import Iterator
from decimal import Decimal

from sqlalchemy import func
from sqlmodel import col

from lab import Result, Sample, analyte_name
from lab.custody import FIELD_TESTS
from overstrength.ledger.accounts.lookup import site_named
from overstrength.ledger.planned_samples.records import (
    TrackedSample,
)
from overstrength.ledger.planned_samples.states import LAB_RESULTS
from overstrength.ledger.results.reach import Reach, reaches
from overstrength.ledger.samples.corrections import correct_details
from overstrength.ledger.samples.details import (
    WORDS,
    Details,
    details_in,
    differing,
)
from overstrength.store.tables import PlannedLink, SampleRow
from overstrength.store.work import Work


def carry_to_results(work: Work, planned: TrackedSample, changes: Details, reason: str) -> None:
    """Results that are in already took their details from the plan, and so follow it."""
    if not planned.stored:
        return
    renamed = {("collector" if name == "sampler" else name): v for name, v in changes.items()}
    values = {name: value for name, value in renamed.items() if name in WORDS}
    bottles = LAB_RESULTS.with_only_columns(func.coalesce(SampleRow.merged_into, SampleRow.id))
    bottles = bottles.where(col(PlannedLink.planned_id) == planned.id)
    for sample_id in sorted(set(work.session.scalars(bottles))):
        sample = work.get(SampleRow, sample_id, "sample")
        altered = differing(details_in(sample), values)
        if altered and sample.kind == planned.stored.kind:
            waits = correct_details(work, sample, values, reason).state == "pending"
            work.notices.append(
                f"Its stored results take the new {', '.join(map(WORDS.__getitem__, altered))}"
                + (", once someone else has approved that." if waits else ".")
            )


def cautions_about(
    work: Work, as_planned: TrackedSample, collected: TrackedSample
) -> Iterator[str]:
    """What can still be put right on the spot, or made up for with another sample."""
    for test in collected.missing:
        if test in FIELD_TESTS and test not in collected.awaiting_approval:
            yield f"{analyte_name(test)} was asked for, and has no reading."
    taken = collected.sample
    faultless = taken._replace(kind=as_planned.kind, start=None, end=None, flow=Decimal(1))

    def reach_as(sample: Sample) -> list[Reach]:
        to_come = (Result(sample, test, None) for test in collected.tests)
        return reaches(work, to_come, {taken.site: site_named(work, taken.site).id})

    pairs = zip(reach_as(faultless), reach_as(taken), strict=True)
    for why in {actual.why_not for hoped, actual in pairs if hoped.billed and not actual.billed}:
        yield f"As it is recorded, its results will not enter a bill: {why}."

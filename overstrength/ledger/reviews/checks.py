"""The automatic check of a request for a review against what the bylaw asks it to bring."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from lab import Kind, Sample
from lab.common.periods import Period
from overstrength.ledger.days import includes
from overstrength.store.tables import IssuedBill, StoredFile
from overstrength.store.work import local
from surcharge import Tariff
from surcharge.averaging import Averaging


class Check(NamedTuple):
    requirement: str
    met: bool
    detail: str


def checks(
    tariff: Tariff,
    submitted: date,
    bills: Sequence[IssuedBill],
    samples: Sequence[Sample],
    documents: Sequence[StoredFile],
) -> Iterator[Check]:
    """One check for each thing that the tariff requires. They inform the officer, who decides."""
    rule = tariff.review
    if rule.deadline_days:
        yield _in_time(rule.deadline_days, submitted, bills)
    if "period" in rule.needs:
        yield _from_the_period(tariff.averaging, bills, samples)
    if "monitoring_point" in rule.needs:
        yield _from_the_site(samples, documents)
    if "composites" in rule.needs:
        yield _composites(tariff.averaging, samples)
    if "qc_data" in rule.needs:
        yield _quality_data(documents)


def _in_time(days: int, submitted: date, bills: Sequence[IssuedBill]) -> Check:
    first_issued = min(local(bill.issued_at).date() for bill in bills)
    last_day = first_issued + timedelta(days=days)
    detail = f"Requested on {submitted}; the last day was {last_day}."
    return Check(f"Made within {days} days of the bill", submitted <= last_day, detail)


def _from_the_period(
    rule: Averaging, bills: Sequence[IssuedBill], samples: Sequence[Sample]
) -> Check:
    windows = [rule.window(Period(bill.starts, bill.ends)) for bill in bills]
    days = Period(min(windows).start, max(window.end for window in windows))
    requirement = f"Samples are from the time that the surcharge covers ({days.words})"
    outside = [sample for sample in samples if not includes(windows, sample.date)]
    return _of_samples(requirement, samples, outside)


def _from_the_site(samples: Sequence[Sample], documents: Sequence[StoredFile]) -> Check:
    """Results from elsewhere were not stored, and their file carries a note that says so."""
    requirement = "Samples are from the account's monitoring point"
    if notes := [document.note for document in documents if document.note]:
        return Check(requirement, met=False, detail=" ".join(notes))
    return _of_samples(requirement, samples, failing=[])


def _composites(rule: Averaging, samples: Sequence[Sample]) -> Check:
    requirement = f"Samples are composites of {rule.longest_composite_hours} hours or less"
    others = [s for s in samples if s.kind != Kind.COMPOSITE or rule.too_long(s)]
    return _of_samples(requirement, samples, others)


def _quality_data(documents: Sequence[StoredFile]) -> Check:
    requirement = "Data on the accuracy and precision of the analyses"
    if names := [document.name for document in documents if document.purpose == "quality"]:
        return Check(requirement, met=True, detail=f"Attached: {', '.join(names)}.")
    return Check(requirement, met=False, detail="No such document is attached.")


def _of_samples(requirement: str, samples: Sequence[Sample], failing: Sequence[Sample]) -> Check:
    if not samples:
        return Check(requirement, False, "The customer has supplied no results.")
    if failing:
        return Check(
            requirement, False, f"Not met by {', '.join(f'{s.id} ({s.date})' for s in failing)}."
        )
    return Check(requirement, True, f"Met by every sample supplied ({len(samples)}).")

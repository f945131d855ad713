"""The automatic check of a request for a review against what the bylaw asks it to bring."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from lab import Sample
from lab.common.periods import Period
from overstrength.store.tables import IssuedBill, StoredFile
from overstrength.store.work import local
from surcharge import Tariff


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
        last_day = min(local(bill.issued_at).date() for bill in bills) + timedelta(
            rule.deadline_days
        )
        detail = f"Requested on {submitted}; the last day was {last_day}."
        yield Check(
            f"Made within {rule.deadline_days} days of the bill", submitted <= last_day, detail
        )
    if "period" in rule.needs:
        windows = [tariff.averaging.window(Period(bill.starts, bill.ends)) for bill in bills]
        days = Period(min(w.start for w in windows), max(w.end for w in windows))
        outside = [s for s in samples if not any(s.date in window for window in windows)]
        yield _of_samples(
            f"Samples are from the time that the surcharge covers ({days.words})", samples, outside
        )
    if "monitoring_point" in rule.needs:
        elsewhere = " ".join(document.note for document in documents if document.note)
        requirement = "Samples are from the account's monitoring point"
        yield (
            Check(requirement, False, elsewhere)
            if elsewhere
            else _of_samples(requirement, samples, [])
        )
    if "composites" in rule.needs:
        hours = tariff.averaging.longest_composite_hours
        others = [s for s in samples if s.kind != "composite" or tariff.averaging.too_long(s)]
        yield _of_samples(f"Samples are composites of {hours} hours or less", samples, others)
    if "qc_data" in rule.needs:
        names = ", ".join(document.name for document in documents if document.purpose == "quality")
        detail = f"Attached: {names}." if names else "No such document is attached."
        yield Check("Data on the accuracy and precision of the analyses", bool(names), detail)


def _of_samples(requirement: str, samples: Sequence[Sample], failing: Sequence[Sample]) -> Check:
    if not samples:
        return Check(requirement, False, "The customer has supplied no results.")
    if failing:
        return Check(
            requirement, False, f"Not met by {', '.join(f'{s.id} ({s.date})' for s in failing)}."
        )
    return Check(requirement, True, f"Met by every sample supplied ({len(samples)}).")

"""The results behind an exceedance. An average's are not stored, so the check is run again."""

from collections.abc import Iterator
from datetime import timedelta
from fractions import Fraction

from sqlalchemy import ColumnElement, and_
from sqlmodel import col

from lab import ANALYTES, analyte_name
from lab.analytes import groups_of
from limits import Basis, Finding
from limits.flows import Flows
from overstrength.finding_words import Averaged
from overstrength.ledger.exceedances.checking import checks_at
from overstrength.ledger.results.loading import load_checked
from overstrength.ledger.results.remarks import remarks_of
from overstrength.ledger.samples.merges import one_bottle
from overstrength.store.tables import Exceedance, SampleRow
from overstrength.store.work import Snapshot

_LONGEST_SPAN = timedelta(days=31)


def averaged_in(snapshot: Snapshot, record: Exceedance, site: str) -> list[Averaged]:
    """Oldest first. A single sample's finding has none, and nor has one that is cleared."""
    if record.basis == Basis.SAMPLE:
        return []
    in_its_span = col(SampleRow.day).between(record.day - _LONGEST_SPAN, record.day)
    loaded = load_checked(snapshot, [record.site_id], in_its_span)
    recorded = record.limit_set, record.analyte, record.basis, record.day
    for limit_set, compliance in checks_at(snapshot, {record.site_id: site}, loaded.by_site()):
        for finding in compliance.findings:
            if (limit_set.name, finding.analyte, finding.basis, finding.date) == recorded:
                flows = Flows(loaded.results, limit_set.constant)
                return list(_averaged(finding, flows, limit_set.constant))
    return []


def _averaged(finding: Finding, flows: Flows, constant: Fraction) -> Iterator[Averaged]:
    for result in sorted(finding.results, key=lambda result: result.sample.date):
        factor = flows.load_factor(result.sample) if finding.basis.is_load else None
        if factor is None:
            yield Averaged(result)
        else:
            load = None if result.value is None else Fraction(result.value) * factor
            yield Averaged(result, factor / constant, load)


def remarks_behind(snapshot: Snapshot, record: Exceedance) -> list[str]:
    """What the lab says of the results, such as `BOD of sample 21: Seed was low`."""
    loaded = load_checked(snapshot, [record.site_id], sampled_for(snapshot, record))
    remarks = remarks_of(snapshot, loaded.ids)
    return [
        f"{analyte_name(result.analyte)} of sample {result.sample.id}: {remarks[result_id]}"
        for result_id, result in zip(loaded.ids, loaded.results, strict=True)
        if result_id in remarks and may_add_to(result.analyte, record.analyte)
    ]


def sampled_for(snapshot: Snapshot, record: Exceedance) -> ColumnElement[bool]:
    """The bottle of a finding, or the site's samples on the days of an average or a load."""
    basis = Basis(record.basis)
    if basis is Basis.SAMPLE and record.sample_id:
        sample = snapshot.get(SampleRow, record.sample_id, "sample")
        return col(SampleRow.id).in_(one_bottle(snapshot, sample))
    month_before = (record.day - timedelta(days=back) for back in range(31))
    days = [day for day in month_before if basis.last_day(day) == record.day]
    return and_(col(SampleRow.site_id) == record.site_id, col(SampleRow.day).in_(days))


def may_add_to(analyte: str, exceeded: str) -> bool:
    """Anything may be a member of a sum that a limit set defines for itself."""
    return exceeded not in ANALYTES or exceeded in (analyte, *groups_of(analyte))

"""The results behind an average or a load. They are not stored, so the check is run again."""

from collections.abc import Iterator
from datetime import timedelta
from fractions import Fraction

from sqlmodel import col

from limits import Basis, Finding
from limits.flows import Flows
from overstrength.finding_words import Averaged
from overstrength.ledger.exceedances.checking import checks_at
from overstrength.ledger.results.loading import load_at
from overstrength.store.tables import Exceedance, SampleRow
from overstrength.store.work import Snapshot

_LONGEST_SPAN = timedelta(days=31)


def averaged_in(snapshot: Snapshot, record: Exceedance, site: str) -> list[Averaged]:
    """Oldest first. A single sample's finding has none, and nor has one that is cleared."""
    if record.basis == Basis.SAMPLE:
        return []
    in_its_span = col(SampleRow.day).between(record.day - _LONGEST_SPAN, record.day)
    loaded = load_at(snapshot, [record.site_id], in_its_span)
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

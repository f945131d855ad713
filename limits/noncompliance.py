"""Significant non-compliance, as the US pretreatment rules define it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Literal

from lab import ANALYTES, analyte_name
from lab.common.periods import DAY, Period, add_months
from limits.findings import Basis, Finding, Status
from limits.limit_set import NonComplianceTests


@dataclass(frozen=True)
class NonCompliance:
    """A site's record for one analyte that fails the chronic or the technical review test."""

    site: str
    analyte: str
    basis: Basis
    period: Period
    test: Literal["chronic", "technical review"]
    failed: int
    measured: int
    section: str

    def __str__(self) -> str:
        return (
            f"{self.site}, {analyte_name(self.analyte)}, {self.period.words}: significant "
            f"non-compliance ({self.test}) in {self.failed} of {self.measured} {self.basis}s "
            f"({self.section})"
        )


def significant_noncompliance(
    judged: Iterable[Finding], tests: NonComplianceTests
) -> Iterator[NonCompliance]:
    """Apply both tests to the months that end with each calendar quarter that has results."""
    records: dict[tuple[str, str, Basis], list[Finding]] = defaultdict(list)
    for finding in judged:
        records[finding.site, finding.analyte, finding.basis].append(finding)
    for record in records.values():
        for end in sorted({_quarter_end(finding.date) for finding in record}):
            period = Period.months_to(end, tests.months)
            if window := [finding for finding in record if finding.date in period]:
                yield from _failures(window, period, tests)


def _quarter_end(day: date) -> date:
    """June 30, for any day from April 1 to June 30."""
    months_left = 3 - (day.month - 1) % 3
    return add_months(day.replace(day=1), months_left) - DAY


def _failures(
    window: Sequence[Finding], period: Period, tests: NonComplianceTests
) -> Iterator[NonCompliance]:
    first, measured = window[0], len(window)
    failure = partial(
        NonCompliance,
        site=first.site,
        analyte=first.analyte,
        basis=first.basis,
        period=period,
        measured=measured,
        section=tests.section,
    )
    exceeding = [finding for finding in window if finding.status is Status.EXCEEDS]
    if exceeding and len(exceeding) >= tests.chronic * measured:
        yield failure(test="chronic", failed=len(exceeding))
    if first.analyte in tests.exempt:
        return
    # A part, such as mineral oil, takes the factor of its total unless it has its own.
    of_the_total = tests.factors.get(ANALYTES[first.analyte].part_of, tests.factor)
    factor = tests.factors.get(first.analyte, of_the_total)
    far_above = [f for f in exceeding if f.bound == "max" and f.value >= factor * f.limit]
    if far_above and len(far_above) >= tests.technical_review * measured:
        yield failure(test="technical review", failed=len(far_above))

"""Significant non-compliance, as the US pretreatment rules define it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Literal

from lab import analyte_name
from lab.common.periods import DAY, Period, add_months
from limits.bottles import bottle_of
from limits.findings import Finding, Status
from limits.kinds import Basis
from limits.limit_set import NonComplianceTests
from limits.parts import total_of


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
    name: str = ""
    """What people call the analyte or the sum."""

    def __str__(self) -> str:
        return (
            f"{self.site}, {self.name or analyte_name(self.analyte)}, {self.period.words}: "
            f"significant non-compliance ({self.test}) in {self.failed} of {self.measured} "
            f"{self.basis}s ({self.section})"
        )


def significant_noncompliance(
    judged: Iterable[Finding], tests: NonComplianceTests, today: date | None
) -> Iterator[NonCompliance]:
    """Apply both tests to the months that end with each calendar quarter that is over."""
    records: dict[tuple[str, str, Basis], list[Finding]] = defaultdict(list)
    for finding in judged:
        records[finding.site, finding.analyte, finding.basis].append(finding)
    for record in records.values():
        exceeded = {finding.date for finding in record if finding.status is Status.EXCEEDS}
        measurements = _one_for_each_bottle(record) if exceeded else []
        for period in sorted({p for day in exceeded for p in _periods_with(day, tests.months)}):
            if today is None or period.end < today:
                window = [finding for finding in measurements if finding.date in period]
                yield from _failures(window, period, tests)


def significantly_late(due: date, met: date | None, allowed: int, today: date) -> Period | None:
    """The days on which a report or a milestone was more than `allowed` days late, if any.

    What was due on January 15 is 45 days late on March 1, and more than that on March 2:

    >>> print(significantly_late(date(2025, 1, 15), None, 45, today=date(2025, 3, 10)))
    2025-03-02..2025-03-10
    """
    first, last = due + (allowed + 1) * DAY, min(met or today, today)
    return Period(first, last) if first <= last else None


def _one_for_each_bottle(record: Sequence[Finding]) -> Sequence[Finding]:
    """Of repeat analyses, the worst stands for the bottle, as it does among the exceedances."""
    if record[0].basis is not Basis.SAMPLE:
        return record
    best_first = sorted(record, key=lambda each: (each.status is Status.EXCEEDS, each.severity))
    return list({bottle_of(each.results[0].sample): each for each in best_first}.values())


def _periods_with(day: date, months: int) -> Iterator[Period]:
    """A day in February is in the six months to March 31, and in those to June 30."""
    end = _quarter_end(day)
    while day in (period := Period.months_to(end, months)):
        yield period
        end = _quarter_end(end + DAY)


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
        name=first.name,
    )
    exceeding = [finding for finding in window if finding.status is Status.EXCEEDS]
    if exceeding and len(exceeding) >= tests.chronic * measured:
        yield failure(test="chronic", failed=len(exceeding))
    if first.analyte in tests.exempt:
        return
    # A part, such as mineral oil, takes the factor of its total unless it has its own.
    of_the_total = tests.factors.get(total_of(first.analyte), tests.factor)
    factor = tests.factors.get(first.analyte, of_the_total)
    far_above = [f for f in exceeding if f.bound == "max" and f.value >= factor * f.limit]
    if far_above and len(far_above) >= tests.technical_review * measured:
        yield failure(test="technical review", failed=len(far_above))

"""What a site discharged on the days when it was sampled, and the limits that turn on that."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from lab import Result, Sample
from limits.findings import Finding, Status
from limits.in_force import InForce
from limits.kinds import FLOW, FLOW_UNIT

NO_FLOW = "no flow is given for the day, so a limit on load or flow is not checked"


class Flows:
    """The flows that come with some results."""

    def __init__(self, results: Sequence[Result], constant: Fraction) -> None:
        self._results, self._constant = results, constant

    @cached_property
    def _given(self) -> dict[tuple[str, date], dict[Decimal, Sample]]:
        """For each site and day, each flow with the first sample that gave it."""
        given: dict[tuple[str, date], dict[Decimal, Sample]] = defaultdict(dict)
        for sample in dict.fromkeys(r.sample for r in self._results if not r.withheld):
            if sample.flow is not None:
                given[sample.site, sample.date].setdefault(sample.flow, sample)
        return dict(given)

    def load_factor(self, sample: Sample) -> Fraction | None:
        """What turns mg/L into kg/d: by a sample's own flow, or the only one given that day."""
        flows = [sample.flow]
        if sample.flow is None:
            flows = [*self._given.get((sample.site, sample.date), ())]
        return Fraction(flows[0] or 0) * self._constant if len(flows) == 1 else None

    def as_results(self) -> list[Result]:
        """Each day's flow, in a form that a limit can judge."""
        days = self._given.values()
        return [Result(by, FLOW, flow, unit=FLOW_UNIT) for day in days for flow, by in day.items()]

    def lacking(self, in_force: InForce) -> list[Result]:
        """The results of days on which the flow is limited, and is not given."""
        standing = (result for result in self._results if not result.withheld)
        unknown = (r for r in standing if (r.sample.site, r.sample.date) not in self._given)
        return [r for r in unknown if FLOW in in_force(r.sample.site, r.sample.date).limits]

    def excusing(self, finding: Finding, least_load: Decimal) -> Finding:
        """A sample's finding, under a limit that does not bind a load below some figure."""
        if finding.status is Status.COMPLIES:
            return finding
        if (factor := self.load_factor(finding.results[0].sample)) is None:
            note = "A small enough load is exempt, and no flow is given for the day."
            return finding._replace(
                status=Status.INDETERMINATE, note=f"{finding.note} {note}".strip()
            )
        if Fraction(finding.value) * factor >= least_load:
            return finding
        return finding._replace(
            status=Status.INDETERMINATE if finding.qualifier == ">" else Status.COMPLIES
        )

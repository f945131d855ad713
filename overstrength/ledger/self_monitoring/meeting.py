"""Which reports meet a duty to report. One counts from its sending, unless it is returned."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import takewhile

from sqlmodel import col

from lab.common.periods import Period
from limits.duties import DatedRecord, Frequency, Timetable
from overstrength.ledger.self_monitoring.packing import unpacked_results
from overstrength.store.tables import Duty, Report, Site
from overstrength.store.work import Snapshot

REPEAT_CAUSE = "report"
"""The `cause` of a duty to send repeat results."""


class ReportsSent:
    """The reports that bear on some duties, loaded once for them all."""

    def __init__(self, snapshot: Snapshot, duties: Sequence[Duty]) -> None:
        self._of_account: dict[int | None, list[Report]] = defaultdict(list)
        self._sites: dict[int | None, str] = {}
        if not (duties := [duty for duty in duties if duty.kind == "report"]):
            return
        theirs = col(Report.account_id).in_({duty.account_id for duty in duties})
        for report in snapshot.all(Report, theirs, col(Report.state) != "returned"):
            self._of_account[report.account_id].append(report)
        sites = snapshot.all(Site, col(Site.id).in_({duty.site_id or 0 for duty in duties}))
        self._sites = {site.id: site.name for site in sites}

    def meeting(self, duty: Duty, timetable: Timetable) -> Iterator[DatedRecord]:
        if duty.kind != "report":
            return
        for report in self._of_account[duty.account_id]:
            for day in self._days_met(report, duty, timetable):
                yield DatedRecord(day, report.received_on, report.id)

    def _days_met(self, report: Report, duty: Duty, timetable: Timetable) -> list[date]:
        """A day of each occasion that the report counts towards."""
        if duty.site_id and not report.no_discharge:
            sampled = [
                result.sample.date
                for result in unpacked_results(report.results)
                if result.sample.site == self._sites[duty.site_id]
                and duty.analyte in ("", result.analyte)
            ]
            if not sampled:
                return []
            if duty.cause == REPEAT_CAUSE:
                return [max(sampled)]
        if isinstance(timetable.when, Frequency):
            return list(_spans_met(Period(report.starts, report.ends), timetable.when, timetable))
        return [] if duty.cause == REPEAT_CAUSE else [report.received_on]


def _spans_met(period: Period, frequency: Frequency, timetable: Timetable) -> Iterator[date]:
    """A report must cover the whole of a span, unless the span asks for several."""
    last_day = min(period.end, timetable.ends)
    for span in takewhile(lambda span: span.start <= last_day, frequency.spans(timetable.starts)):
        owed = Period(span.start, min(span.end, timetable.ends))
        covered = owed.overlap(period)
        if covered == owed.days or (covered and frequency.times > 1):
            yield min(owed.end, period.end)

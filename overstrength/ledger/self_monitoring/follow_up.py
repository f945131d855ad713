"""What a report meets, and what falls due after a violation in the customer's own sample."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement
from sqlmodel import col

from lab import Result
from lab.common.periods import DAY, Period
from limits.duties import Occasion
from overstrength.ledger.accounts.lookup import site_named
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.duties.entering import add_duty
from overstrength.ledger.duties.progress import progress_of
from overstrength.ledger.rules import tariff_named
from overstrength.ledger.self_monitoring.drafts import sites_held
from overstrength.ledger.self_monitoring.judging import JudgedResult
from overstrength.ledger.self_monitoring.meeting import REPEAT_CAUSE
from overstrength.ledger.self_monitoring.packing import unpacked_results
from overstrength.store.tables import Duty, Report, Site
from overstrength.store.work import Snapshot, Work


class Resampling(NamedTuple):
    """What is owed after the last violation of one limit at one site."""

    site: str
    name: str
    analyte: str
    """Empty for a sum or a flow, which no one result repeats."""
    after: date
    due_on: date | None
    """None where the limit set asks for no repeat results, or the account has left the site."""
    section: str


def duties_to_report(account_id: int) -> ColumnElement[bool]:
    return (col(Duty.account_id) == account_id) & (col(Duty.kind) == "report")


def met_by(snapshot: Snapshot, report: Report) -> Iterator[tuple[Duty, Occasion]]:
    for progress in progress_of(snapshot, duties_to_report(report.account_id)):
        for occasion in progress.up_to(max(report.ends, report.received_on)):
            if any(record.number == report.id for record in occasion.records):
                yield progress.duty, occasion


def left_due(snapshot: Snapshot, report: Report) -> Iterator[str]:
    """Why a report does not meet a recurring duty for its days, while nothing else does."""
    if report.state == "returned":
        return
    period = Period(report.starts, report.ends)
    for progress in progress_of(snapshot, duties_to_report(report.account_id)):
        for occasion in () if progress.duty.deadline else progress.up_to(report.ends):
            span, counts = occasion.span, any(r.number == report.id for r in occasion.records)
            if occasion.met_on or counts or not span.overlap(period):
                continue
            why = "this one covers only part of that period"
            if span.overlap(period) == span.days and progress.duty.site_id:
                site = snapshot.get(Site, progress.duty.site_id, "site")
                why = f"this one lacks the results asked for from {site.name}"
            yield f"A report for {span.words} is still due by {occasion.due_on}: {why}."


def resamplings(
    snapshot: Snapshot, account_id: int, results: Sequence[JudgedResult], sent_on: date
) -> list[Resampling]:
    """The days run from sending the report, when the customer knew at the latest."""
    timeline = Timeline.of_accounts(snapshot, [account_id])
    owed: dict[tuple[str, str], Resampling] = {}
    for each in sorted(results, key=lambda each: each.result.sample.date):
        sample = each.result.sample
        for finding in each.violations:
            terms = timeline.nearest(account_id, sample.date)
            limit_set = tariff_named(snapshot, terms.tariff).limit_set if terms else None
            programme = limit_set.programme if limit_set else None
            can_sample = sample.site in sites_held(timeline, account_id, Period(sent_on, date.max))
            days = programme.repeat_days if programme and can_sample else None
            owed[sample.site, finding.name] = Resampling(
                site=sample.site,
                name=finding.name,
                analyte=finding.analyte if finding.analyte == each.result.analyte else "",
                after=sample.date,
                due_on=sent_on + timedelta(days=days) if days else None,
                section=programme.section if programme else "",
            )
    reported = [each.result for each in results]
    return [each for each in owed.values() if not _is_repeated(each, reported)]


def not_repeated_since(
    snapshot: Snapshot, report: Report, owed: Sequence[Resampling]
) -> list[Resampling]:
    if not owed:
        return []
    standing = (col(Report.account_id) == report.account_id, col(Report.state) != "returned")
    later = snapshot.all(Report, *standing, col(Report.ends) > report.starts)
    results = [result for each in later for result in unpacked_results(each.results)]
    return [each for each in owed if not _is_repeated(each, results)]


def _is_repeated(owed: Resampling, results: Sequence[Result]) -> bool:
    return any(
        result.sample.site == owed.site
        and result.sample.date > owed.after
        and owed.analyte in ("", result.analyte)
        for result in results
    )


def ask_for_repeats(work: Work, report: Report, owed: Sequence[Resampling]) -> list[Duty]:
    """A violation that is reported twice is followed up once."""
    repeats = (duties_to_report(report.account_id), col(Duty.cause) == REPEAT_CAUSE)
    asked = {
        (d.site_id, d.analyte, d.starts) for d in work.all(Duty, *repeats, ~col(Duty.withdrawn))
    }
    added = []
    for each in owed:
        site_id, starts = site_named(work, each.site).id, each.after + DAY
        if each.due_on and (site_id, each.analyte, starts) not in asked:
            duty = Duty(
                kind="report",
                owed_by="customer",
                account_id=report.account_id,
                site_id=site_id,
                analyte=each.analyte,
                starts=starts,
                deadline=each.due_on,
                reason=f"Repeat results for {each.name}, after report {report.id} ({each.section})",
                cause=REPEAT_CAUSE,
                cause_id=report.id,
            )
            added.append(add_duty(work, duty))
    return added

"""Who was in significant non-compliance, and on what grounds."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from itertools import chain, groupby
from operator import attrgetter
from typing import Any, Literal, NamedTuple

from sqlalchemy import ColumnElement, select, true
from sqlmodel import col

from lab import Result
from lab.common.periods import Period, add_months
from lab.records import StandardResults
from limits import Finding, LimitSet, NonCompliance, check
from limits.duties import Occasion
from limits.noncompliance import significantly_late
from overstrength.ledger.accounts.lookup import ON_RECORD, sites_of
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.days import includes
from overstrength.ledger.duties.progress import progress_of
from overstrength.ledger.results.loading import load_checked
from overstrength.ledger.rules import limit_set_of, tariff_named, tariffs_with_tests
from overstrength.store.tables import AccountRow, Duty, Exceedance, OfficerFinding, SampleRow
from overstrength.store.work import Snapshot, in_chunks


class Ground(NamedTuple):
    """One reason why an account was in significant non-compliance."""

    account_id: int
    kind: Literal["results", "late report", "missed milestone", "officer's finding"]
    days: Period
    words: str
    section: str = ""
    finding_id: int | None = None


class NoncompliantAccount(NamedTuple):
    account: AccountRow
    grounds: tuple[Ground, ...]
    """Oldest first."""


def noncompliant_accounts(
    snapshot: Snapshot, period: Period, account_ids: Collection[int] | None = None
) -> list[NoncompliantAccount]:
    """By name. Results count if their tested months end in the period, and lateness if it
    went on into the period. Without `account_ids`, every account is tested.
    """
    grounds = chain(
        _on_results(snapshot, period, account_ids),
        _on_lateness(snapshot, period, account_ids),
        _on_findings(snapshot, period, account_ids),
    )
    by_account: dict[int, list[Ground]] = defaultdict(list)
    for ground in sorted(grounds, key=lambda ground: (ground.days.end, ground.words)):
        if account_ids is None or ground.account_id in account_ids:
            by_account[ground.account_id].append(ground)
    found = [
        NoncompliantAccount(account, tuple(by_account[account.id]))
        for chunk in in_chunks(by_account)
        for account in snapshot.all(AccountRow, col(AccountRow.id).in_(chunk), ON_RECORD)
    ]
    return sorted(found, key=lambda each: (each.account.name.casefold(), each.account.code))


def lately(today: date) -> Period:
    """The days that decide an account's standing: the last finished quarter, and those since.

    >>> print(lately(date(2025, 8, 20)))
    2025-04-01..2025-08-20
    """
    months_back = (today.month - 1) % 3 + 3
    return Period(add_months(today.replace(day=1), -months_back), today)


def _among(account_id: Any, account_ids: Collection[int] | None) -> ColumnElement[bool]:
    return true() if account_ids is None else col(account_id).in_(account_ids)


def _on_results(
    snapshot: Snapshot, period: Period, account_ids: Collection[int] | None
) -> Iterator[Ground]:
    """Only a site that has exceeded a limit can fail, so no other's results are loaded."""
    if not (tested := tariffs_with_tests(snapshot).values()):
        return
    months = max(each.noncompliance.months for each in tested if each.noncompliance)
    since = add_months(period.start, -months - 1)  # A week's average may begin in the month before.
    query = select(col(Exceedance.site_id)).where(
        col(Exceedance.limit_set).in_({each.name for each in tested}),
        col(Exceedance.state) != "cleared",
        col(Exceedance.day).between(since, period.end),
    )
    if account_ids is not None:
        query = query.where(col(Exceedance.site_id).in_(sites_of(snapshot, account_ids)))
    sampled = col(SampleRow.day).between(since, period.end)
    for chunk in in_chunks(snapshot.session.scalars(query.distinct())):
        timeline = Timeline.of_sites(snapshot, chunk)
        results = load_checked(snapshot, chunk, sampled).by_site()
        for site_id, site in timeline.site_names.items():
            grounds = _at_site(snapshot, timeline, site_id, results.get(site, ()))
            yield from (ground for ground in grounds if ground.days.end in period)


def _at_site(
    snapshot: Snapshot, timeline: Timeline, site_id: int, results: Sequence[Result]
) -> Iterator[Ground]:
    """Each holder is tested on the samples of its own days there."""
    limit_sets: dict[str, LimitSet] = {}
    held: dict[tuple[int, str], list[Period]] = defaultdict(list)
    for stay in timeline.stays(site_id):
        limit_set = tariff_named(snapshot, stay.tariff).limit_set
        if limit_set and limit_set.noncompliance:
            limit_sets[limit_set.name] = limit_set
            held[stay.account_id, limit_set.name].append(stay.days)
    permits = [each.permit for each in timeline.permits(site_id)]
    for (account_id, name), days in held.items():
        own = StandardResults(each for each in results if includes(days, each.sample.date))
        checked = check(own, limit_sets[name], permits, today=snapshot.today)
        by_window = attrgetter("analyte", "basis", "period")
        for _, together in groupby(checked.noncompliance, by_window):
            first, *_ = failures = list(together)
            broken = [
                each
                for each in checked.findings
                if each.analyte == first.analyte and each.date in first.period
            ]
            words = _failure_words(failures, broken)
            if any(len(timeline.holders(site_id, each.date)) > 1 for each in broken):
                words += " More than one business uses that sewer."
            yield Ground(account_id, "results", first.period, words, first.section)


def _failure_words(failures: Sequence[NonCompliance], broken: Sequence[Finding]) -> str:
    """`Zinc at MH-1 was over the limit in 3 of 4 samples (chronic test).`"""
    over = "outside" if any(each.bound == "min" for each in broken) else "over"
    failed = {"chronic": f"{over} the limit", "technical review": "well over the limit"}
    tests = (
        f"{failed[each.test]} in {each.failed} of {each.measured} "
        f"{each.basis}{'' if each.measured == 1 else 's'} ({each.test} test)"
        for each in failures
    )
    return f"{failures[0].name} at {failures[0].site} was {', and '.join(tests)}."


def _on_lateness(
    snapshot: Snapshot, period: Period, account_ids: Collection[int] | None
) -> Iterator[Ground]:
    """Lateness stops counting when the account closes."""
    if not tariffs_with_tests(snapshot):
        return
    owed = (col(Duty.kind).in_(("report", "order")), _among(Duty.account_id, account_ids))
    duties = list(progress_of(snapshot, *owed))
    timeline = Timeline.of_accounts(snapshot, {each.duty.account_id or 0 for each in duties})
    for progress in duties:
        duty, account_id = progress.duty, progress.duty.account_id or 0
        for occasion in progress.up_to(period.end):
            limit_set = limit_set_of(snapshot, timeline, account_id, occasion.due_on)
            if occasion.is_excused or not (limit_set and (tests := limit_set.noncompliance)):
                continue
            allowed = tests.report_days if duty.kind == "report" else tests.milestone_days
            last_open = timeline.open_days(account_id)[-1].end
            until = min(snapshot.today, occasion.last_chance, last_open)
            days = significantly_late(occasion.due_on, occasion.met_on, allowed, until)
            if days and days.overlap(period):
                words = _lateness_words(duty, occasion, allowed)
                if duty.kind == "report":
                    yield Ground(account_id, "late report", days, words, tests.section)
                else:
                    yield Ground(account_id, "missed milestone", days, words, tests.section)


def _lateness_words(duty: Duty, occasion: Occasion, allowed: int) -> str:
    what, done = ("report", "sent") if duty.kind == "report" else ("order's deadline", "met")
    if not duty.deadline:
        what += f" for {occasion.span.words}"
    subject = f"The {what}, due on {occasion.due_on},"
    if occasion.met_on:
        return f"{subject} was {done} {occasion.days_late(occasion.met_on)} days late."
    return f"{subject} was still not {done} more than {allowed} days later."


def _on_findings(
    snapshot: Snapshot, period: Period, account_ids: Collection[int] | None
) -> Iterator[Ground]:
    for finding in snapshot.all(
        OfficerFinding,
        _among(OfficerFinding.account_id, account_ids),
        col(OfficerFinding.day).between(period.start, period.end),
        col(OfficerFinding.withdrawn_because) == "",
    ):
        days = Period(finding.day, finding.day)
        yield Ground(
            finding.account_id, "officer's finding", days, finding.reason, finding_id=finding.id
        )

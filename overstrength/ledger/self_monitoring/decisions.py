"""What accepting a report, or taking it back, does. Each returns that in words for the officer."""

from sqlmodel import col

from lab import InputError
from lab.common.periods import DAY
from overstrength.ledger.accounts.lookup import sites_of
from overstrength.ledger.accounts.timeline import held_by
from overstrength.ledger.duties.entering import duties_caused_by, withdraw_duty
from overstrength.ledger.imports.withdrawals import requests_to_withdraw, withdraw
from overstrength.ledger.results.loading import load_checked
from overstrength.ledger.self_monitoring.effects import effects_noted
from overstrength.ledger.self_monitoring.follow_up import ask_for_repeats, resamplings
from overstrength.ledger.self_monitoring.judging import judged
from overstrength.ledger.self_monitoring.meeting import REPEAT_CAUSE
from overstrength.ledger.self_monitoring.packing import unpacked_results
from overstrength.ledger.self_monitoring.storing import store_results
from overstrength.store.tables import Duty, Import, Report, ReportState, SampleRow, Site
from overstrength.store.work import Snapshot, Work


def accept(work: Work, report: Report) -> list[str]:
    require_state(report, "submitted")
    if not (results := unpacked_results(report.results)):
        return _against_no_discharge(work, report)
    lines = judged(work, report.account_id, results, results)
    for each in lines:
        if not each.reach.account_ids:  # The account's terms have changed since it was sent.
            sample = each.result.sample
            raise InputError(f"the account did not hold {sample.site} on {sample.date}")
    with effects_noted(work, report.account_id) as effects:
        work.change(report, batch_id=store_results(work, report, results).id)
    owed = resamplings(work, report.account_id, lines, report.received_on)
    effects += map(_due_words, ask_for_repeats(work, report, owed))
    return effects


def _against_no_discharge(snapshot: Snapshot, report: Report) -> list[str]:
    sites, day = sites_of(snapshot, [report.account_id]), col(SampleRow.day)
    loaded = load_checked(
        snapshot,
        sites,
        day.between(report.starts, report.ends),
        held_by(snapshot, report.account_id, SampleRow.site_id, SampleRow.day),
    )
    return [
        f"It reports no discharge, but {site} was sampled on {min(days)}."
        for site, results in loaded.by_site().items()
        if (days := [result.sample.date for result in results if not result.withheld])
    ]


def take_back(work: Work, report: Report, reason: str) -> list[str]:
    require_state(report, "accepted")
    if not report.batch_id:
        return []
    with effects_noted(work, report.account_id) as effects:
        effects += withdraw(work, work.get(Import, report.batch_id, "import"), reason)
    for duty in duties_caused_by(work, REPEAT_CAUSE, report.id):
        withdraw_duty(work, duty)
        effects.append(f"{duty.reason}: no longer due.")
        effects += map(_due_words, _asked_again(work, report, duty))
    return effects


def request_to_take_back(snapshot: Snapshot, report: Report) -> Import | None:
    """One that awaits a second officer. Its title is the reason."""
    requests = requests_to_withdraw(snapshot, [report.batch_id]) if report.batch_id else []
    return next(iter(requests), None)


def _asked_again(work: Work, gone: Report, duty: Duty) -> list[Duty]:
    """Repeat results stay due while another accepted report holds a violation that they follow."""
    sampled = duty.starts - DAY
    site = work.get(Site, duty.site_id or 0, "site").name
    others = work.all(
        Report,
        col(Report.account_id) == gone.account_id,
        col(Report.state) == "accepted",
        col(Report.id) != gone.id,
        col(Report.starts) <= sampled,
        col(Report.ends) >= sampled,
    )
    added = []
    for other in sorted(others, key=lambda other: other.received_on):
        results = unpacked_results(other.results)
        lines = judged(work, other.account_id, results, results)
        owed = resamplings(work, other.account_id, lines, other.received_on)
        same = [e for e in owed if (e.site, e.analyte, e.after) == (site, duty.analyte, sampled)]
        added += ask_for_repeats(work, other, same)
    return added


def _due_words(duty: Duty) -> str:
    return f"{duty.reason}: due by {duty.deadline}."


def require_state(report: Report, state: ReportState) -> None:
    if report.state != state:
        raise InputError(f"report {report.id} is {report.state}, not {state}")

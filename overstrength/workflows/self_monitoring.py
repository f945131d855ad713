"""Sending a self-monitoring report, and the officer's decision on it."""

from collections.abc import Sequence
from datetime import date

from sqlmodel import col

from lab import InputError, Result
from lab.common.advice import on_a_page
from lab.common.periods import Period
from lab.common.problems import refuse
from overstrength.access import Actor, NotAllowedError, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.attachments import attach_files
from overstrength.ledger.duties.entering import duties_caused_by, withdraw_duty
from overstrength.ledger.duties.next_due import note_duties_due
from overstrength.ledger.imports.pdfs import only_confirmed
from overstrength.ledger.imports.withdrawals import withdraw
from overstrength.ledger.mail.outbox import link_to, tell_customers
from overstrength.ledger.self_monitoring.drafts import (
    Certification,
    ReportDraft,
    read_files,
    sites_held,
    understand,
)
from overstrength.ledger.self_monitoring.effects import effects_noted
from overstrength.ledger.self_monitoring.follow_up import (
    ask_for_repeats,
    duties_to_report,
    resamplings,
)
from overstrength.ledger.self_monitoring.judging import judged
from overstrength.ledger.self_monitoring.meeting import REPEAT_CAUSE
from overstrength.ledger.self_monitoring.packing import packed_results, unpacked_results
from overstrength.ledger.self_monitoring.storing import store_results
from overstrength.ledger.settings import settings_of
from overstrength.store.database import Database
from overstrength.store.tables import Import, Report, ReportState
from overstrength.store.work import Work, required

ShownEffects = Sequence[str] | None
"""What the officer was told that a decision would do. With None, it is made whatever it does."""


def submit_report(
    db: Database,
    actor: Actor,
    draft: ReportDraft,
    certification: Certification,
    received_on: date | None = None,
) -> int:
    """An officer enters a report that came on paper, with the day on which it was received."""
    with db.snapshot(actor, Role.CUSTOMER, Role.OFFICER) as snapshot:
        account_id = account_coded(snapshot, draft.account).id
        sites = sites_held(Timeline.of_accounts(snapshot, [account_id]), account_id, draft.period)
    reading = only_confirmed(read_files(draft, list(sites)), draft.confirm_pdf)
    with db.work(actor, Role.CUSTOMER, Role.OFFICER) as work:
        account = account_coded(work, draft.account)
        understood = understand(work, account, draft, reading)
        refuse(understood.problems)
        if actor.is_customer:
            required(certification.statement, "agreeing to the certification")
        report = Report(
            account_id=account.id,
            starts=draft.period.start,
            ends=draft.period.end,
            results=packed_results(understood.results),
            no_discharge=draft.no_discharge,
            note=draft.note.strip(),
            reading_notes="\n".join(map(on_a_page, understood.reading_notes)),
            signer=required(certification.signer, "the name of the person who certifies it"),
            signers_title=required(certification.title, "that person's title"),
            statement=certification.statement,
            received_on=_day_received(work, received_on, draft.period, understood.results),
            entered_at=work.now,
            entered_by=actor.name,
            corrects_id=draft.corrects,
        )
        _refuse_a_second(work, report)
        work.add(report)
        uploads = [*draft.lab_files, *draft.other_files]
        files = attach_files(work, report, uploads, shown_to=account.id)
        after = {"period": str(draft.period), "results": len(understood.results), "files": files}
        _moved(work, report, "submitted a report", after)
        return report.id


def _day_received(
    work: Work, given: date | None, period: Period, results: Sequence[Result]
) -> date:
    if given is None or work.actor.is_customer:
        return work.today
    earliest = max([period.start, *(result.sample.date for result in results)])
    if not earliest <= given <= work.today:
        raise InputError(f"it can only have been received from {earliest} to today, not on {given}")
    return given


def _refuse_a_second(work: Work, report: Report) -> None:
    theirs = col(Report.account_id) == report.account_id
    alike = (
        getattr(Report, name) == getattr(report, name) for name in ("starts", "ends", "results")
    )
    for same in work.all(Report, theirs, *alike, col(Report.state) != "returned"):
        raise InputError(f"this was sent already, as report {same.id}")
    if not report.corrects_id:
        return
    earlier = work.get(Report, report.corrects_id, "report")
    if earlier.state != "returned" or earlier.account_id != report.account_id:
        raise InputError(f"report {earlier.id} is not a returned report of this account")
    for other in work.all(Report, col(Report.corrects_id) == earlier.id):
        raise InputError(f"report {earlier.id} was corrected already, by report {other.id}")


def accept_report(
    db: Database, actor: Actor, report_id: int, reason: str = "", shown: ShownEffects = None
) -> list[str]:
    """Its results are checked against limits from now on. Returns what that did."""
    with db.work(actor, Role.OFFICER) as work:
        report = work.get(Report, report_id, "report")
        if report.entered_by == actor.name and settings_of(work).second_approval:
            raise NotAllowedError(f"{actor.name} entered this, so another officer must accept it")
        effects = _as_shown(_accept(work, report), shown)
        _decide(work, report, "accepted", reason.strip(), "accepted a report")
        return effects


def return_report(db: Database, actor: Actor, report_id: int, reason: str) -> None:
    """It no longer meets any duty, and the customer can correct it and send it again."""
    with db.work(actor, Role.OFFICER) as work:
        report = work.get(Report, report_id, "report")
        _require(report, "submitted")
        _decide(work, report, "returned", required(reason, "a reason"), "returned a report")


def take_back_report(
    db: Database, actor: Actor, report_id: int, reason: str, shown: ShownEffects = None
) -> list[str]:
    """Return a report that was accepted, and withdraw its results. Returns what that did."""
    with db.work(actor, Role.OFFICER) as work:
        report, reason = work.get(Report, report_id, "report"), required(reason, "a reason")
        effects = _as_shown(_take_back(work, report, reason), shown)
        _decide(work, report, "returned", reason, "took back a report")
        return effects


def preview_acceptance(db: Database, actor: Actor, report_id: int) -> list[str]:
    with db.rehearsal(actor, Role.OFFICER) as work:
        return _accept(work, work.get(Report, report_id, "report"))


def preview_taking_back(db: Database, actor: Actor, report_id: int) -> list[str]:
    with db.rehearsal(actor, Role.OFFICER) as work:
        return _take_back(work, work.get(Report, report_id, "report"), "")


def _accept(work: Work, report: Report) -> list[str]:
    _require(report, "submitted")
    if not (results := unpacked_results(report.results)):
        return []
    lines = judged(work, report.account_id, results, results)
    for each in lines:
        if not each.reach.account_ids:  # The account's terms have changed since it was sent.
            sample = each.result.sample
            raise InputError(f"the account did not hold {sample.site} on {sample.date}")
    with effects_noted(work, report.account_id) as effects:
        work.change(report, batch_id=store_results(work, report, results).id)
    owed = resamplings(work, report.account_id, lines, report.received_on)
    effects += (f"{d.reason}: due by {d.deadline}." for d in ask_for_repeats(work, report, owed))
    return effects


def _take_back(work: Work, report: Report, reason: str) -> list[str]:
    _require(report, "accepted")
    if not report.batch_id:
        return []
    with effects_noted(work, report.account_id) as effects:
        effects += withdraw(work, work.get(Import, report.batch_id, "import"), reason)
    for duty in duties_caused_by(work, REPEAT_CAUSE, report.id):
        withdraw_duty(work, duty)
        effects.append(f"{duty.reason}: no longer due.")
    return effects


def _require(report: Report, state: ReportState) -> None:
    if report.state != state:
        raise InputError(f"report {report.id} is {report.state}, not {state}")


def _as_shown(effects: list[str], shown: ShownEffects) -> list[str]:
    if shown is not None and list(shown) != effects:
        raise InputError("what this would do has changed since it was shown; look at it again")
    return effects


def _decide(work: Work, report: Report, state: ReportState, reason: str, action: str) -> None:
    work.change(report, state=state, reason=reason, decided_at=work.now, decided_by=work.actor.name)
    _moved(work, report, action, {"reason": reason} if reason else None)


def _moved(work: Work, report: Report, action: str, after: object) -> None:
    note_duties_due(work, duties_to_report(report.account_id))
    link = link_to("compliance", report=report.id)
    tell_customers(work, report.account_id, "report", str(report.id), link)
    work.audit(action, f"report {report.id}", after=after, account_id=report.account_id)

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
from overstrength.ledger.duties.next_due import note_duties_due
from overstrength.ledger.imports.approvals import Outcome
from overstrength.ledger.imports.pdfs import only_confirmed
from overstrength.ledger.imports.states import open_import, set_state
from overstrength.ledger.mail.outbox import link_to, tell_customers
from overstrength.ledger.self_monitoring.decisions import (
    accept,
    request_to_take_back,
    require_state,
    take_back,
)
from overstrength.ledger.self_monitoring.drafts import (
    Certification,
    ReportDraft,
    read_files,
    sites_held,
    understand,
)
from overstrength.ledger.self_monitoring.follow_up import (
    duties_to_report,
)
from overstrength.ledger.self_monitoring.packing import packed_results
from overstrength.ledger.settings import settings_of
from overstrength.store.database import Database
from overstrength.store.tables import Report, ReportState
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
        effects = _as_shown(accept(work, report), shown)
        _decide(work, report, "accepted", reason.strip(), "accepted a report")
        return effects


def return_report(db: Database, actor: Actor, report_id: int, reason: str) -> None:
    """It no longer meets any duty, and the customer can correct it and send it again."""
    with db.work(actor, Role.OFFICER) as work:
        report = work.get(Report, report_id, "report")
        require_state(report, "submitted")
        _decide(work, report, "returned", required(reason, "a reason"), "returned a report")


def take_back_report(
    db: Database, actor: Actor, report_id: int, reason: str, shown: ShownEffects = None
) -> Outcome:
    """Return a report that was accepted, and withdraw its results. The notes say what that did.

    Where results need a second approval, the first officer only asks, and a second takes it back.
    """
    with db.work(actor, Role.OFFICER) as work:
        report, reason = work.get(Report, report_id, "report"), required(reason, "a reason")
        require_state(report, "accepted")
        if report.batch_id and settings_of(work).second_approval:
            if not (request := request_to_take_back(work, report)):
                return _ask_to_take_back(work, report, report.batch_id, reason)
            if request.entered_by == actor.name:
                raise NotAllowedError(f"{actor.name} asked for this, so another officer must agree")
            set_state(work, request, state="active", approved_by=actor.name)
        effects = _as_shown(take_back(work, report, reason), shown)
        _decide(work, report, "returned", reason, "took back a report")
        return Outcome(report.id, notes=tuple(effects))


def _ask_to_take_back(work: Work, report: Report, import_id: int, reason: str) -> Outcome:
    request = open_import(work, "withdrawal", reason, withdraws_id=import_id)
    after, subject = {"batch": request.id, "reason": reason}, f"report {report.id}"
    work.audit("asked to take back a report", subject, after=after, account_id=report.account_id)
    return Outcome(report.id, pending=True)


def preview_acceptance(db: Database, actor: Actor, report_id: int) -> list[str]:
    with db.rehearsal(actor, Role.OFFICER) as work:
        return accept(work, work.get(Report, report_id, "report"))


def preview_taking_back(db: Database, actor: Actor, report_id: int) -> list[str]:
    with db.rehearsal(actor, Role.OFFICER) as work:
        return take_back(work, work.get(Report, report_id, "report"), "")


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

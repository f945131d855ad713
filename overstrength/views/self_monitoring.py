"""Self-monitoring reports: finding them, reading one, and what a new one would say."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import exists, select
from sqlalchemy.orm import aliased
from sqlmodel import col

from lab.common.periods import Period
from lab.display_units import DisplayUnits
from limits.duties import Occasion
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.attachments import RecordFile, files_of
from overstrength.ledger.self_monitoring.decisions import request_to_take_back
from overstrength.ledger.self_monitoring.drafts import (
    ReportDraft,
    Understood,
    read_files,
    sites_held,
    understand,
)
from overstrength.ledger.self_monitoring.follow_up import (
    Resampling,
    left_due,
    met_by,
    not_repeated_since,
    resamplings,
)
from overstrength.ledger.self_monitoring.judging import JudgedResult, judged
from overstrength.ledger.self_monitoring.packing import unpacked_results
from overstrength.ledger.self_monitoring.storing import compared, contradictions
from overstrength.ledger.units import units_of_account
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, Duty, Import, Report, ReportState
from overstrength.store.work import Snapshot
from overstrength.views.paging import Page, page_of
from overstrength.views.scope import Holder, of_account, of_accounts_matching

_REPORTERS = (Role.OFFICER, Role.CUSTOMER)


class ReportLine(NamedTuple):
    id: int
    holder: Holder
    period: Period
    state: ReportState
    received_on: date
    no_discharge: bool
    reason: str


@dataclass(frozen=True)
class ReportFile:
    record: Report
    holder: Holder
    results: Sequence[JudgedResult]
    units: DisplayUnits
    files: Sequence[RecordFile]
    meets: Sequence[tuple[Duty, Occasion]]
    resamplings: Sequence[Resampling]
    """Those that no report has answered yet."""
    corrected_by: int | None
    still_due: Sequence[str]
    """A sentence for each period that it touches, and whose duty to report is not met."""
    asked_back: Import | None
    """An officer's request to take it back, which awaits a second officer. Not for customers."""

    @property
    def period(self) -> Period:
        return Period(self.record.starts, self.record.ends)


@dataclass(frozen=True)
class ReportPreview:
    understood: Understood
    results: Sequence[JudgedResult]
    warnings: Sequence[str]


def find_reports(
    db: Database,
    actor: Actor,
    search: str = "",
    *,
    account: str = "",
    state: ReportState | None = None,
    page: int = 1,
) -> Page[ReportLine]:
    """Those that await a decision first, and then the newest."""
    with db.snapshot(actor, *_REPORTERS) as snapshot:
        wanted = [of_account(snapshot, Report.account_id, account)]
        wanted.append(of_accounts_matching(Report.account_id, search))
        if state:
            wanted.append(col(Report.state) == state)
        return _lines(snapshot, wanted, page)


def reports_to_correct(db: Database, actor: Actor) -> Sequence[ReportLine]:
    """The returned reports that no later one has corrected, or covered the period of."""
    later = aliased(Report)
    covers = (col(later.starts) <= Report.starts) & (col(later.ends) >= Report.ends)
    is_replaced = exists().where(
        col(later.account_id) == Report.account_id,
        col(later.id) > Report.id,
        covers | (col(later.corrects_id) == Report.id),
    )
    with db.snapshot(actor, Role.CUSTOMER) as snapshot:
        theirs = of_account(snapshot, Report.account_id)
        return _lines(snapshot, [theirs, col(Report.state) == "returned", ~is_replaced], 1).rows


def _lines(snapshot: Snapshot, wanted: Sequence[Any], page: int) -> Page[ReportLine]:
    names = ("id", "starts", "ends", "state", "received_on", "no_discharge", "reason")
    columns = (*(getattr(Report, name) for name in names), AccountRow.code, AccountRow.name)
    query = select(*map(col, columns)).join(AccountRow).where(*wanted)
    query = query.order_by(col(Report.state) != "submitted", col(Report.id).desc())
    found = page_of(snapshot, query, page)
    return found.holding(
        ReportLine(number, Holder(code, name), Period(starts, ends), *rest)
        for number, starts, ends, *rest, code, name in found.rows
    )


def reports_waiting(db: Database, actor: Actor) -> int:
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return snapshot.count(select(col(Report.id)).where(col(Report.state) == "submitted"))


def report_file(db: Database, actor: Actor, report_id: int) -> ReportFile:
    with db.snapshot(actor, *_REPORTERS) as snapshot:
        report = snapshot.get(Report, report_id, "report")
        (account,) = snapshot.all(AccountRow, col(AccountRow.id) == report.account_id)
        results = unpacked_results(report.results)
        lines = judged(snapshot, account.id, results, results)
        owed = resamplings(snapshot, account.id, lines, report.received_on)
        corrections = snapshot.all(Report, col(Report.corrects_id) == report.id)
        return ReportFile(
            record=report,
            holder=Holder(account.code, account.name),
            results=lines,
            units=units_of_account(snapshot, account.id),
            files=files_of(snapshot, report),
            meets=list(met_by(snapshot, report)),
            resamplings=not_repeated_since(snapshot, report, owed),
            corrected_by=corrections[0].id if corrections else None,
            still_due=list(left_due(snapshot, report)),
            asked_back=None if actor.is_customer else request_to_take_back(snapshot, report),
        )


def preview_report(db: Database, actor: Actor, draft: ReportDraft) -> ReportPreview:
    """How a draft is understood. Nothing is stored."""
    with db.snapshot(actor, *_REPORTERS) as snapshot:
        account = account_coded(snapshot, draft.account)
        sites = sites_held(Timeline.of_accounts(snapshot, [account.id]), account.id, draft.period)
        understood = understand(snapshot, account, draft, read_files(draft, list(sites)))
        results = understood.results
        stored, found = compared(snapshot, account.id, results)
        warnings = [*understood.reading_notes, *map(str, contradictions(snapshot, stored, found))]
        if repeated := len(found.repeated):
            warnings.append(f"An accepted report has {repeated:,} of these. They count only once.")
        return ReportPreview(understood, judged(snapshot, account.id, results, results), warnings)

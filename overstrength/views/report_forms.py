"""What the form for a new self-monitoring report offers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import select
from sqlmodel import col

from lab import ANALYTES
from lab.common.periods import Period
from lab.definitions import OwnAnalyte
from lab.display_units import DisplayUnits
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.duties.progress import progress_of
from overstrength.ledger.results.own_analytes import defined_by
from overstrength.ledger.rules import tariff_named
from overstrength.ledger.self_monitoring.drafts import sites_held
from overstrength.ledger.self_monitoring.follow_up import duties_to_report
from overstrength.ledger.self_monitoring.packing import unpacked_results
from overstrength.ledger.units import units_of_account
from overstrength.store.database import Database
from overstrength.store.tables import Duty, Report
from overstrength.store.work import Snapshot


@dataclass(frozen=True)
class ReportForm:
    sites: Sequence[str]
    analytes: Sequence[str]
    """Those that the account is likely to report."""
    own_analytes: Mapping[str, OwnAnalyte]
    units: DisplayUnits


def periods_to_report(db: Database, actor: Actor, code: str) -> dict[Period, date]:
    """Those that have begun and still lack their report, each with the day that it is due."""
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        today, owed = snapshot.today, dict[Period, date]()
        for progress in progress_of(snapshot, duties_to_report(account_coded(snapshot, code).id)):
            for occasion in progress.up_to(today):
                if occasion.state(today) in ("due", "overdue"):
                    so_far = Period(occasion.span.start, today)
                    owed[so_far if progress.duty.deadline else occasion.span] = occasion.due_on
    return dict(sorted(owed.items(), key=lambda each: each[1]))


def report_form(db: Database, actor: Actor, code: str, period: Period) -> ReportForm:
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        account_id = account_coded(snapshot, code).id
        timeline = Timeline.of_accounts(snapshot, [account_id])
        sites = sites_held(timeline, account_id, period)
        tariffs = [span.tariff for span in timeline.during(account_id, period)]
        files = defined_by(snapshot, tariffs)
        own = {name: each for file in files for name, each in file.by_analyte.items()}
        asked = _asked_for(snapshot, timeline, account_id)
        charged = [
            analyte
            for tariff in tariffs
            for analyte in tariff_named(snapshot, tariff).version_on(period.end).analytes
        ]
        likely = dict.fromkeys([*asked, *(_last_reported(snapshot, account_id) or charged)])
        return ReportForm(
            sites=list(sites),
            analytes=[key for key in likely if key in ANALYTES or key in own],
            own_analytes=own,
            units=units_of_account(snapshot, account_id),
        )


def _asked_for(snapshot: Snapshot, timeline: Timeline, account_id: int) -> list[str]:
    """By the account's duties and permits."""
    theirs = (col(Duty.account_id) == account_id, col(Duty.owed_by) == "customer")
    duties = snapshot.all(Duty, *theirs, ~col(Duty.withdrawn))
    permits = [held for site_id in timeline.site_names for held in timeline.permits(site_id)]
    limited = [held.permit.analyte for held in permits if held.account_id == account_id]
    return [*(duty.analyte for duty in duties), *limited]


def _last_reported(snapshot: Snapshot, account_id: int) -> list[str]:
    query = select(col(Report.results)).where(col(Report.account_id) == account_id)
    latest = query.where(~col(Report.no_discharge)).order_by(col(Report.id).desc()).limit(3)
    packed = snapshot.session.scalars(latest)
    return [result.analyte for text in packed for result in unpacked_results(text)]

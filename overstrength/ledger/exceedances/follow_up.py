"""What an officer needs for following an exceedance up: whose it is, and its penalty."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import select
from sqlmodel import col

from lab.common.periods import Period
from limits import Finding, Status
from limits.limit_set import Penalty, PenaltyStep
from overstrength.explain import TextTable
from overstrength.finding_words import as_shown, working_table
from overstrength.ledger.accounts.timeline import Timeline, held_by
from overstrength.ledger.exceedances.records import finding_from, status_on
from overstrength.ledger.exceedances.working import averaged_in
from overstrength.ledger.rules import tariff_named
from overstrength.ledger.units import units_of_site
from overstrength.store.tables import (
    AccountRow,
    AddedCharge,
    Exceedance,
    ExceedanceState,
    Note,
    SampleRow,
    Site,
)
from overstrength.store.work import Snapshot

STANDING: tuple[ExceedanceState, ...] = ("open", "notified", "resolved")
"""The states in which an exceedance counts as having happened."""

UNSETTLED: tuple[ExceedanceState, ...] = ("open", "notified")

MAY_FOLLOW: dict[str, tuple[str, ...]] = {
    "notified": ("open",),
    "resolved": ("open", "notified"),
    "dismissed": ("open", "notified"),
    "open": ("resolved", "dismissed"),
}


@dataclass(frozen=True)
class ExceedanceFile:
    """Everything about one exceedance."""

    record: Exceedance
    finding: Finding
    """In the units of the tariff."""
    working: TextTable
    """The results behind an average or a load. It has no rows for a single sample."""
    accounts: tuple[AccountRow, ...]
    """Those that discharged through the site on the day."""
    limit_set_title: str
    currency: str
    repeats: int
    """Earlier exceedances of this analyte at this site in 12 months, since its holders came."""
    occurrence: int
    """Which day with an exceedance this is for the premises, in its calendar year.

    On a shared sewer it is the lowest of the accounts' counts, so nobody pays for a neighbour's.
    """
    penalty: Penalty | None
    levied: tuple[AddedCharge, ...]
    notes: tuple[Note, ...]

    @property
    def may_become(self) -> tuple[str, ...]:
        return tuple(state for state, after in MAY_FOLLOW.items() if self.record.state in after)

    @property
    def exceeds(self) -> bool:
        """It is neither indeterminate nor provisional."""
        return self.finding.status is Status.EXCEEDS

    @property
    def specified(self) -> PenaltyStep | None:
        """What the bylaw specifies for this occurrence. Nothing for an indeterminate result."""
        return self.penalty.step(self.occurrence) if self.penalty and self.exceeds else None


def file_of(snapshot: Snapshot, record: Exceedance) -> ExceedanceFile:
    holders = Timeline.of_sites(snapshot, [record.site_id]).holders(record.site_id, record.day)
    tariffs = [tariff_named(snapshot, stay.tariff) for stay in holders]
    theirs = [held_by(snapshot, s.account_id, Exceedance.site_id, Exceedance.day) for s in holders]
    limit_set = next(
        (t.limit_set for t in tariffs if t.limit_set and t.limit_set.name == record.limit_set), None
    )
    stood = select(col(Exceedance.day)).where(
        col(Exceedance.state).in_(STANDING), status_on(snapshot.today) == "exceeds"
    )
    repeats = stood.where(
        col(Exceedance.site_id) == record.site_id,
        col(Exceedance.analyte) == record.analyte,
        col(Exceedance.day) >= Period.months_to(record.day, 12).start,
        col(Exceedance.day) < record.day,
    )
    earlier_days = stood.distinct().where(
        col(Exceedance.day) >= date(record.day.year, 1, 1), col(Exceedance.day) < record.day
    )
    earlier = min((len(snapshot.rows(earlier_days.where(own))) for own in theirs), default=0)
    sample = snapshot.get(SampleRow, record.sample_id, "sample") if record.sample_id else None
    site = snapshot.get(Site, record.site_id, "site").name
    units = tariffs[0].units if tariffs else units_of_site(snapshot, record.site_id)
    return ExceedanceFile(
        record=record,
        finding=as_shown(finding_from(record, site, sample, snapshot.today), units),
        working=working_table(averaged_in(snapshot, record, site), units),
        accounts=tuple(
            snapshot.all(AccountRow, col(AccountRow.id).in_(s.account_id for s in holders))
        ),
        limit_set_title=limit_set.title if limit_set else "Site permit",
        currency=tariffs[0].currency if tariffs else "CAD",
        repeats=min((len(snapshot.rows(repeats.where(own))) for own in theirs), default=0),
        occurrence=earlier + 1,
        penalty=limit_set.penalties.get("exceedance") if limit_set else None,
        levied=tuple(
            snapshot.all(
                AddedCharge,
                col(AddedCharge.exceedance_id) == record.id,
                ~col(AddedCharge.cancelled),
            )
        ),
        notes=tuple(snapshot.all(Note, col(Note.exceedance_id) == record.id)),
    )

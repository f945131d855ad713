"""The volumes on record, and what a list would add to them."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import InputError, ReadOptions, Upload
from lab.common.numbers import as_decimal
from lab.common.periods import Period
from lab.common.problems import refuse
from lab.display_units import DisplayUnits
from lab.units import Dimension, figure_with_unit
from overstrength.access import ACCOUNT_KEEPERS, Actor
from overstrength.ledger.lists.report import ListReport
from overstrength.ledger.units import units_of_accounts
from overstrength.ledger.volumes.meters import touching
from overstrength.ledger.volumes.preview import report_of
from overstrength.ledger.volumes.records import MeterTrace
from overstrength.ledger.volumes.saving import VolumePlan, store_volumes
from overstrength.spreadsheets import Cell
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, Site, VolumeBasis, VolumeRow
from overstrength.views.exports import EVERYTHING, Export, Selection
from overstrength.views.paging import Page, Query, page_of
from overstrength.views.scope import Holder, of_account, of_accounts_matching

_COLUMNS = (
    *("account", "name", "meter", "site", "basis", "from", "to"),
    *("previous_reading", "current_reading", "workings", "entered", "m3"),
)
_TAKEN_OFF = ("deduct", "credit")


class VolumeLine(NamedTuple):
    holder: Holder
    period: Period
    cubic_metres: Fraction
    typed: str
    basis: VolumeBasis
    site: str
    superseded: bool
    units: DisplayUnits
    meter: str = ""
    readings: str = ""
    """How the meter's readings give the volume."""

    @property
    def is_as_typed(self) -> bool:
        """Whether the typed figure is the one shown, as it is when the units are the same."""
        try:
            figure, _ = figure_with_unit(self.typed, example="")
        except InputError:  # A first reading, or what is left of a volume.
            return False
        return figure == self.units.converted(self.cubic_metres, Dimension.VOLUME)


def find_volumes(
    db: Database, actor: Actor, search: str = "", account: str = "", page: int = 1
) -> Page[VolumeLine]:
    """Newest first, with those that were superseded."""
    with db.snapshot(actor, *ACCOUNT_KEEPERS) as snapshot:
        query: Query = (
            _volumes()
            .where(of_account(snapshot, VolumeRow.account_id, account))
            .where(of_accounts_matching(VolumeRow.account_id, search))
            .order_by(col(VolumeRow.ends).desc(), col(VolumeRow.id).desc())
        )
        found = page_of(snapshot, query, page)
        units = units_of_accounts(snapshot, {row.account_id for row in found.rows})
    return found.holding(
        VolumeLine(
            Holder(row.code, row.name),
            Period(row.starts, row.ends),
            Fraction(row.cubic_metres),
            row.typed,
            row.basis,
            row.site or "",
            row.superseded,
            units[row.account_id],
            row.meter,
            MeterTrace(row.previous_reading, row.current_reading, row.workings).words,
        )
        for row in found.rows
    )


def preview_volumes(
    db: Database,
    actor: Actor,
    file: Upload | Path,
    options: ReadOptions | None = None,
    *,
    answers: Mapping[str, str] | None = None,
) -> ListReport:
    """What `import_volumes` would do with `supersede`, which an entry that is changed may need.

    A row that waits for the answer to one of the report's questions is shown as skipped.
    """
    actor.require(*ACCOUNT_KEEPERS)
    plan = VolumePlan.with_answers(answers)
    with db.rehearsal(actor, *ACCOUNT_KEEPERS) as work:
        listing = plan.add_list(work, file, options or ReadOptions(), supersede=True)
        if not plan.interview.unanswered():  # An answer may put right what looks like a problem.
            refuse(plan.problems)
            store_volumes(work, plan, file.name, is_list=True)
        return report_of(work, listing, plan).with_notices(work.notices)


def export_volumes(db: Database, actor: Actor, selection: Selection = EVERYTHING) -> Export:
    """Those that stand, each whole if it has a day in the period. What is taken off is negative."""
    with db.snapshot(actor, *ACCOUNT_KEEPERS) as snapshot:
        query = (
            _volumes()
            .where(~col(VolumeRow.superseded), col(VolumeRow.basis) != "opening")
            .where(of_account(snapshot, VolumeRow.account_id, selection.account))
            .where(*(touching(selection.period) if selection.period else ()))
            .order_by(col(AccountRow.code), col(VolumeRow.ends), col(VolumeRow.id))
        )
        return Export(_COLUMNS, list(map(_exported, snapshot.rows(query))))


def _volumes() -> Query:
    return (
        select(VolumeRow, col(AccountRow.code), col(AccountRow.name), col(Site.name).label("site"))
        .join(AccountRow)
        .outerjoin(Site, col(Site.id) == VolumeRow.site_id)
    )


def _exported(row: Any) -> list[Cell]:
    cubic_metres = Fraction(row.cubic_metres)
    readings = (row.previous_reading, row.current_reading)
    return [
        *(row.code, row.name, row.meter, row.site or "", row.basis, row.starts, row.ends),
        *(Decimal(reading) if reading else None for reading in readings),
        row.workings,
        row.typed,
        as_decimal(-cubic_metres if row.basis in _TAKEN_OFF else cubic_metres),
    ]

"""The volumes on record."""

from fractions import Fraction
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import InputError
from lab.common.periods import Period
from lab.display_units import DisplayUnits
from lab.units import Dimension, figure_with_unit
from overstrength.access import ACCOUNT_KEEPERS, Actor
from overstrength.ledger.units import units_of_accounts
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, Site, VolumeBasis, VolumeRow
from overstrength.views.paging import Page, Query, page_of
from overstrength.views.scope import Holder, of_account, of_accounts_matching


class VolumeLine(NamedTuple):
    holder: Holder
    period: Period
    cubic_metres: Fraction
    typed: str
    basis: VolumeBasis
    site: str
    superseded: bool
    units: DisplayUnits

    @property
    def is_as_typed(self) -> bool:
        """Whether the typed figure is the one shown, as it is when the units are the same."""
        try:
            figure, _ = figure_with_unit(self.typed, example="")
        except InputError:  # What is left of a volume that was partly superseded.
            return False
        return figure == self.units.converted(self.cubic_metres, Dimension.VOLUME)


def find_volumes(
    db: Database, actor: Actor, search: str = "", account: str = "", page: int = 1
) -> Page[VolumeLine]:
    """Newest first, with those that were superseded."""
    with db.snapshot(actor, *ACCOUNT_KEEPERS) as snapshot:
        query: Query = (
            select(
                VolumeRow, col(AccountRow.code), col(AccountRow.name), col(Site.name).label("site")
            )
            .join(AccountRow)
            .outerjoin(Site, col(Site.id) == VolumeRow.site_id)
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
        )
        for row in found.rows
    )

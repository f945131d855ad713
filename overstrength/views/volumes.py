"""The volumes on record."""

from fractions import Fraction
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import InputError
from lab.common.periods import Period
from lab.units import figure_with_unit
from overstrength.access import ACCOUNT_KEEPERS, Actor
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

    @property
    def is_as_typed(self) -> bool:
        """Whether the typed figure is the volume, as in `950 m3` and not in `250,000 US gal`."""
        try:
            figure, _ = figure_with_unit(self.typed, example="")
        except InputError:  # What is left of a volume that was partly superseded.
            return False
        return figure == self.cubic_metres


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
    return found.holding(
        VolumeLine(
            Holder(row.code, row.name),
            Period(row.starts, row.ends),
            Fraction(row.cubic_metres),
            row.typed,
            row.basis,
            row.site or "",
            row.superseded,
        )
        for row in found.rows
    )

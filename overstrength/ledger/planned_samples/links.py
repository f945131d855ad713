"""Which stored samples hold a planned sample's results, and which planned samples lack any."""

from collections.abc import Iterable, Mapping

from sqlalchemy import select
from sqlmodel import col

from overstrength.ledger.planned_samples.states import LACKS_A_TEST
from overstrength.store.tables import PlannedLink, PlannedSample, SampleRow, UnreportedSample
from overstrength.store.work import Work, in_chunks


def link(work: Work, planned_ids: Mapping[int, int], *, in_field: bool = False) -> None:
    """Given the planned sample's row number for that of each stored sample."""
    for chunk in in_chunks(planned_ids):
        known = work.all(PlannedLink, col(PlannedLink.sample_id).in_(chunk))
        linked = {(each.sample_id, each.planned_id) for each in known}
        new = [
            {"sample_id": n, "planned_id": planned_ids[n], "in_field": in_field}
            for n in chunk
            if (n, planned_ids[n]) not in linked
        ]
        work.add_all(PlannedLink, new)
    _note_unreported(work, set(planned_ids.values()))


def note_unreported_at(work: Work, site_ids: Iterable[int]) -> None:
    """Call after the results at some sites change."""
    if not work.rows(select(col(PlannedLink.id)).limit(1)):
        return
    linked = select(col(PlannedLink.planned_id)).join(SampleRow)
    for chunk in in_chunks(site_ids):
        at_the_sites = linked.where(col(SampleRow.site_id).in_(chunk))
        _note_unreported(work, set(work.session.scalars(at_the_sites)))


def _note_unreported(work: Work, planned_ids: Iterable[int]) -> None:
    for chunk in in_chunks(planned_ids):
        work.clear(UnreportedSample, col(UnreportedSample.planned_id).in_(chunk))
        lacking = select(col(PlannedSample.id)).where(
            col(PlannedSample.id).in_(chunk), LACKS_A_TEST
        )
        work.add_columns(UnreportedSample, {"planned_id": work.session.scalars(lacking).all()})

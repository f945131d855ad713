"""What follows from any change: exceedances, duties and adjustments due, and loose ends."""

from collections.abc import Collection, Iterable
from datetime import date

from sqlmodel import col

from overstrength.ledger.accounts.lookup import accounts_at, sites_of
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.adjustments import note_adjustments_due
from overstrength.ledger.duties.arranged import arrange_outstanding
from overstrength.ledger.duties.next_due import note_duties_due
from overstrength.ledger.duties.resamples import note_resamples_due
from overstrength.ledger.exceedances.checking import sync_exceedances
from overstrength.ledger.loose_ends.unbilled import list_unbilled
from overstrength.ledger.loose_ends.unused import list_unused
from overstrength.ledger.permits.gathering import gather_limits
from overstrength.ledger.planned_samples.links import note_unreported_at
from overstrength.ledger.results.loading import Loaded, load_checked
from overstrength.ledger.sampling import note_sampling_due
from overstrength.store.tables import Duty, Exceedance
from overstrength.store.work import Work, in_chunks


def sites_changed(
    work: Work, site_ids: Collection[int], since: date = date.min, known: Loaded | None = None
) -> int:
    """Call after results, permits or limits change. Returns how many exceedances it opened.

    `known` is all of the sites' results, if the caller has them at hand.
    """
    note_unreported_at(work, site_ids)
    first_new = work.next_id(Exceedance)
    for chunk in [list(site_ids)] if known else in_chunks(site_ids):
        loaded, timeline = load_checked(work, chunk, own=known), Timeline.of_sites(work, chunk)
        results = loaded.by_site()
        without_a_flow = sync_exceedances(work, timeline, results, loaded.sample_ids)
        note_sampling_due(work, timeline, results)
        note_resamples_due(work, timeline, results)
        list_unused(work, timeline, results, loaded.sample_ids, without_a_flow)
    for chunk in in_chunks(site_ids):
        note_duties_due(work, col(Duty.site_id).in_(chunk))
    note_adjustments_due(work, accounts_at(work, site_ids), since)
    return work.next_id(Exceedance) - first_new


def terms_changed(work: Work, account_ids: Collection[int], since: date = date.min) -> None:
    """Call after accounts' tariffs, facts or sites change."""
    gather_limits(work)
    arrange_outstanding(work, account_ids)
    site_ids = sites_of(work, account_ids)
    sites_changed(work, site_ids, since)
    for chunk in in_chunks(account_ids):
        note_duties_due(work, col(Duty.account_id).in_(chunk))
    note_adjustments_due(work, set(account_ids) - accounts_at(work, site_ids), since)
    list_unbilled(work, account_ids)


def amounts_changed(work: Work, account_ids: Iterable[int], since: date = date.min) -> None:
    """Call after anything else that bears on bills, such as a volume or a fee."""
    account_ids = set(account_ids)
    note_adjustments_due(work, account_ids, since)
    list_unbilled(work, account_ids)

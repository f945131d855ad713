"""The units in which an account's or a site's figures are shown: those of its latest tariff."""

from collections.abc import Iterable
from datetime import date

from lab.display_units import METRIC, DisplayUnits
from overstrength.ledger.accounts.lookup import tariffs_held
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.rules import tariff_named
from overstrength.store.work import Snapshot


def usual_units(snapshot: Snapshot) -> DisplayUnits:
    """For what belongs to no account: the units that all the tariffs in use share, or metric."""
    in_use = _units_in_use(snapshot)
    return next(iter(in_use)) if len(in_use) == 1 else METRIC


def units_of_account(snapshot: Snapshot, account_id: int) -> DisplayUnits:
    return units_of_accounts(snapshot, [account_id])[account_id]


def units_of_accounts(snapshot: Snapshot, account_ids: Iterable[int]) -> dict[int, DisplayUnits]:
    units = dict.fromkeys(account_ids, usual_units(snapshot))
    if len(_units_in_use(snapshot)) > 1:
        timeline = Timeline.of_accounts(snapshot, units)
        for account_id in units:
            if span := timeline.nearest(account_id, date.max):
                units[account_id] = tariff_named(snapshot, span.tariff).units
    return units


def units_of_site(snapshot: Snapshot, site_id: int) -> DisplayUnits:
    return units_of_sites(snapshot, [site_id])[site_id]


def units_of_sites(snapshot: Snapshot, site_ids: Iterable[int]) -> dict[int, DisplayUnits]:
    """Each site has the units of the account that came to it last."""
    units = dict.fromkeys(site_ids, usual_units(snapshot))
    if len(_units_in_use(snapshot)) > 1:
        timeline = Timeline.of_sites(snapshot, units)
        for site_id in units:
            if stays := timeline.stays(site_id):
                units[site_id] = tariff_named(snapshot, stays[-1].tariff).units
    return units


def _units_in_use(snapshot: Snapshot) -> set[DisplayUnits]:
    """Nearly every utility has one set, and then nobody's terms need to be looked at."""
    if "units in use" not in snapshot.cache:
        names = tariffs_held(snapshot)
        snapshot.cache["units in use"] = {tariff_named(snapshot, n).units for n in names}
    in_use: set[DisplayUnits] = snapshot.cache["units in use"]
    return in_use

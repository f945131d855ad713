"""The units of each site's tariff, in which its results are shown and typed."""

from collections.abc import Callable
from functools import cache

from lab.display_units import DisplayUnits
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.units import display_units

UnitsAt = Callable[[str], DisplayUnits]


def units_by_site(db: Database, actor: Actor) -> UnitsAt:
    """For one drawing of a page."""
    return cache(lambda site: display_units(db, actor, site=site))


def usual_first(offered: list[str], units: DisplayUnits) -> list[str]:
    """Units to choose from, with °F first where the tariff speaks it."""
    return sorted(dict.fromkeys(offered), key=lambda unit: unit != units.temperature)

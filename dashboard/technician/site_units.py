"""The units of each site's tariff, in which its results are shown and typed."""

from collections.abc import Callable
from decimal import Decimal
from functools import cache

from dashboard.ui.forms import optional_number
from lab.display_units import DisplayUnits
from lab.units import Dimension, unit
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.units import display_units

UnitsAt = Callable[[str], DisplayUnits]


def units_by_site(db: Database, actor: Actor) -> UnitsAt:
    """For one drawing of a page."""
    return cache(lambda site: display_units(db, actor, site=site))


def typed_flow(text: str, units: DisplayUnits) -> Decimal | None:
    """The cubic metres of a day's flow that was typed in the site's unit."""
    flow = optional_number(text, "Flow")
    return None if flow is None else unit(units.volume, Dimension.VOLUME).convert(flow)


def usual_first(offered: list[str], units: DisplayUnits) -> list[str]:
    """Units to choose from, with °F first where the tariff speaks it."""
    return sorted(dict.fromkeys(offered), key=lambda unit: unit != units.temperature)

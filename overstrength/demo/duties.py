"""The sites' required frequencies, and a plan for the coming days."""

from calendar import SATURDAY
from datetime import date, timedelta

from overstrength.demo.casework import Event
from overstrength.demo.cast import OFFICER, TECHNICIAN
from overstrength.store.database import Database
from overstrength.workflows.frequencies import set_frequency
from overstrength.workflows.plan import SampleWanted, plan_samples

_TODAY = max(date.today(), date(2026, 12, 7))

_FREQUENCIES = (
    ("BREWERY", ["bod", "tss", "ph"], "monthly"),
    ("DAIRY", ["bod", "tss"], "quarterly"),
    ("FRYER", ["oil_grease"], "monthly"),
    ("LAUNDRY", ["bod", "tss"], "quarterly"),
    ("PLATING", ["nickel", "zinc"], "quarterly"),
)

# Each with its working day, counted from today. What else is due is left to be planned.
_PLAN = (
    (0, "BREWERY", ["bod", "cod", "tss", "oil_grease", "ph"]),
    (1, "FRYER", ["oil_grease"]),
    (1, "TRUCK-WASH", ["tss", "oil_grease"]),
    (2, "LODGE", ["bod", "tss"]),
)


def _set_frequencies(db: Database) -> None:
    for site, analytes, frequency in _FREQUENCIES:
        set_frequency(db, OFFICER, site, analytes, frequency, reason="Monitoring programme")


def _plan_the_week(db: Database) -> None:
    days = (_TODAY + timedelta(days=n) for n in range(7))
    working_days = [day for day in days if day.weekday() < SATURDAY]
    wanted = [SampleWanted(site, working_days[n], tests) for n, site, tests in _PLAN]
    plan_samples(db, TECHNICIAN, wanted, TECHNICIAN.name, again=True)


EVENTS: tuple[Event, ...] = ((date(2026, 1, 1), _set_frequencies), (_TODAY, _plan_the_week))

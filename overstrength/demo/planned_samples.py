"""Invented samples on their way: collected, at the lab, and one that never came back."""

from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import partial

from lab import Kind
from overstrength.demo.casework import Event
from overstrength.demo.cast import TECHNICIAN, TODAY
from overstrength.store.database import Database
from overstrength.views.workload import today
from overstrength.workflows.collecting import FieldRecord, collect_sample
from overstrength.workflows.custody import Transfer, hand_over
from overstrength.workflows.plan import SampleWanted, plan_samples


def _take(db: Database, site: str, kind: Kind, tests: str, ph: str, on_receipt: str) -> None:
    """With a temperature `on_receipt`, the lab has it."""
    day = today(db)
    wanted = SampleWanted(site=site, day=day, kind=kind, tests=tuple(tests.split()))
    (number,) = plan_samples(db, TECHNICIAN, [wanted], TECHNICIAN.name, again=True)
    ended = datetime.combine(day, time(8, 30))
    record = FieldRecord(
        ended=ended,
        started=ended - timedelta(days=1) if kind is Kind.COMPOSITE else None,
        readings={"ph": (ph, "pH")},
    )
    collect_sample(db, TECHNICIAN, number, record)
    if on_receipt:
        receipt = Transfer(
            at=ended + timedelta(hours=1),
            given_by=TECHNICIAN.name,
            taken_by="Receiving desk",
            temperature=Decimal(on_receipt),
            seal_intact=True,
            lab="Invented Analytical",
            lab_numbers={number: f"IA-{day:%y%m%d}-{number[-2:]}"},
        )
        hand_over(db, TECHNICIAN, [number], receipt)


def _event(
    days_ago: int, site: str, kind: Kind, tests: str, *, ph: str = "", on_receipt: str = ""
) -> Event:
    act = partial(_take, site=site, kind=kind, tests=tests, ph=ph, on_receipt=on_receipt)
    return TODAY - timedelta(days=days_ago), act


EVENTS: tuple[Event, ...] = (
    _event(41, "GRILL", Kind.GRAB, "oil_grease", on_receipt="4"),
    _event(4, "FOOD-PARK", Kind.COMPOSITE, "cod tss tp", on_receipt="3.5"),
    _event(1, "MEAT-NORTH", Kind.COMPOSITE, "bod cod tss", on_receipt="8.5"),
    _event(1, "MEAT-SOUTH", Kind.COMPOSITE, "bod tss"),
    _event(1, "GRILL", Kind.GRAB, "oil_grease ph", ph="7.2"),
)

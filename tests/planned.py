"""Planned samples of the small utility, whose today is 2025-07-10."""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

from lab import Kind
from overstrength.ledger.planned_samples.records import add_planned, audit_planned
from overstrength.views.planned_samples import sample_file
from overstrength.workflows.collecting import FieldRecord, collect_sample
from overstrength.workflows.custody import Transfer, hand_over
from overstrength.workflows.imports import import_results
from tests.utility import TECHNICIAN, file

OVERNIGHT = FieldRecord(
    started=datetime(2025, 7, 8, 9), ended=datetime(2025, 7, 9, 9), flow=Decimal(120)
)
RECEIPT = Transfer(datetime(2025, 7, 9, 11), "Sampler", "Desk", Decimal(4), True, "Invented Lab")


def plan(db, *tests, kind=Kind.COMPOSITE, day=date(2025, 7, 10), site_id=1):
    with db.work(TECHNICIAN, *TECHNICIAN.roles) as work:
        row = add_planned(work, site_id, day, kind, tests or ("bod", "tss"), "Sampler")
        audit_planned(work, row, "planned a sample")
        return row.number


def collect(db, number, reason="", **changes):
    return collect_sample(db, TECHNICIAN, number, replace(OVERNIGHT, **changes), reason)


def collected(db, *tests):
    collect(db, number := plan(db, *tests))
    return number


def receive(db, *numbers, **changes):
    hand_over(db, TECHNICIAN, numbers, replace(RECEIPT, **changes))


def tracked(db, number):
    return sample_file(db, TECHNICIAN, number).line.planned


def report(db, content, name="report.csv", **options):
    return import_results(db, TECHNICIAN, [file(content, name)], **options)

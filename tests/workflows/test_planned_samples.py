"""Planned samples: their numbers and their states."""

from datetime import date

from lab import Kind
from overstrength.ledger.planned_samples.records import add_planned, audit_planned, tracked
from tests.utility import TECHNICIAN, add_results, history, totals


def plan(db, *tests, kind=Kind.COMPOSITE, day=date(2025, 7, 10), site_id=1):
    with db.work(TECHNICIAN, *TECHNICIAN.roles) as work:
        row = add_planned(work, site_id, day, kind, tests or ("bod", "tss"), "Sampler")
        audit_planned(work, row, "planned a sample")
        return row.number


def test_a_number_is_never_one_that_a_stored_sample_has(db):
    add_results(db, "MH-2,ps25 0002,2025-07-01,grab,BOD,100,mg/L\n")
    assert [plan(db), plan(db)] == ["PS25-0001", "PS25-0003"]


def test_a_planned_sample_is_no_result(db):
    before = totals(db), history(db)
    plan(db, day=date(2025, 5, 30))
    assert (totals(db), history(db)) == before
    with db.snapshot(TECHNICIAN, *TECHNICIAN.roles) as snapshot:
        (sample,) = tracked(snapshot)
    assert (sample.state, sample.missing) == ("planned", ("bod", "tss"))

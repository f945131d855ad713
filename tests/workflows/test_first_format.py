"""Samples that the first format changed in place, and imports that repeated one another.

Import 1 brought composites S1 to S7, each with BOD 700. Then:

| Import | Said |
|---|---|
| 2, 3 | S1 has a flow of 40, and then that it is a grab |
| 4 | S2 has BOD 800 |
| 5 | S2 and S3 again, and a new S8 |
| 6 | S4 again and a new S9, in a file that needed to be told its site |
| none | S5 was corrected from May 5 to May 15 |
| 7, 8 | S6 has a flow of 40, and then that it is a grab; 7 was withdrawn |
| 9 | S7 is a grab, which awaits approval |
"""

from contextlib import closing
from pathlib import Path

import pytest

from lab import ReadOptions
from overstrength.ledger.results.loading import load
from overstrength.ledger.samples.settling import settle_earlier_changes
from overstrength.store.database import open_database
from overstrength.views.audit import verify
from overstrength.views.imports import import_file, imported_file
from overstrength.workflows import backups, imports
from overstrength.workflows.imports import approve_import, withdraw_import
from tests.utility import ADMINISTRATOR, OFFICER, TECHNICIAN, add_results, on

FIXTURE = Path(__file__).parent.parent / "fixtures" / "format-0001-amended.db"


@pytest.fixture
def db(location):
    backups.restore(location, ADMINISTRATOR, FIXTURE)
    with closing(on(open_database(location), "2025-08-10")) as opened:
        yield opened
        assert verify(opened, OFFICER).faults == ()


def counting(db, label):
    with db.snapshot(OFFICER, *OFFICER.roles) as snapshot:
        results = [r for r in load(snapshot).results if r.sample.id == label and not r.withheld]
    return [(r.sample.date.day, r.sample.kind, r.sample.flow, r.value) for r in results]


def withdraw(db, import_id):
    return withdraw_import(db, OFFICER, import_id, "A mistake").notes


@pytest.mark.parametrize(
    ("order", "between"), [((2, 3), (1, "grab", None, 700)), ((3, 2), (1, "composite", 40, 700))]
)
def test_its_amendments_are_withdrawn_in_either_order(db, order, between):
    assert counting(db, "S1") == [(1, "grab", 40, 700)]
    withdraw(db, order[0])
    assert counting(db, "S1") == [between]
    withdraw(db, order[1])
    assert counting(db, "S1") == [(1, "composite", None, 700)]


def test_an_amendment_that_awaited_approval_takes_effect(db):
    assert counting(db, "S7") == [(7, "composite", None, 700)]
    approve_import(db, OFFICER, 9)
    assert counting(db, "S7") == [(7, "grab", None, 700)]


@pytest.mark.parametrize("order", [(1, 4), (4, 1)])
def test_what_a_later_file_repeated_stands(db, order):
    for import_id in order:
        withdraw(db, import_id)
        assert counting(db, "S2") == [(2, "composite", None, 800)]
        assert counting(db, "S3") == [(3, "composite", None, 700)]
    assert counting(db, "S5") == []


def test_a_file_that_cannot_be_read_unaided_is_named_and_can_be_imported_again(db):
    assert withdraw(db, 1)[0].startswith("no-site.csv (import 6) held some of these results")
    ((file_id, _),) = import_file(db, OFFICER, 6).files
    upload = imported_file(db, OFFICER, file_id)
    imports.import_results(db, TECHNICIAN, [upload], ReadOptions(site="MH-1"))
    assert counting(db, "S4") == [(4, "composite", None, 700)]


def test_a_corrected_date_outlasts_the_labs_repeating_the_old_one(db):
    add_results(db, "MH-1,S5,2025-05-05,composite,BOD,700,mg/L")
    assert counting(db, "S5") == [(15, "composite", None, 700)]


def test_details_that_a_withdrawal_put_wrong_are_put_right(db):
    assert counting(db, "S6") == [(6, "composite", None, 700)]
    with db.work(ADMINISTRATOR, *ADMINISTRATOR.roles) as work:
        settle_earlier_changes(work)
    assert counting(db, "S6") == [(6, "grab", None, 700)]
    assert counting(db, "S1") == [(1, "grab", 40, 700)]

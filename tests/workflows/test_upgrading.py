"""Bills that an earlier release got wrong stay as issued, and the difference falls due.

The fixture was written under format 0001, in the town of `tests.town`. A left MH-1 on June 11, and
was billed $1,300 on a mean with its successor's sample in it. B moved to a tariff in another
currency on that day. C's bill was right, but its volume for May was never billed.
"""

from contextlib import closing
from pathlib import Path

import pytest

from overstrength.views import exports, statements
from overstrength.views.adjustments import find_adjustments_due
from overstrength.views.audit import verify
from overstrength.views.loose_ends import all_loose_ends
from overstrength.workflows import adjustments, backups, loose_ends
from overstrength.workflows.upgrading import open_records
from tests.command import run
from tests.utility import ADMINISTRATOR, OFFICER, add_results, execute, on, records

FIXTURE = Path(__file__).parent.parent / "fixtures" / "format-0001-mid-month.db"


@pytest.fixture
def upgraded(location):
    backups.restore(location, ADMINISTRATOR, FIXTURE)
    with closing(on(open_records(location), "2025-08-10")) as db:
        yield db


def test_a_corrected_bill_verifies_as_issued_and_has_an_adjustment_due(upgraded):
    assert verify(upgraded, OFFICER).faults == ()
    assert statements.statement(upgraded, OFFICER, "B-000001").amount == 1300
    due = {line.holder.code: line.amount for line in find_adjustments_due(upgraded, OFFICER)}
    assert due == {"A": 250 - 1300}
    adjustments.issue_adjustments(upgraded, OFFICER, "Each pays on its own samples")
    assert verify(upgraded, OFFICER).faults == ()
    assert find_adjustments_due(upgraded, OFFICER) == []


def test_what_cannot_be_worked_out_again_is_listed_and_blocks_no_work(upgraded):
    def listed():
        return [(item.holder.code, item.kind) for item in all_loose_ends(upgraded, OFFICER)]

    expected = [("C", "unbilled_volume"), ("B", "unpriced_bill")]
    assert listed() == expected
    add_results(upgraded, "MH-2,S5,2025-06-02,composite,BOD,900,mg/L")
    assert listed() == expected
    (waiver,) = loose_ends.waive(
        upgraded, OFFICER, [all_loose_ends(upgraded, OFFICER)[1].key], "OK"
    )
    add_results(upgraded, "MH-2,S6,2025-06-03,composite,BOD,900,mg/L", "later.csv")
    assert listed() == expected[:1]
    loose_ends.withdraw_waiver(upgraded, OFFICER, waiver, "Look again")
    assert listed() == expected


def test_the_records_are_rechecked_once(upgraded, location):
    assert len(run("adjust --format json --db {}", location).json["adjustments"]) == 1
    actions = [entry["action"] for entry in records(exports.export_audit(upgraded, OFFICER))]
    assert actions.count("rechecked the records") == 1


def test_an_earlier_bill_is_still_checked_against_its_workings(upgraded):
    execute(upgraded, "UPDATE issuedbill SET total_cents = 1 WHERE id = 1")
    assert "stored workings give 1300.00" in " ".join(verify(upgraded, OFFICER).faults)

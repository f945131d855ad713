from decimal import Decimal

import pytest

from overstrength.views.audit import verify
from overstrength.workflows.imports import withdraw_import
from surcharge import lines as calculator
from tests.utility import (
    OFFICER,
    TECHNICIAN,
    add_results,
    execute,
)


@pytest.mark.tampers
@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        ("UPDATE auditentry SET actor = 'someone' WHERE id = 2", "audit entry 2 was edited"),
        ("DELETE FROM auditentry WHERE id = 2", "audit entry 3 was edited, or one before"),
        ("DELETE FROM auditentry WHERE id = (SELECT max(id) FROM auditentry)", "table batch"),
        ("UPDATE result SET value = '70' WHERE id = 1", "table result: one of rows 1 to 8"),
        ("UPDATE volume SET cubic_metres = '1' WHERE id = 2", "table volume"),
        ("UPDATE exceedance SET state = 'dismissed' WHERE id = 1", "table exceedance"),
        ("UPDATE batch SET state = 'active' WHERE id = 2", "table batch: row 2"),
        ("UPDATE issuedbill SET total_cents = 1 WHERE id = 1", "stored inputs give 343.20"),
        ("UPDATE frozenbill SET inputs = workings WHERE id = 1", "cannot be read"),
        ("DELETE FROM billshare WHERE id = 1", "table billshare"),
        ("INSERT INTO site VALUES (9, 'MH-9', '')", "table site: 1 rows are not in the trail"),
    ],
)
def test_verify_catches_an_edit(billed, statement, fault):
    report = add_results(billed, "MH-1,G1,2025-06-02,grab,pH,7,pH")
    withdraw_import(billed, TECHNICIAN, report.import_id, "Not ours")
    assert verify(billed, OFFICER).faults == ()
    execute(billed, statement)
    assert fault in " ".join(verify(billed, OFFICER).faults)


def test_verify_really_works_each_bill_out_again(billed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(calculator, "payable", lambda amount, _currency: Decimal(int(amount)))
        assert len(verify(billed, OFFICER).faults) == 2

"""Calls, warnings, meetings, orders and penalties. The dairy has exceedances 1 to 4."""

from datetime import date
from decimal import Decimal

import pytest

from lab import InputError
from overstrength.ledger.notices.totals import enforcement_in
from overstrength.views.actions import find_actions
from overstrength.views.attachments import attached_file
from overstrength.views.notices import notice_workload
from overstrength.views.penalties import find_penalties
from overstrength.workflows import added_charges, adjustments, bills, volumes
from overstrength.workflows.actions import (
    ActionEntry,
    record_action,
    record_compliance,
    withdraw_action,
)
from overstrength.workflows.exceedances import levy_penalty, move_exceedance
from surcharge import Period
from tests.enforcement import serve
from tests.mailroom import mailroom
from tests.utility import BREWER, DAIRYMAN, OFFICER, TECHNICIAN, file, on

JULY = Period.parse("2025-07")


def record(db, kind, **entry):
    return record_action(db, OFFICER, ActionEntry(**{"account": "002", "kind": kind} | entry))


def issue_july(db):
    volumes.record_volume(db, OFFICER, volumes.VolumeEntry("002", "2025-07", "100 m3"))
    bills.issue_bills(db, OFFICER, JULY, ["002"])


def billed_on(db):
    return [(line.billed_on, line.credited_on) for line in find_penalties(db, DAIRYMAN).rows]


def test_the_customer_is_shown_warnings_orders_and_penalties_but_no_notes_calls_or_meetings(db):
    record(db, "call", note="secret", uploads=[file("secret")])
    record(db, "warning", text="Take care", note="secret", uploads=[file("letter")])
    withdraw_action(db, OFFICER, record(db, "meeting", note="secret"), "secret")
    record(db, "order", text="Stop", note="secret")
    levy_penalty(db, OFFICER, 1, text="Repeated", note="secret")
    seen = find_actions(db, DAIRYMAN).rows
    assert [(line.kind, line.text) for line in seen] == [
        ("penalty", "Repeated"),
        ("order", "Stop"),
        ("warning", "Take care"),
    ]
    assert "secret" not in str(seen)
    assert attached_file(db, DAIRYMAN, seen[-1].files[0].id).data == b"letter"
    with pytest.raises(InputError, match="may not"):
        attached_file(db, TECHNICIAN, seen[-1].files[0].id)
    with pytest.raises(InputError, match="there is no file"):
        attached_file(db, DAIRYMAN, find_actions(db, OFFICER).rows[-1].files[0].id)
    assert find_actions(db, BREWER).rows == find_penalties(db, BREWER).rows == ()


@pytest.mark.parametrize(
    ("kind", "entry", "cause"),
    [
        ("warning", {"note": "Only a note"}, "what the customer is to read"),
        ("call", {"text": "Hello"}, "not shown a call"),
        ("warning", {"text": "Hi", "deadline": date(2025, 8, 1)}, "only an order has"),
        ("order", {"text": "Hi", "deadline": date(2025, 7, 1)}, "cannot be due on 2025-07-01"),
        ("warning", {"text": "Hi", "account": "001", "exceedance_id": 1}, "is not Invented Brew"),
        ("penalty", {"text": "Hi"}, "is not one of"),
    ],
)
def test_an_action_that_cannot_be_right_is_refused(db, kind, entry, cause):
    with pytest.raises(InputError, match=cause):
        record(db, kind, **entry)


def test_an_order_is_overdue_until_it_is_complied_with_or_withdrawn(db):
    order = record(db, "order", text="Fit a tank", deadline=date(2025, 8, 1))
    assert notice_workload(on(db, "2025-08-01"), OFFICER).orders_overdue == 0
    late = on(db, "2025-08-02")

    def standing():
        return find_actions(late, DAIRYMAN).rows[-1].state, notice_workload(
            late, OFFICER
        ).orders_overdue

    assert standing() == ("overdue", 1)
    compliance = record_compliance(late, OFFICER, order)
    assert standing() == ("complied with", 0)
    with pytest.raises(InputError, match="has ended with the compliance"):
        withdraw_action(late, OFFICER, order, "No need")
    withdraw_action(late, OFFICER, compliance, "The tank is not connected")
    assert standing() == ("overdue", 1)
    withdraw_action(late, OFFICER, order, "No need")
    assert standing() == ("withdrawn", 0)


def test_a_penalty_names_the_statement_that_charged_it_and_the_one_that_credited_it(db):
    charge = levy_penalty(db, OFFICER, 1)
    assert billed_on(db) == [("", "")]
    august = on(db, "2025-08-05")
    issue_july(august)
    added_charges.cancel_charge(august, OFFICER, charge, "Waived")
    assert billed_on(august) == [("B-000001", "")]
    adjustments.issue_adjustments(august, OFFICER, "The penalty is waived")
    assert billed_on(august) == [("B-000001", "A-000002")]


def test_a_penalty_that_was_cancelled_and_levied_again_is_billed_once(db):
    added_charges.cancel_charge(db, OFFICER, levy_penalty(db, OFFICER, 1), "Too soon")
    levy_penalty(db, OFFICER, 1)
    issue_july(on(db, "2025-08-05"))
    assert billed_on(db) == [("B-000001", ""), ("", "")]


def test_a_periods_totals_leave_out_what_was_withdrawn_or_cancelled(db):
    record(db, "call", note="In June", day=date(2025, 6, 30))
    record(db, "warning", text="Take care")
    withdraw_action(db, OFFICER, record(db, "warning", text="Wrong account"), "Sorry")
    serve(db, 1, 2)
    levy_penalty(db, OFFICER, 1)
    levy_penalty(db, OFFICER, 2, amount=Decimal(100))
    added_charges.cancel_charge(db, OFFICER, levy_penalty(db, OFFICER, 3), "Waived")
    with db.snapshot(OFFICER, *OFFICER.roles) as snapshot:
        actions, penalties = enforcement_in(snapshot, JULY)
    assert actions == {"call": 0, "warning": 1, "notice": 1, "meeting": 0, "order": 0, "penalty": 2}
    assert penalties == {"CAD": Decimal("7600.00")}  # 7,500 + 100


def test_the_payer_is_told_however_a_penalty_is_cancelled_but_not_the_officers_reason(db):
    by_hand, _ = levy_penalty(db, OFFICER, 1), levy_penalty(db, OFFICER, 2)
    with mailroom(db) as mail:
        mail.customer("dairy", "002")
        added_charges.cancel_charge(db, OFFICER, by_hand, "secret")
        move_exceedance(db, OFFICER, 2, "dismissed", "secret")
        subjects = [received.subject for received in mail.deliver()]
    assert subjects == ["A penalty has been cancelled: Invented Dairy"] * 2
    seen = find_actions(db, DAIRYMAN).rows
    assert [(line.kind, line.state, line.text) for line in seen] == [
        ("withdrawal", "", "It is cancelled because the exceedance no longer stands."),
        ("withdrawal", "", ""),
        *[("penalty", "cancelled", "")] * 2,
    ]
    assert "secret" not in str(seen)

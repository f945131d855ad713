from datetime import date

from overstrength.access import Role
from overstrength.ledger.duties.entering import add_duty, record_done, record_undone
from overstrength.store.tables import Duty, DutyRecord
from overstrength.views.duties import find_due
from overstrength.workflows.accounts import close_account
from tests.utility import BREWER, DAIRYMAN, OFFICER, on


def change(db, function, *arguments):
    with db.work(OFFICER, Role.OFFICER) as work:
        function(work, *arguments)
        work.audit("changed a duty", "")


def reports(db, actor=OFFICER):
    lines = find_due(db, actor, kinds=["report"]).rows
    return [(str(line.due_on), line.is_overdue) for line in lines]


def half_yearly(db):
    timing = {"starts": date(2024, 7, 1), "frequency": "every 6 months", "days_after": 30}
    change(db, add_duty, Duty(kind="report", owed_by="customer", account_id=1, **timing))


def test_a_report_is_due_until_it_is_handed_in_and_again_if_it_is_returned(db):
    half_yearly(db)
    assert reports(db) == [("2025-01-30", True)]
    days = {"day": date(2024, 12, 31), "done": date(2025, 7, 1)}
    change(db, record_done, DutyRecord(kind="report", number=7, account_id=1, **days))
    assert reports(db) == [("2025-07-30", False)]
    change(db, record_undone, "report", 7)
    assert reports(db) == [("2025-01-30", True)]


def test_a_customer_sees_only_what_is_due_from_them(db):
    half_yearly(db)
    assert {line.kind for line in find_due(db, OFFICER, account="001").rows} == {"mean", "report"}
    assert [line.kind for line in find_due(db, BREWER).rows] == ["report"]
    assert find_due(db, DAIRYMAN, search="Brewery").rows == ()


def test_a_closed_account_owes_a_last_report_and_no_more(db):
    half_yearly(db)
    close_account(db, OFFICER, "001", date(2024, 10, 1))
    assert reports(on(db, "2026-01-01")) == [("2024-10-30", True)]

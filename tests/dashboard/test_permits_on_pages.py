from datetime import date

from overstrength.workflows.permit_records import PermitDetails, issue_permit
from tests.dashboard.pages import links, problems, render, submit, text
from tests.utility import ADMINISTRATOR, DAIRYMAN, OFFICER

DAIRY = "/accounts?account=002&tab="


def test_a_permit_that_expires_soon_is_found_and_renewed(db):
    issue_permit(db, OFFICER, "002", PermitDetails("P-7", date(2024, 9, 1), date(2025, 8, 31)))
    app = render(db, OFFICER, links(render(db, OFFICER, "/accounts?tab=Due+and+late"))["P-7"])
    assert "This permit expires on Aug 31, 2025" in text(app)
    submit(app, "Set the duty", {"Duty": "Inspection", "How often": "yearly"})
    submit(app, "Renew the permit")
    assert "Inspection Utility Once a year Sep 1, 2025 Aug 31, 2026" in text(app)
    assert "P-7" not in text(render(db, OFFICER, "/accounts?tab=Due+and+late"))
    assert "Permit P-7" in text(render(db, DAIRYMAN, "/compliance?tab=Permit"))


def test_a_late_duty_is_listed_until_its_record_comes(db):
    app = render(db, OFFICER, f"{DAIRY}Duties")
    duty = {
        "Duty": "Maintenance record",
        "How often": "quarterly",
        "Counting from": date(2025, 4, 1),
    }
    submit(app, "Set the duty", duty)
    assert "Jun 30, 2025 Overdue" in text(render(db, OFFICER, "/accounts?tab=Due+and+late"))
    assert "1 duty late 4 open exceedances" in text(render(db, OFFICER, "/accounts"))
    assert "late" not in text(render(db, ADMINISTRATOR, "/accounts"))

    theirs = render(db, DAIRYMAN, "/compliance?tab=Maintenance")
    work = {"Day of the work": date(2025, 6, 20), "Who did it": "<b>Hauler</b>"}
    assert problems(submit(theirs, "Record the maintenance", work)) == ["What was done is required"]
    submit(theirs, "Record the maintenance", {"What was done": "Pumped out"})
    assert "<b>Hauler</b> Entered by dairy Pumped out" in text(app.run())
    assert "1 met late" in text(app)


def test_an_inspection_is_recorded_and_voided(db):
    app = render(db, OFFICER, f"{DAIRY}Duties")
    submit(app, "Record the inspection", {"Outcome": "violation found", "Notes": "A bypass"})
    assert "Violation found A bypass" in text(app)
    submit(app, "Void it", {"Record": 1, "Why it is void": "Wrong account"})
    assert "Void Wrong account" in text(app)


def test_an_officers_finding_is_in_the_history_and_the_standing(db):
    app = render(db, OFFICER, f"{DAIRY}History")
    submit(
        app,
        "Find significant non-compliance",
        {"Reason, as the public list will give it": "A spill"},
    )
    assert "A spill" in text(render(db, OFFICER, "/exceedances?tab=Significant+non-compliance"))
    assert "Significant non-compliance" in text(render(db, OFFICER, "/accounts"))
    submit(app, "Withdraw the finding", {"Finding": 1, "Why it is withdrawn": "Not theirs"})
    assert "has never been in it" in text(app)
    assert "Withdrew a finding" in text(app)

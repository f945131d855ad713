from datetime import date

import pytest

from overstrength.access import Actor
from overstrength.views.self_monitoring import report_file
from overstrength.views.trends import account_trends
from overstrength.workflows.self_monitoring import return_report
from tests.dashboard.pages import field, links, problems, render, submit, text, uploaded
from tests.lab.pdfs import pdf, plain
from tests.utility import BREWER, DAIRYMAN, OFFICER
from tests.workflows.test_self_monitoring import BOD, ZINC, accepted, due_quarterly, send

SEND = "/compliance?tab=Send a report"
SIGNED = {"Certified by": "The signatory", "Their job title": "Manager", "I certify this": True}


def test_a_typed_report_keeps_its_fields_through_errors_and_meets_what_was_due(db):
    due_quarterly(db)
    page = render(db, BREWER, "/compliance")
    assert "Overdue" in text(page)
    page = render(db, BREWER, links(page)["Send the report"])
    typed = {"Sampled on": date(2025, 6, 3), "BOD mg L": "8OO", "TSS mg L": "<5"}
    submit(page, "Send the report", typed | SIGNED)
    assert problems(page)[0].startswith("Sample 1")
    submit(page, "Add a sample", {"BOD mg L": "800"})
    field(page, "Sampled on", 1).set_value(date(2025, 6, 3))
    field(page, "BOD mg L", 1).set_value("900")
    submit(page, "Send the report", {"I certify this": True})
    assert "(5 days late)" in text(page)
    sent = [line.result for line in report_file(db, BREWER, 1).results]
    assert [result.shown for result in sent] == ["800", "<5", "900"]
    assert sent[0].sample != sent[2].sample


def test_a_customer_answers_what_a_file_leaves_open_and_is_offered_no_other_site(db):
    page = render(db, BREWER, SEND)
    field(page, "What to report").set_value("Send the lab’s file").run()
    content = "Site,Date,BOD (mg/L)\nMH-2,05/06/2025,640\n"
    field(page, "Lab results (CSV, Excel or PDF)").set_value([uploaded(content)]).run()
    submit(page, "Read again", {"Dates such as 05/01/2025": "dmy"})
    site = field(page, "MH 2 in the file is")
    assert site.options == ["MH-1", "Not ours: leave it out"]
    site.set_value("MH-1").run()
    submit(page, "They are grabs")
    submit(page, "Send the report", SIGNED)
    (line,) = report_file(db, BREWER, 1).results
    sample = line.result.sample
    assert (sample.site, sample.date, sample.kind) == ("MH-1", date(2025, 6, 5), "grab")


def test_a_returned_report_is_corrected_and_the_officer_sees_what_accepting_does(db):
    return_report(db, OFFICER, send(db, BOD + ZINC), "Check the BOD")
    page = render(
        db, BREWER, links(render(db, BREWER, "/compliance"))["Correct it and send it again"]
    )
    page = render(db, BREWER, links(page)["Correct and send again"])
    assert field(page, "Zinc mg L").value == "9"
    submit(page, "Send the report", {"BOD mg L": "1500"} | SIGNED)
    assert "Zinc at MH-1 was outside its limit" in text(page)

    page = render(db, OFFICER, "/reviews?report=2")
    assert "Opens an exceedance" in text(page)
    assert problems(submit(page, "Return to the customer")) == ["A reason is required"]
    submit(page, "Accept")
    said = text(render(db, BREWER, "/compliance?tab=Results"))
    assert "Zinc 9 mg/L Over the limit" in said
    assert "Yours, self-reported B1 No Self-reported, and the tariff does not bill" in said
    assert "Self-reported" in text(render(db, OFFICER, "/exceedances"))


def test_each_account_has_its_own_results_and_reports(db):
    accepted(db, BOD)
    both = Actor("owner", BREWER.roles, frozenset({1, 2}))
    page = render(db, both, "/compliance?account=002")
    results = text(render(db, both, links(page)["Results"]))
    assert ("MH-2" in results, "MH-1" in results) == (True, False)
    assert "MH-1" in text(render(db, both, "/compliance?report=1"))
    assert problems(render(db, DAIRYMAN, "/compliance?report=1")) == ["There is no report 1"]


@pytest.mark.usefixtures("quick_pdfs")
def test_an_officer_enters_a_certificate_with_the_day_that_it_came(db):
    page = render(db, OFFICER, "/reviews?tab=Enter a report")
    field(page, "Account").set_value("001").run()
    field(page, "What to report").set_value("Send the lab’s file").run()
    certificate = ("lab.pdf", pdf(plain()).data, "application/pdf")
    field(page, "Lab results (CSV, Excel or PDF)").set_value([certificate]).run()
    signed = {"Certified by": "The signatory", "Their job title": "Manager"}
    submit(page, "Enter the report", signed | {"Received on": date(2025, 7, 2)})
    assert problems(page)[-1] == "Check the results against the PDF, above, first"
    submit(page, "These match the page, and none is missing")
    submit(page, "Enter the report")
    entered = report_file(db, OFFICER, 1)
    assert [line.result.shown for line in entered.results] == ["812", "410"]
    assert entered.record.received_on == date(2025, 7, 2)

    submit(page, "Accept")
    page.session_state["take back 1"] = True
    page.run()
    page.session_state["take back 1"] = True
    submit(page, "Take back", {"Reason, which the customer sees": "Unsigned"})
    assert "Taken back: Unsigned" in text(page)
    assert "Self-reported L77-1 Composite Withdrawn" in text(render(db, OFFICER, "/results"))


def test_staff_can_open_a_self_reported_result_and_its_trend(db):
    accepted(db, BOD)
    said = text(render(db, OFFICER, links(render(db, OFFICER, "/results"))["BOD"]))
    assert "Not billed because Self-reported, and the tariff does not bill" in said
    point = account_trends(db, OFFICER, "001")[0].points[-1]
    assert point.result.sample.self_reported
    assert point.left_out.startswith("self-reported")

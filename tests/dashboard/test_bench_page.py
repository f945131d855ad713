"""The Bench page."""

from tests.dashboard.pages import field, problems, render, submit, text, uploaded
from tests.utility import OFFICER, TECHNICIAN

SHEET = "/bench?sheet=1"


def typed(app, boxes):
    for label, reading in boxes.items():
        field(app, label).set_value(reading)
    assert not app.run().exception
    return app


def test_two_people_fill_in_one_sheet_and_report_it(db):
    start = render(db, TECHNICIAN, "/bench?tab=Start+a+batch")
    asked = {"Site": "MH-1", "Sample number": "S1", "mL of sample in each row": "1"}
    assert "sheet 1 is started" in text(submit(start, "Start the sheet", asked))
    one, other = render(db, TECHNICIAN, SHEET), render(db, TECHNICIAN, SHEET)
    typed(one, {f"Initial DO, row {row}": "8.5" for row in (1, 2, 3)})
    typed(other, {"Final DO, row 1": "8.4", "Final DO, row 2": "4.5", "Final DO, row 3": "40"})
    assert "more than water holds" in text(other)
    assert field(one.run(), "Final DO, row 3").value == "40"
    assert "4.5 × 300 ÷ 1 = 1350 mg/L" in text(typed(one, {"Final DO, row 3": "4.0"}))
    assert "Saved 1 result" in text(submit(one, "Report 1 result"))
    watching = render(db, OFFICER, SHEET)
    assert "Reported as 1350" in text(watching)
    assert "Changed readings" in text(watching)
    assert not watching.text_input
    typed(one, {"Final DO, row 3": "4.5"})
    assert "Changed at the bench" in text(render(db, TECHNICIAN, "/today"))
    assert "now gives 1200 mg/L" in text(render(db, OFFICER, "/bench"))


def test_an_uploaded_sheet_asks_for_the_choice_between_bounds(db):
    sheet = """
        site,sample,date,test,sample_ml,initial_do,final_do
        MH-1,<b>S1</b>,2025-06-10,BOD,1,8,7
        MH-1,<b>S1</b>,2025-06-10,BOD,30,8,0
    """
    app = render(db, TECHNICIAN, "/bench?tab=Upload+a+sheet")
    submit(app, "Open the sheet", {"Bench sheet": uploaded(sheet)})
    assert problems(app) == []
    app = render(db, TECHNICIAN, SHEET)
    assert "No bottle of <b>S1</b> counts" in text(app)
    assert "the technician chose >70" in text(submit(app, "More than"))  # 7 × 300 ÷ 30

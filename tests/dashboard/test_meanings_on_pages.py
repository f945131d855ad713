"""Questions, remarks and holding times, as the pages show them."""

from tests.dashboard.pages import problems, render, submit, text
from tests.dashboard.test_technician import importing
from tests.utility import ADMINISTRATOR, OFFICER, TECHNICIAN

FILE = """
    site,sample,date,kind,Paramètre,value,unit,status,comments
    MH-1,J1,2025-06-02,grab,Zinc,90,mg/L,Stage 9,<b>bottle</b> leaked
    MH-1,J1,2025-06-02,grab,TSS,n.d.,mg/L,Final,
"""


def test_questions_are_answered_and_remarks_reach_the_officer(db):
    app = importing(db, FILE)
    assert "say below whether its results count" in problems(app)[0]
    submit(app, "Use these answers", {"Your answer": "They count"})
    assert "Results marked “Stage 9” count" in text(app)
    submit(app, "Use these answers", {"Your answer": "Not detected"})
    assert "remark on Zinc (row 2): <b>bottle</b> leaked" in text(app)
    assert "Saved 2 results" in text(submit(app, "Import"))
    assert "Lab says <b>bottle</b> leaked" in text(render(db, TECHNICIAN, "/results"))
    exceedances = (render(db, OFFICER, f"/exceedances?exceedance={n}") for n in (1, 5))
    said = "Zinc of sample J1: the lab says: <b>bottle</b> leaked"
    assert [said in text(page) for page in exceedances] == [False, True]


def test_an_administrator_sets_a_holding_time_and_takes_it_back(db):
    app = render(db, ADMINISTRATOR, "/settings?tab=Holding+times")
    typed = {"Analyte": "bod", "Holding time": "soon"}
    assert "is not a holding time" in problems(submit(app, "Save the holding time", typed))[0]
    submit(app, "Save the holding time", {"Holding time": "4 days"})
    assert "BOD 4 days 48 hours" in text(app)
    submit(app, "Go back to the usual time", {"Analyte": "bod"})
    assert "4 days" not in text(app)

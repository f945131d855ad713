"""Checking a PDF's results beside its pages, and attaching files."""

import pytest

from overstrength.views.reviews import find_reviews
from tests.dashboard.pages import field, problems, render, submit, text, uploaded
from tests.lab.pdfs import pdf, plain
from tests.utility import BREWER, HEADER, TECHNICIAN, history

pytestmark = pytest.mark.usefixtures("quick_pdfs")

MATCH = "These match the page, and none is missing"


def as_file(upload):
    return upload.name, upload.data, "application/pdf"


def dropping(app, *files):
    return field(app, "Lab files").set_value(list(files)).run()


def can_import(app):
    return not next(button for button in app.button if button.label == "Import").disabled


def added(db):
    return [str(row["value"]) for row in history(db)[8:]]


def test_each_page_is_confirmed_before_anything_is_imported(db):
    two_pages = pdf(plain(), plain("MH-2", "L77-2", bod="95", tss="60"))
    app = dropping(render(db, TECHNICIAN, "/import"), as_file(two_pages))
    assert "0 of 2 pages confirmed" in text(app) and app.get("image")
    assert not can_import(submit(app, MATCH))
    assert "lab.pdf, page 2 MH-2" in text(app)
    assert can_import(submit(app, MATCH))
    submit(app, "Import")
    assert added(db) == ["812", "410", "95", "60"]


def test_a_pdf_from_an_unknown_site_can_be_only_attached(db):
    table = uploaded(HEADER + "MH-2,X1,2025-06-10,composite,BOD,99,mg/L\n")
    app = dropping(render(db, TECHNICIAN, "/import"), as_file(pdf(plain("Elsewhere"))), table)
    field(app, "Only attach the PDFs, and import the other files’ results").check().run()
    assert "No result is taken from lab.pdf. It is attached" in text(submit(app, "Import"))
    assert added(db) == ["99"]


def test_a_scan_is_refused_and_then_attached(db):
    app = dropping(render(db, TECHNICIAN, "/import"), as_file(pdf(None, name="scan.pdf")))
    assert "is a scan" in problems(app)[0]
    assert "Attached scan.pdf." in text(submit(app, "Attach", {"Attach it to": 1}))
    app = render(db, TECHNICIAN, "/results?result=1")
    submit(app, "Attach", {"A scan or any other file": [as_file(pdf(plain()))]})
    assert "/download/imported/2" in "".join(each.value for each in app.html)
    assert "scan.pdf" in text(app) and "lab.pdf" in text(app)


def test_the_previous_files_site_is_not_kept_for_the_next(db):
    siteless = "sample,date,kind,analyte,value,unit\n{},2025-06-10,composite,BOD,99,mg/L\n"
    app = dropping(render(db, TECHNICIAN, "/import"), uploaded(siteless.format("X1")))
    submit(app, "Read again", {"Site, where none is given": "MH-2"})
    assert can_import(app)
    dropping(app, uploaded(siteless.format("X2")))
    assert "there is no site" in problems(app)[0]
    assert field(app, "Site, where none is given").value is None


def test_a_customer_checks_their_pdf_before_the_request_is_sent(billed):
    app = render(billed, BREWER, "/requests?tab=Ask+for+a+review")
    fields = {
        "Why should the bill be reviewed?": "Ours are lower",
        "Lab results (CSV, Excel or PDF)": [as_file(pdf(plain()))],
    }
    assert "Nothing is sent yet" in text(submit(app, "Send the request", fields))
    assert app.get("image") and not find_reviews(billed, BREWER).rows
    submit(app, "Send the request", {MATCH: True})
    assert len(find_reviews(billed, BREWER).rows) == 1

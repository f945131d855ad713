from tests.dashboard.pages import field, markup, submit, text
from tests.dashboard.test_technician import importing

HEADER = "Site,Sample,Date,Kind,BOD (mg/L),\n"
ROWS = [f"MH-1,N{n},2025-05-20,composite,{500 + n},\n" for n in range(70)]
SHOW = "Show the sheet, with what each figure was taken for"


def test_a_file_with_nothing_left_over_shows_its_sheet_when_asked(db):
    app = importing(db, HEADER + ROWS[0])
    assert "1 figure: 1 result Every figure is accounted for." in text(app)
    assert "✓ 500" not in text(app)
    assert "✓ 500" in text(field(app, SHOW).check().run())


def test_the_sheet_opens_on_what_was_not_understood(db):
    stray = "MH-1,<b>N99</b>,2025-05-20,composite,700,4321\n"
    app = importing(db, HEADER + "".join(ROWS) + stray)
    assert "72 figures: 71 results, 1 not understood" in text(app)
    # Row 72 is on the third page of 30 rows, under the headings again.
    assert "Pages with figures that were not understood: 3." in text(app)
    assert "1 Site Sample Date Kind BOD (mg/L) 61 MH-1" in text(app)
    assert "72 MH-1 <b>N99</b> 2025-05-20 composite ✓ 700 ? 4321" in text(app)
    assert "<b>N99" not in markup(app)
    assert "It leaves out 1 figure not understood." in text(submit(app, "Import"))

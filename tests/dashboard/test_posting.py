"""June's two bills come to 343.20 + 323.40 = 666.60, in four lines."""

from overstrength.ledger.postings.layout import PostingColumn, PostingLayout
from overstrength.views.postings import all_postings, posting_layout
from overstrength.workflows import bills, volumes
from overstrength.workflows.postings import set_posting_layout
from surcharge import Period
from tests.dashboard.pages import field, links, problems, render, submit, text
from tests.utility import BREWER, OFFICER, on

POSTING = "/billing?tab=Posting"


def test_what_was_shown_is_posted_and_the_statement_tells_staff_its_batch(billed):
    assert "Posted Not yet" in text(render(billed, OFFICER, "/statement?number=B-000001"))
    app = render(billed, OFFICER, POSTING)
    assert "Rows 4 Control total $666.60" in text(app)
    volumes.record_volume(billed, OFFICER, volumes.VolumeEntry("001", "2025-05", "1000 m3"))
    bills.issue_bills(billed, OFFICER, Period.parse("2025-05"))
    assert "Control total $666.60" in text(submit(app, "Post this batch"))
    assert links(app)["For the billing system (CSV)"] == "/download/batch/1.csv"
    assert "Batch 2 B-000003 Rows" in text(render(billed, OFFICER, POSTING))
    assert "Posted Batch 1" in text(render(billed, OFFICER, "/statement?number=B-000001"))
    assert "Posted" not in text(render(billed, BREWER, "/statement?number=B-000001"))


def test_old_bills_are_marked_before_a_first_posting(billed):
    app = render(on(billed, "2026-01-10"), OFFICER, POSTING)
    assert "would hand over B-000001 to B-000002" in text(app)
    assert "Post this batch" not in [button.label for button in app.button]
    submit(
        app, "Mark as posted", {"Or all up to this bill": "B-000001", "How they were posted": "X"}
    )
    assert "No batch will hold B-000001" in text(app) and all_postings(billed, OFFICER) == []
    submit(app, "Mark as posted", {"I have checked, and it is right": True})
    assert "Control total $323.40" in text(app)
    mark = render(billed, OFFICER, links(app)["Batch 1"])
    assert "is withdrawn" in text(submit(mark, "Withdraw the mark", {"Reason": "A mistake"}))


def test_the_preview_follows_the_layout_as_it_is_changed(billed):
    columns = tuple(map(PostingColumn, ("name", "amount", "account")))
    set_posting_layout(billed, OFFICER, PostingLayout(chosen_columns=columns))
    app = render(billed, OFFICER, f"{POSTING}&layout=edit")
    submit(app, "Remove")
    [button for button in app.button if button.label == "Up"][1].click().run()
    submit(app, "Add a column", {"Separator": ";", "Heading": "ACCT"})
    field(app, "Text").set_value("WW").run()
    assert "ACCT;amount;text 001;312.00;WW" in text(app)
    field(app, "Column 3").set_value("code").run()
    assert "no fee code for" in text(app)
    code = next(box for box in app.text_input if box.key.endswith("code overstrength"))
    assert "001;312.00;OS" in text(code.set_value("OS").run())
    field(app, "A row for").set_value("rate").run()
    assert problems(app) == ["Columns: one of them must hold the rate per unit of volume"]
    submit(app, "Save the layout", {"A row for": "line"})
    assert "no fee code for franchise_fee" in text(app)
    assert posting_layout(billed, OFFICER).header == ["ACCT", "amount", "code"]


def test_what_waits_is_on_the_overview_and_can_be_waived_by_name(billed):
    assert POSTING in links(render(billed, OFFICER, "/overview")).values()
    app = render(billed, OFFICER, "/loose-ends")
    assert "Not yet posted to the billing system" in text(app) and "overstrength" not in text(app)
    field(app, "Loose ends").select(field(app, "Loose ends").options[0])
    assert "Waived 1" in text(submit(app, "Waive those chosen", {"Reason": "We use the export"}))
    assert "All accounts" in text(render(billed, OFFICER, "/loose-ends?tab=Waived"))

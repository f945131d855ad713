from datetime import date

from overstrength.views.notices import find_notices
from overstrength.workflows import exceedances, results
from overstrength.workflows.actions import ActionEntry, record_action
from tests.dashboard.pages import field, links, problems, render, submit, text, uploaded
from tests.enforcement import serve
from tests.mailroom import mailroom
from tests.utility import BREWER, DAIRYMAN, OFFICER, TECHNICIAN, on, result_id


def test_a_notice_is_served_only_as_it_was_previewed(db):
    page = render(db, OFFICER, "/exceedances?exceedance=1")
    app = render(db, OFFICER, links(page)["Serve a notice on Invented Dairy"])
    submit(app, "Update the preview", {"Wording": "Dear {name}", "Signatory": "Chief"})
    assert "{name} is not one of the blanks" in problems(app)[0]
    submit(app, "Update the preview", {"Wording": "Dear {business}", "Covers": [1, 2]})
    assert "Dear Invented Dairy" in text(app)

    results.correct_result(db, TECHNICIAN, result_id(db, "22"), "2600", "", "Typo")
    assert "has changed since it was previewed" in problems(submit(app, "Serve the notice"))[0]
    assert field(app, "Wording").value == "Dear {business}"
    assert "Notice N-000001 is served" in text(submit(app, "Serve the notice"))
    (line,) = find_notices(db, OFFICER).rows
    assert [item.value for item in line.letter.items] == ["2500 mg/L", "2600 mg/L"]


def test_what_is_overdue_is_marked_and_filtered_by_address(db):
    serve(db, 4, resample_by=date(2025, 7, 15))
    serve(db, 1, reply_by=date(2025, 9, 1))
    late = on(db, "2025-07-21")
    for what in ("resample", "reply"):
        queue = text(render(late, OFFICER, f"/exceedances?overdue={what}"))
        assert f"▲ {what.capitalize()} overdue" in queue and queue.count("2,500 mg/L") == 1
    listed = links(render(late, OFFICER, "/exceedances?tab=Notices&only=reply+overdue"))
    assert "N-000001" in listed and "N-000002" not in listed


def test_the_customer_answers_and_is_shown_an_order_and_a_penalty_but_no_note(db):
    serve(db, 1)
    exceedances.levy_penalty(db, OFFICER, 1, note="Evasive")
    app = render(db, DAIRYMAN, "/compliance?tab=Notices&notice=1")
    assert "needs some words or a file" in problems(submit(app, "Send the answer"))[0]
    app.text_area[0].set_value("A valve failed")
    app.file_uploader[0].set_value([uploaded("An invoice")])
    assert "Answered" in text(submit(app, "Send the answer"))

    app = render(db, OFFICER, "/exceedances?notice=1")
    assert "Unread A valve failed file.csv" in text(app)
    assert "Unread" not in text(submit(app, "Mark as read"))
    field(app, "Kind").set_value("order").run()
    order = {"What the customer reads": "Fit a new one", "Comply by": date(2025, 8, 1)}
    submit(
        app, "Record the order", order | {"Internal note, which the customer never sees": "Evasive"}
    )

    seen = text(render(db, DAIRYMAN, "/compliance?tab=Notices"))
    assert "$7,500.00 Will be on the statement that covers Jul 10, 2025" in seen
    assert "Comply by Aug 1, 2025 Fit a new one" in seen and "Evasive" not in seen
    assert problems(render(db, BREWER, "/compliance?tab=Notices&notice=1")) == [
        "There is no notice 1"
    ]


def test_only_the_accounts_own_customers_are_emailed_and_only_of_what_they_are_shown(db):
    with mailroom(db) as mail:
        mail.customer("dairy", "002")
        mail.customer("brewer", "001")
        serve(db, 1)
        record_action(db, OFFICER, ActionEntry("002", "call", note="Evasive", notice_id=1))
        record_action(db, OFFICER, ActionEntry("002", "warning", "Take care"))
        notice, warning = mail.deliver()
    assert notice.to == warning.to == "dairy@example.org"
    assert "2500" not in notice.body and "2500 mg/L" in text(render(db, DAIRYMAN, notice.link))
    assert "Take care" in text(render(db, DAIRYMAN, warning.link))


def test_a_customer_is_told_of_a_reply_or_an_order_on_the_page_where_they_land(db):
    serve(db, 1)
    record_action(db, OFFICER, ActionEntry("002", "order", "Stop", deadline=date(2025, 8, 1)))
    page = render(on(db, "2025-07-21"), DAIRYMAN, "/statements")
    assert "Reply to a notice was due by Jul 20, 2025" in text(page)
    assert "Compliance with an order is due by Aug 1, 2025" in text(page)
    assert "notice=1" in links(page)["Open the notice"]
    assert "due by" not in text(render(db, BREWER, "/statements"))

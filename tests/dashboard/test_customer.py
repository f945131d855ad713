from overstrength.access import Actor, Role
from overstrength.workflows import reviews
from tests.dashboard.pages import field, links, problems, render, submit, text, uploaded
from tests.utility import BREWER, HEADER, OFFICER


def test_a_statement_says_why_and_lists_its_samples(billed):
    first = render(billed, BREWER, "/")
    assert "Latest: June 2025 Amount $343.20" in text(first)
    app = render(billed, BREWER, links(first)["See the full statement"])
    assert "BOD averaged 800 mg/L" in text(app)
    assert "2025-05-08 12 900" in text(app)
    assert links(app)["Statement (PDF)"] == "/download/statement?number=B-000001"


def test_someone_with_two_accounts_chooses_between_them(billed):
    app = render(
        billed, Actor("both", frozenset({Role.CUSTOMER}), frozenset({1, 2})), "/statements"
    )
    assert "$343.20" in text(app)
    assert "$323.40" in text(field(app, "Account").set_value("002").run())


def test_what_if_gives_the_saving_from_less_strength_or_volume(billed):
    app = render(billed, BREWER, "/what-if")
    field(app, "BOD: lower by").set_value(25).run()
    assert "You would save $228.80" in text(app)  # 200 kg × 1.04, and the franchise fee on it.
    field(app, "Volume: lower by").set_value(50).run()
    assert "It would come to $57.20" in text(app)  # 50 kg × 1.04, and the fee.


def test_a_request_is_kept_through_an_error_then_followed_and_answered(billed):
    app = render(billed, BREWER, "/requests?tab=Ask+for+a+review")
    why, results = "Why should the bill be reviewed?", "Lab results (CSV, Excel or PDF)"
    ambiguous = uploaded(HEADER + "MH-1,C1,05/06/2025,composite,BOD,300,mg/L")
    assert problems(submit(app, "Send the request", {why: "A bad day", results: [ambiguous]}))
    assert field(app, why).value == "A bad day"
    submit(app, "Read again", {"Dates such as 05/01/2025": "dmy"})
    submit(app, "Send the request")
    assert "Review 1 Invented Brewery · Submitted" in text(app)

    reviews.start_review(billed, OFFICER, 1)
    reviews.ask_for_more(billed, OFFICER, 1, "Who collected it?")
    app = render(billed, BREWER, links(render(billed, BREWER, "/statements"))["Answer now"])
    assert "Who collected it?" in text(app)
    assert "· Under review" in text(submit(app, "Add to the request", {"Message": "Our own staff"}))
    app = render(billed, BREWER, links(app)["Messages"])
    assert "· Withdrawn" in text(submit(app, "Withdraw"))


def test_a_request_for_more_sampling_is_answered(db):
    app = render(db, BREWER, "/requests?tab=Ask+for+sampling")
    submit(
        app, "Send the request", {"What has changed, or why is more sampling needed?": "A screen"}
    )
    officer = submit(render(db, OFFICER, "/reviews?request=1&tab=Decide"), "Start the review")
    answer = {"Your reasons or your question, as the customer will read them": "On July 21."}
    answer["This is my decision, and it cannot be changed afterwards"] = True
    submit(officer, "Arrange more sampling", answer)
    assert "Sampling arranged. On July 21." in text(app.run())

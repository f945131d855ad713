"""Words that customers can follow, drafts of requests, and marks that need no colour."""

import json

import pytest

from dashboard.ui import drafts
from overstrength.access import Actor
from overstrength.demo.cast import sample_file
from overstrength.views.reviews import review_file
from overstrength.workflows import review_requests, reviews
from tests.dashboard.pages import field, links, markup, render, submit, text, uploaded
from tests.utility import ADMINISTRATOR, BREWER, OFFICER, add_results

ASK = "/requests?tab=Ask+for+a+review"
WHY, OTHER = "Why should the bill be reviewed?", "Other documents"
EARLIER = "Chosen earlier, and sent too"


@pytest.fixture
def half_written(billed):
    app = render(billed, BREWER, ASK)
    field(app, WHY).set_value("A bad day")
    field(app, "Charges").set_value(["overstrength"])
    field(app, OTHER).set_value([uploaded("a letter")]).run()
    return billed


def test_a_half_written_request_is_sent_after_a_refresh_and_is_then_gone(half_written):
    render(half_written, BREWER, ASK)  # Twice, since each refresh must pass the draft on.
    submit(render(half_written, BREWER, ASK), "Send the request")
    sent = review_file(half_written, BREWER, 1)
    assert (sent.record.grounds, len(sent.charges)) == ("A bad day", 1)
    assert [each.name for each in sent.attachments] == ["file.csv"]
    blank = render(half_written, BREWER, ASK)
    assert not field(blank, WHY).value
    assert EARLIER not in [each.label for each in blank.multiselect]


def test_an_earlier_file_can_be_taken_out(half_written):
    submit(render(half_written, BREWER, ASK), "Send the request", {EARLIER: []})
    assert review_file(half_written, BREWER, 1).attachments == ()


def test_a_draft_is_its_writers_alone_and_does_not_last(half_written, monkeypatch):
    colleague = Actor("colleague", BREWER.roles, BREWER.account_ids)
    assert not field(render(half_written, colleague, ASK), WHY).value
    monkeypatch.setattr(drafts, "_SECONDS_KEPT", 0)
    assert not field(render(half_written, BREWER, ASK), WHY).value


def test_a_draft_outlives_the_charges_that_it_named(half_written):
    app = render(half_written, BREWER, ASK)
    field(app, "Bills").set_value([]).run()
    app = render(half_written, BREWER, ASK)
    assert (field(app, "Charges").value, field(app, WHY).value) == ([], "A bad day")


def test_a_customer_answers_the_readers_question_about_their_file(billed):
    app = render(billed, BREWER, ASK)
    french = """
        Site;Échantillon;Date;Type;Paramètre;Résultat;Unité
        MH-1;C1;2025-06-10;composite;DBO5;300;mg/L
        MH-1;C1;2025-06-10;composite;Matières en suspension;n.d.;mg/L
    """
    field(app, "Lab results (CSV, Excel or PDF)").set_value([uploaded(french)]).run()
    assert "“n.d.” in place of a result" in text(app) and "--profile" not in text(app)
    submit(app, "Use these answers", {"Your answer": "Not detected"})
    assert "Read 2 results from 1 sample." in text(app)
    submit(app, "Send the request", {WHY: "Ours are lower"})
    (theirs,) = (s for s in review_file(billed, BREWER, 1).samples if s.sample.by_customer)
    assert [result.qualifier for result in theirs.results] == ["", "<"]


@pytest.mark.parametrize(
    ("kind", "said"), [("review", "bills unchanged"), ("sampling", "declined")]
)
def test_nobody_reads_upheld(billed, kind, said):
    if kind == "review":
        review_requests.request_review(billed, BREWER, ["B-000001"], "Too high")
    else:
        review_requests.request_sampling(billed, BREWER, "001", "A new screen")
    reviews.start_review(billed, OFFICER, 1)
    reviews.uphold(billed, OFFICER, 1, "No.")
    assert review_file(billed, BREWER, 1).record.state == "upheld"
    for actor, address in (
        (BREWER, "/requests"),
        (BREWER, "/requests?request=1"),
        (BREWER, "/requests?request=1&tab=Messages"),
        (OFFICER, "/audit"),
    ):
        shown = text(render(billed, actor, address)).lower()
        assert said in shown and "upheld" not in shown, address


def test_a_customer_is_told_what_bod_is(billed):
    assert "BOD Biochemical oxygen demand: how much" in text(render(billed, BREWER, "/statements"))


def test_a_result_over_its_limit_is_boxed_and_labelled(db):
    add_results(db, "MH-1,G1,2025-06-28,grab,BOD,2100,mg/L\n")  # The limit is 2,000 mg/L.
    app = render(db, OFFICER, "/accounts?account=001&tab=Trends+and+loads")
    traces = json.loads(app.get("plotly_chart")[0].proto.spec)["data"]
    (marks,) = (trace for trace in traces if trace["name"] == "Over the limit")
    assert (marks["y"], marks["text"]) == ([2100], ["Over"])
    assert "over the limit" in text(app) and "Needs attention" in text(app)


def test_a_logo_heads_every_page_until_it_is_removed(db):
    app = render(db, ADMINISTRATOR, links(render(db, ADMINISTRATOR, "/settings"))["Logo"])
    logo = "logo.png", sample_file("invented-logo.png").data, "image/png"
    submit(app, "Save the logo", {"A PNG or JPEG picture": logo})
    assert "data:image/png" in markup(render(db, BREWER, "/statements"))
    assert "data:image/png" not in markup(submit(app, "Remove the logo"))

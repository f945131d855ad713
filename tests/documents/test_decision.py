import pytest

from lab import InputError
from overstrength.documents import decision_pdf, statement_pdf
from overstrength.views.reviews import review_file
from overstrength.workflows import accounts, bills, review_requests, reviews, settings
from overstrength.workflows.accounts import AccountDetails
from overstrength.workflows.review_requests import Evidence
from tests.documents.pdf import missing, pages, words
from tests.utility import ADMINISTRATOR, BREWER, DAIRYMAN, HEADER, JUNE, OFFICER, file

OWN_RESULTS = (
    HEADER + "MH-1,A,2025-06-03,composite,BOD,500,mg/L\nMH-1,B,2025-06-04,grab,BOD,90,mg/L"
)


def under_review(db, grounds="The mean is too high."):
    evidence = Evidence([file(OWN_RESULTS, "ours.csv")])
    review = review_requests.request_review(db, BREWER, ["B-000001"], grounds, evidence=evidence)
    reviews.start_review(db, OFFICER, review)
    return review


def choose(db, review, sample, *, counts, reason):
    samples = {each.sample.id: each.id for each in review_file(db, OFFICER, review).samples}
    reviews.choose_sample(db, OFFICER, review, samples[sample], counts=counts, reason=reason)


def test_a_recalculation_shows_the_rulings_and_the_bill_before_and_after(billed):
    review = under_review(billed)
    choose(billed, review, "12", counts=False, reason="The sampler jammed.")
    choose(billed, review, "Customer A", counts=True, reason="Sound data.")
    (adjustment,) = reviews.recalculate(billed, OFFICER, review, "We agree in part.")
    assert not missing(
        decision_pdf(billed, BREWER, review),
        "Account: 001 Decided: July 10, 2025",
        f"A credit is made by {adjustment.number}. -$114.40",
        "Our decision We agree in part. Your request The mean is too high.",
        "Under Schedule A s.45 Bills B-000001 (June 2025)",
        "BOD 900 mg/L Excluded The sampler jammed.",
        "BOD 500 mg/L Admitted Sound data.",
        "BOD 90 mg/L Excluded A customer's sample counts only once",
        "Total $343.20 $228.80 -$114.40",
        "Mean BOD at MH-1 800 mg/L 700 mg/L",
    )


def test_an_upheld_bill_shows_which_of_the_bylaws_requirements_were_not_met(db):
    details = AccountDetails("001", "", "epcor-15816", ["MH-1"], starts=JUNE.start)
    accounts.save_account(db, OFFICER, details)
    bills.issue_bills(db, OFFICER, JUNE, acknowledge_expired=True)
    review = under_review(db)
    reviews.uphold(db, OFFICER, review, "No quality data came.")
    assert not missing(
        decision_pdf(db, BREWER, review),
        "The bills stand as they were issued. Bills unchanged",
        "monitoring point Met",
        "24 hours or less Not met",
        "precision of the analyses Not met",
        "these rulings change no bill",
    )


@pytest.mark.parametrize(
    ("decide", "outcome"), [(reviews.arrange_sampling, "Arranged"), (reviews.uphold, "Declined")]
)
def test_a_request_for_more_sampling_gets_its_own_answer(db, decide, outcome):
    review = review_requests.request_sampling(db, BREWER, "001", "We have a new screen.")
    reviews.start_review(db, OFFICER, review)
    decide(db, OFFICER, review, "As discussed.")
    text = words(decision_pdf(db, BREWER, review))
    assert "Your request for more sampling" in text and outcome in text and "bill" not in text


def test_there_is_no_decision_on_an_open_or_withdrawn_review(billed):
    review = under_review(billed)
    with pytest.raises(InputError, match='"under review", so it has no decision'):
        decision_pdf(billed, OFFICER, review)
    review_requests.withdraw_review(billed, BREWER, review)
    with pytest.raises(InputError, match='"withdrawn", so it has no decision'):
        decision_pdf(billed, OFFICER, review)


def test_another_customer_cannot_fetch_the_decision(billed):
    review = under_review(billed)
    reviews.uphold(billed, OFFICER, review, "No.")
    with pytest.raises(InputError, match="there is no review"):
        decision_pdf(billed, DAIRYMAN, review)


def decided_with(db, text):
    """A decision and its adjustment, with the text wherever a person can type."""
    settings.change_settings(db, ADMINISTRATOR, utility=text, contact=text)
    details = AccountDetails("001", text, "aquatera-3246-d1", ["MH-1"], {"meter": "50mm"}, text)
    accounts.save_account(db, OFFICER, details)
    review = under_review(db, text)
    choose(db, review, "12", counts=False, reason=text)
    choose(db, review, "Customer A", counts=True, reason="Sound data.")
    (adjustment,) = reviews.recalculate(db, OFFICER, review, text)
    return decision_pdf(db, BREWER, review), statement_pdf(db, BREWER, adjustment.number)


def test_markup_in_peoples_text_is_printed_as_typed(billed):
    text = '<b>A&B</b> <img src="x.png"/> &lt;'
    decision, adjustment = decided_with(billed, text)
    # Name and contact: the utility's twice, the account's once. Then the grounds and the reasons.
    assert words(decision).count(text) == 6 + 3
    assert words(adjustment).count(text) == 6 + 2


@pytest.mark.parametrize(
    "text", ["Þ " * 4000, "Þ" * 4000, "Þ\n" * 150], ids=["words", "word", "lines"]
)
def test_very_long_text_flows_over_pages_and_none_is_lost(billed, text):
    decision, adjustment = decided_with(billed, text)
    assert len(pages(decision)) > 3
    assert words(decision).count("Þ") == 9 * text.count("Þ")
    assert words(adjustment).count("Þ") == 8 * text.count("Þ")

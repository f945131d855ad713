import pytest

from lab import InputError, ReadOptions
from overstrength.views import statements
from overstrength.views.adjustments import adjustments_due
from overstrength.views.reviews import review_attachment, review_file, try_recalculating
from overstrength.workflows import (
    accounts,
    bills,
    imports,
    review_requests,
    reviews,
    volumes,
)
from overstrength.workflows.review_requests import Evidence
from surcharge import Period
from tests.utility import (
    BREWER,
    HEADER,
    JUNE,
    OFFICER,
    RESULTS,
    TECHNICIAN,
    VOLUMES,
    file,
    on,
)

OWN = HEADER + "MH-1,11,2025-05-01,composite,BOD,300,mg/L"


@pytest.fixture
def edmonton(empty):
    """A brewery with June 2012 issued at 173.05, and a bakery on the same sewer."""
    rows = """
        account,name,tariff,site
        001,Brewery,epcor-15816,MH-1
        002,Bakery,epcor-15816,MH-1
        003,Other,epcor-15816,MH-2
    """
    accounts.import_accounts(empty, OFFICER, file(rows))
    volumes.import_volumes(empty, OFFICER, file(VOLUMES.replace("2025", "2012")))
    imports.import_results(empty, TECHNICIAN, [file(RESULTS.replace("2025", "2012"))])
    bills.issue_bills(empty, OFFICER, Period.parse("2012-06"))
    return empty


def request(db, rows=OWN, quality=True):
    evidence = Evidence(
        [file(rows.replace("2025", "2012"), "ours.csv")], [file("%PDF", "qc.pdf")] * quality
    )
    return review_requests.request_review(
        db, BREWER, ["B-000001"], "Too high", ["overstrength"], evidence
    )


def sample_id(db, review, label):
    return next(s.id for s in review_file(db, OFFICER, review).samples if s.sample.id == label)


@pytest.mark.parametrize(
    ("rows", "quality", "met"),
    [
        (OWN, True, [True, True, True, True]),
        (OWN.replace("2025-05-01", "2025-07-01"), True, [False, True, True, True]),
        (OWN + "\nMH-2,X,2025-05-02,composite,BOD,1,mg/L", True, [True, False, True, True]),
        (OWN.replace("composite", "grab"), False, [True, True, False, False]),
    ],
)
def test_the_checklist_of_section_4(edmonton, rows, quality, met):
    found = review_file(edmonton, BREWER, request(edmonton, rows, quality))
    assert [check.met for check in found.checks] == met
    assert {each.sample.site for each in found.samples} == {"MH-1"}


@pytest.mark.parametrize(("day", "in_time"), [("2025-08-09", True), ("2025-08-10", False)])
def test_an_appeal_has_thirty_days(empty, day, in_time):
    accounts.import_accounts(empty, OFFICER, file("account,tariff,site\n001,sun-peaks-6,Lodge"))
    volumes.record_volume(empty, OFFICER, volumes.VolumeEntry("001", "2025-06", "40 m3"))
    bills.issue_bills(empty, OFFICER, JUNE)
    review = review_requests.request_review(on(empty, day), BREWER, ["B-000001"], "Too high")
    assert [check.met for check in review_file(empty, OFFICER, review).checks] == [in_time]


def test_admitting_and_excluding_samples_then_recalculating_issues_the_credit(edmonton):
    review = request(edmonton)
    assert adjustments_due(edmonton, OFFICER) == []
    reviews.start_review(edmonton, OFFICER, review)
    reviews.choose_sample(
        edmonton,
        OFFICER,
        review,
        sample_id(edmonton, review, "Customer 11"),
        counts=True,
        reason="Sound",
    )
    (trial,) = try_recalculating(edmonton, OFFICER, review)
    assert str(trial.comparison.after.total) == "138.44"  # A mean of 700.
    assert not any(s.reason for s in review_file(edmonton, BREWER, review).samples)

    reviews.choose_sample(
        edmonton,
        OFFICER,
        review,
        sample_id(edmonton, review, "12"),
        counts=False,
        reason="Sampler jammed",
    )
    (credit,) = reviews.recalculate(edmonton, OFFICER, review, "One sample was not representative")
    seen = statements.statement(edmonton, BREWER, credit.number)
    assert str(seen.amount) == "-51.91"  # A mean of 650: 121.14, less 173.05.
    assert seen.bill.means[0].left_out[0].reason == "excluded by review 1: Sampler jammed"
    assert [due.code for due in adjustments_due(edmonton, OFFICER)] == ["002"]


def test_an_upheld_review_changes_nothing(edmonton):
    review = request(edmonton)
    reviews.start_review(edmonton, OFFICER, review)
    reviews.choose_sample(
        edmonton, OFFICER, review, sample_id(edmonton, review, "12"), counts=False, reason="Trying"
    )
    reviews.uphold(edmonton, OFFICER, review, "The samples were sound")
    volumes.import_volumes(edmonton, OFFICER, file(VOLUMES.replace("2025-06", "2012-07")))
    brewery, bakery, _ = bills.draft_bills(edmonton, OFFICER, Period.parse("2012-07"))
    assert str(brewery.bill.total) == "173.05"
    assert [item.sample for item in brewery.bill.means[0].left_out] == ["Customer 11"]
    assert bakery.bill.means[0].left_out == ()


def test_the_states_of_a_review(billed):
    review = review_requests.request_review(billed, BREWER, ["B-000001"], "Too high")

    def state():
        return review_file(billed, BREWER, review).record.state

    with pytest.raises(InputError, match='is "submitted", so it cannot become "recalculated"'):
        reviews.recalculate(billed, OFFICER, review, "Hasty")
    reviews.start_review(billed, OFFICER, review)
    reviews.ask_for_more(billed, OFFICER, review, "Please send the lab's certificate")
    review_requests.add_to_review(billed, OFFICER, review, "Reminded them by telephone")
    assert state() == "more information needed"
    review_requests.add_to_review(
        billed, BREWER, review, "", Evidence(other=[file("x", "certificate.txt")])
    )
    assert state() == "under review"
    (attachment,) = review_file(billed, OFFICER, review).attachments
    assert review_attachment(billed, OFFICER, review, attachment.id).data == b"x"
    review_requests.withdraw_review(billed, BREWER, review)
    with pytest.raises(InputError, match="nothing can be added"):
        review_requests.add_to_review(billed, BREWER, review, "One more thing")


def test_a_request_for_more_sampling(db):
    review = review_requests.request_sampling(db, BREWER, "001", "We have fitted a screen")
    reviews.start_review(db, OFFICER, review)
    reviews.arrange_sampling(db, OFFICER, review, "Four composites in August, at your cost")
    assert review_file(db, BREWER, review).record.decision.startswith("Four composites")


def test_a_later_review_does_not_change_the_rulings_of_an_earlier_one(edmonton):
    for counts in (False, True):
        review = review_requests.request_review(edmonton, BREWER, ["B-000001"], "Sample 12")
        reviews.start_review(edmonton, OFFICER, review)
        sample = sample_id(edmonton, review, "12")
        reviews.choose_sample(edmonton, OFFICER, review, sample, counts=counts, reason="Evidence")
        reviews.recalculate(edmonton, OFFICER, review, "On the evidence")
    assert [s.counts for s in review_file(edmonton, OFFICER, 1).samples].count(False) == 1


def test_a_customer_says_which_site_their_labs_name_means(billed):
    def ask(site):
        evidence = Evidence(
            [file(OWN.replace("MH-1", "Outfall 1"))], options=ReadOptions(site=site)
        )
        return review_requests.request_review(billed, BREWER, ["B-000001"], "Ours", (), evidence)

    for site in ("", "MH-2"):
        with pytest.raises(InputError, match=r'from "Outfall 1".*\(MH-1\)'):
            ask(site)
    found = review_file(billed, OFFICER, ask("mh-1"))
    assert [each.sample.site for each in found.samples if each.sample.by_customer] == ["MH-1"]
    assert "Outfall 1" in found.notes[0].text

from decimal import Decimal

import pytest

from lab import InputError
from overstrength.store.database import open_database
from overstrength.views import accounts, bills, exceedances, proposals, results, revenue, reviews
from overstrength.views.adjustments import find_adjustments_due
from overstrength.views.trends import account_trends
from overstrength.views.volumes import find_volumes
from overstrength.workflows import review_requests
from overstrength.workflows.adjustments import issue_adjustments
from overstrength.workflows.bills import issue_bills
from overstrength.workflows.results import correct_result
from overstrength.workflows.volumes import VolumeEntry, record_volume
from surcharge import load_tariff
from tests.utility import (
    ADMINISTRATOR,
    BREWER,
    DAIRYMAN,
    JUNE,
    OFFICER,
    TECHNICIAN,
    add_results,
    on,
    result_id,
    set_up,
)

T, O, A, C = TECHNICIAN, OFFICER, ADMINISTRATOR, BREWER  # noqa: E741


@pytest.fixture
def db(new_location):
    """With June issued: B-000001 to the brewery, and B-000002 to the dairy."""
    db = on(open_database(new_location(), create=True), "2025-07-10")
    set_up(db)
    issue_bills(db, OFFICER, JUNE)
    yield db
    db.close()


def test_a_customer_finds_nothing_of_another_account(db):
    review_requests.request_review(db, BREWER, ["B-000001"], "Ours")
    assert [each.code for each in accounts.find_accounts(db, DAIRYMAN, "invented").rows] == ["002"]
    assert [each.number for each in bills.find_bills(db, DAIRYMAN, "B-").rows] == ["B-000002"]
    assert reviews.find_reviews(db, DAIRYMAN).rows == ()
    assert [m.amount for m in revenue.billed_by_month(db, DAIRYMAN, "")] == [Decimal("323.40")]
    for view in (accounts.account_file, revenue.billed_by_month):
        with pytest.raises(InputError, match=r'^there is no account "001"$'):
            view(db, DAIRYMAN, "001")
    with pytest.raises(InputError, match=r'^there is no account "001"$'):
        bills.find_bills(db, DAIRYMAN, account="001")


def test_pages_cover_a_long_list_once_and_counting_stops_early(db):
    add_results(db, "".join(f"MH-1,N{n},2025-06-02,grab,TSS,100,mg/L\n" for n in range(1100)))
    first = results.find_results(db, T)
    assert (first.total, first.more, first.pages) == (1000, True, 40)
    last = results.find_results(db, T, page=999)
    assert (last.total, last.more, last.number, len(last.rows)) == (1108, False, 45, 8)
    ids = [line.id for n in range(1, 46) for line in results.find_results(db, T, page=n).rows]
    assert sorted(ids) == list(range(1, 1109))


@pytest.mark.parametrize(
    ("search", "found"), [("mh-1", 4), ("DAIRY", 4), (" 24 ", 1), ("%", 0), ("_", 0), ("MH\0-2", 4)]
)
def test_results_are_found_by_site_business_or_sample(db, search, found):
    assert results.find_results(db, T, search).total == found


def test_the_queue_puts_what_is_certain_and_worst_first(db):
    add_results(db, "MH-1,A,2025-06-02,grab,Zinc,<50,mg/L\nMH-1,B,2025-06-03,grab,Zinc,2,mg/L\n")
    values = [line.finding.value for line in exceedances.find_exceedances(db, O).rows]
    assert values == [2, 2500, 2500, 2500, 2500, 50]
    (offender,) = exceedances.repeat_offenders(db, O).rows
    assert (offender.site, offender.exceedances) == ("MH-2", 4)


def test_revenue_is_net_of_adjustments_however_it_is_split(db):
    correct_result(db, T, result_id(db, "11"), "300", "mg/L", "Typo")
    assert [line.amount for line in find_adjustments_due(db, O)] == [Decimal("-114.40")]
    issue_adjustments(db, O, "A typing error")
    by_analyte = {each.label: each.amount for each in revenue.revenue_by_analyte(db, O, JUNE)}
    assert by_analyte == {"BOD": Decimal("502.00"), "Municipal franchise fee": Decimal("50.20")}
    by_account = [str(each.amount) for each in revenue.revenue_by_account(db, O, JUNE).rows]
    assert by_account == ["323.40", "228.80"]
    assert revenue.revenue_by_month(db, O, JUNE) == [("Jun 2025", "CAD", Decimal("552.20"))]


def test_pages_open_on_the_latest_period_with_data(db):
    assert bills.latest_period(on(db, "2027-03-01"), O) == JUNE
    run = bills.run_summary(db, O, JUNE)
    assert (run.issued, run.ready, run.totals) == (2, 0, (("CAD", Decimal("666.60")),))


def test_a_load_is_the_months_volume_at_its_mean(db):
    add_results(db, "MH-1,G,2025-06-02,grab,BOD,950,mg/L\n")
    (trend,) = account_trends(db, O, "001")
    assert [(load.month, load.kilograms) for load in trend.loads] == [(JUNE, 800)]


def test_a_proposal_is_tried_at_its_newest_rates(db):
    impact = proposals.proposal_impact(db, O, JUNE, "aquatera-3246-d1", load_tariff("epcor-15816"))
    after = {effect.holder.code: str(effect.after) for effect in impact.effects}
    assert after == {"001": "173.05", "002": "76.14"}  # 500 kg and 220 kg, at 0.3461.


@pytest.mark.parametrize(
    ("typed", "is_as_typed"), [("1,000 m3", True), ("1000 cubic metres", True), ("1 ML", False)]
)
def test_a_volume_says_whether_it_was_converted(db, typed, is_as_typed):
    record_volume(db, O, VolumeEntry("001", "2025-07", typed))
    newest = find_volumes(db, O, account="001").rows[0]
    assert (newest.cubic_metres, newest.is_as_typed) == (1000, is_as_typed)

"""What is confirmed is what was shown, and unlikely figures do not pass in silence."""

from decimal import Decimal

import pytest

from lab import InputError
from overstrength.queries import QueryError
from overstrength.views.adjustments import find_adjustments_due
from overstrength.views.reviews import review_file, try_recalculating
from overstrength.workflows import adjustments, exceedances, review_requests, reviews, rules
from surcharge.new_rates import RateSheet
from tests.town import day, tariff_file
from tests.utility import ADMINISTRATOR, OFFICER


def test_only_the_adjustments_that_were_shown_are_issued(town):
    town.monthly("A", april=1000, may=1000, june=1000)
    town.issue("2025-04", "2025-05", "2025-06")
    town.volume("A", "2025-04", 900, supersede=True)
    town.volume("A", "2025-05", 900, supersede=True)
    shown = {line.bill_id: line.cents for line in find_adjustments_due(town.db, OFFICER)}
    town.volume("A", "2025-05", 800, supersede=True)
    town.volume("A", "2025-06", 9000, supersede=True)
    done = adjustments.issue_adjustments(town.db, OFFICER, "Misread", as_shown=shown)
    assert [(each.cents, each.changed) for each in done] == [
        (-2500, False),
        (-5000, True),
        (200000, True),
    ]
    assert town.billed("A") == 725
    due = find_adjustments_due(town.db, OFFICER)
    assert [line.attention for line in due] == ["The total moves from $250.00 to $2,250.00.", ""]


def test_a_review_is_not_decided_on_amounts_that_have_moved(town):
    town.monthly("A", june=1000)
    town.issue("2025-06")
    review = review_requests.request_review(town.db, OFFICER, ["B-000001"], "Too high")
    reviews.start_review(town.db, OFFICER, review)
    shown = {a.adjusts.id: a.cents for a in try_recalculating(town.db, OFFICER, review)}
    town.sample("MH-1", "06-01", 900)
    with pytest.raises(InputError, match="changed since you saw them"):
        reviews.recalculate(town.db, OFFICER, review, "Agreed", as_shown=shown)
    assert review_file(town.db, OFFICER, review).record.state == "under review"


@pytest.mark.parametrize(
    ("volume", "query"),
    [(9999, ""), (10_000, "10 times its usual 1,000 m³"), (100, "1/10 of"), (101, ""), (0, "")],
)
def test_a_volume_ten_times_from_the_usual_is_queried(town, volume, query):
    town.monthly("A", april=1000)
    warnings = town.volume("A", "2025-06", volume)
    assert query in warnings[0] if query else warnings == ()


def test_a_queried_volume_waits_for_confirmation_of_those_very_words(town):
    town.monthly("A", april=1000)
    with pytest.raises(QueryError) as query:
        town.volume("A", "2025-06", 20_000, confirmed=())
    confirmed = list(map(str, query.value.problems))
    with pytest.raises(QueryError):
        town.volume("A", "2025-06", 200_000, confirmed=confirmed)
    assert town.draft("A", "2025-06").bill is None
    assert town.volume("A", "2025-06", 20_000, confirmed=confirmed) == ()


def test_an_impossible_volume_is_refused(town):
    with pytest.raises(InputError, match="more than 1,000,000 m³ a day"):
        town.volume("A", "2025-06", 30_000_001)


def test_superseding_part_of_a_volume_keeps_the_other_days_exactly(town):
    town.volume("A", "2025-Q2", 1000)
    with pytest.raises(InputError, match=r"329\.67 m³ of it stays for 2025-04, and .* for 2025-06"):
        town.volume("A", "2025-05", 500)
    town.volume("A", "2025-05", 500, supersede=True)
    volumes = [town.draft("A", f"2025-0{month}").bill.volume for month in (4, 5, 6)]
    assert [volume * 91 for volume in volumes] == [30_000, 45_500, 30_000]


@pytest.mark.parametrize(
    ("rate", "query"),
    [("4.99 $/kg", ""), ("5 $/kg", "10 times"), ("0.50 $/tonne", "1/1,000"), ("500 $/tonne", "")],
)
def test_a_rate_ten_times_from_the_last_is_queried_whatever_its_unit(town, rate, query):
    sheet = RateSheet(day("06-01"), None, {"overstrength.bod": rate})
    warnings = rules.add_rates(town.db, ADMINISTRATOR, "town", sheet).warnings
    assert query in warnings[0] if query else not warnings


@pytest.mark.parametrize(("name", "rate"), [("town", "5000"), ("other", "999999999")])
def test_an_impossible_rate_is_refused(town, name, rate):
    with pytest.raises(
        InputError, match=r"overstrength\.bod: .* (cannot be right|any rate can be)"
    ):
        rules.add_rules(town.db, ADMINISTRATOR, tariff_file(name, rate))


def test_a_penalty_above_the_bylaws_maximum_is_refused(db):
    with pytest.raises(InputError, match=r"which is \$10,000.00"):
        exceedances.levy_penalty(db, OFFICER, 1, amount=Decimal("10000.01"))
    assert exceedances.levy_penalty(db, OFFICER, 1, amount=Decimal(10_000))


def test_a_resample_cannot_be_due_before_its_sample(db):
    with pytest.raises(InputError, match="before the sample of 2025-05-01"):
        exceedances.move_exceedance(db, OFFICER, 1, "notified", "", day("04-30"))
    with pytest.raises(InputError, match="before the sample of 2025-05-01"):
        exceedances.note_exceedance(db, OFFICER, 1, "Called them", day("04-30"))

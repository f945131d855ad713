"""Today is Thursday, 2025-07-10. Both sites have a mean for BOD, and for nothing else."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from lab import InputError
from overstrength.access import NotAllowedError, Role
from overstrength.ledger.accounts.entering import AccountDetails
from overstrength.ledger.duties.arranged import Arrangement
from overstrength.ledger.duties.resamples import resample_after
from overstrength.store.tables import Exceedance
from overstrength.views.duties import find_due
from overstrength.views.exceedances import find_exceedances
from overstrength.views.frequencies import arranged_sampling, find_frequencies
from overstrength.views.places import planned_stops, stops_left_behind
from overstrength.views.plan import find_visits_due, week_of
from overstrength.views.workload import workload
from overstrength.workflows import accounts, review_requests, reviews
from overstrength.workflows.exceedances import note_exceedance
from overstrength.workflows.frequencies import set_frequency, stop_sampling
from overstrength.workflows.plan import SampleWanted, cancel_samples, move_samples, plan_samples
from overstrength.workflows.results import void_result
from tests import planned
from tests.utility import BREWER, DAIRYMAN, OFFICER, TECHNICIAN, add_results, on, result_id

FRIDAY, MONDAY = date(2025, 7, 11), date(2025, 7, 14)


def due(db, kind, site="MH-1"):
    lines = find_due(db, OFFICER, kinds=[kind], search=site).rows
    return [(*line.analytes, str(line.due_on)) for line in lines]


def offered(db, day=FRIDAY):
    sites = find_visits_due(db, TECHNICIAN, week_of(day), search="MH-1").rows
    return {str(visit.kind): set(visit.tests) for visits in sites for visit in visits}


def plan(db, day, *tests, kind=""):
    return plan_samples(db, TECHNICIAN, [SampleWanted("MH-1", day, tests, kind)], "Sampler A")


def test_a_frequency_is_met_by_a_standing_result_of_the_right_kind(db):
    set_frequency(db, TECHNICIAN, "MH-1", ["Zinc"], "monthly", kind="composite")
    add_results(db, "MH-1,G,2025-07-02,grab,Zinc,0.1,mg/L")
    assert due(db, "sampling") == [("zinc", "2025-07-31")]
    add_results(db, "MH-1,C,2025-07-03,composite,Zinc,0.1,mg/L")
    assert due(db, "sampling") == [("zinc", "2025-08-31")]
    void_result(db, TECHNICIAN, result_id(db, "C"), "Wrong bottle")
    assert due(db, "sampling") == [("zinc", "2025-07-31")]


def test_a_new_frequency_takes_over_and_a_closed_account_ends_it(db):
    set_frequency(db, OFFICER, "MH-1", ["bod"], "monthly", starts=date(2025, 5, 1))
    (line,) = find_frequencies(db, OFFICER).rows
    assert (line.met, line.missed) == (1, 1)  # May had four samples, and June none.
    set_frequency(db, OFFICER, "MH-1", ["bod"], "quarterly")
    assert due(db, "sampling") == [("bod", "2025-09-30")]
    accounts.close_account(db, OFFICER, "001", date(2025, 8, 15))
    assert due(db, "sampling") == []


def test_what_is_due_is_grouped_by_kind_and_is_not_offered_twice(db):
    set_frequency(db, OFFICER, "MH-1", ["zinc", "ph"], "monthly")
    before = offered(db)
    assert before["grab"] == {"oil_grease", "ph"}
    assert {"tss", "zinc"} <= before["composite"]
    numbers = plan(db, MONDAY, *before["composite"], kind="composite")
    assert offered(db) == {"grab": before["grab"]}
    assert find_due(db, OFFICER, kinds=["sampling"]).rows[0].on_its_way == tuple(numbers)
    with pytest.raises(InputError, match="MH-1: PS25-0001 is planned already"):
        plan(db, MONDAY, "zinc")
    cancel_samples(db, TECHNICIAN, numbers, "The plant is shut")
    assert offered(db) == before
    assert planned_stops(db, TECHNICIAN, week_of(MONDAY)) == []


def test_next_week_can_be_planned_while_this_weeks_sample_has_no_result(db):
    set_frequency(db, OFFICER, "MH-1", ["zinc"], "weekly")
    (number,) = plan(db, MONDAY, "zinc")
    assert ["zinc" in offered(db, day)["composite"] for day in (FRIDAY, MONDAY)] == [True, False]
    move_samples(db, TECHNICIAN, [number], FRIDAY)
    assert ["zinc" in offered(db, day)["composite"] for day in (FRIDAY, MONDAY)] == [False, True]
    (left,) = stops_left_behind(on(db, "2025-07-12"), TECHNICIAN)
    assert (left.sample.number, left.place.business) == (number, "Invented Brewery")


def test_a_sample_planned_after_its_deadline_is_remarked_on(db):
    told = []
    set_frequency(db, OFFICER, "MH-1", ["zinc"], "weekly")
    plan(replace(db, tell=told.append), MONDAY, "zinc")
    assert told == ["PS25-0001 is too late for what is due by 2025-07-13."]


def test_a_resample_is_met_by_the_next_result_and_says_whether_it_passed(db):
    def resample():
        with db.snapshot(OFFICER, Role.OFFICER) as snapshot:
            found = resample_after(snapshot, snapshot.get(Exceedance, zinc.id, "exceedance"))
            return found and (found.sample.id, found.passed)

    add_results(db, "MH-1,Z1,2025-07-01,grab,Zinc,50,mg/L")
    (zinc,) = find_exceedances(db, OFFICER, analyte="zinc").rows
    note_exceedance(db, OFFICER, zinc.id, "Sample again", date(2025, 8, 9))
    assert due(db, "resample") == [("zinc", "2025-08-09")]
    assert "zinc" in offered(db)["grab"]
    later = on(db, "2025-08-10")
    add_results(db, "MH-1,Z2,2025-07-08,grab,Zinc,0.1,mg/L")
    assert (resample(), workload(later, OFFICER).resamples_overdue) == (("Z2", True), 0)
    void_result(db, TECHNICIAN, result_id(db, "Z2"), "Wrong bottle")
    assert (resample(), workload(later, OFFICER).resamples_overdue) == (None, 1)
    add_results(db, "MH-1,Z3,2025-07-09,grab,Zinc,40,mg/L")
    assert resample() == ("Z3", False)


def arranged(db, code="001", wanted=None):
    request = review_requests.request_sampling(db, OFFICER, code, "A new screen")
    reviews.start_review(db, OFFICER, request)
    reviews.arrange_sampling(db, OFFICER, request, "At your cost", wanted)
    return request


def test_a_composite_too_long_for_the_bill_does_not_meet_arranged_sampling(db):
    arranged(db, wanted=Arrangement(by=date(2025, 7, 20), analytes=["BOD"]))
    number = planned.plan(db, "bod")
    later, ended = on(db, "2025-07-11"), datetime(2025, 7, 10, 9)
    planned.collect(later, number, started=datetime(2025, 7, 9, 7), ended=ended)  # 26 hours
    planned.report(later, f"sample,BOD (mg/L)\n{number},400\n")
    assert due(later, "sampling") == [("bod", "2025-07-20")]
    planned.collect(later, number, "misread", started=datetime(2025, 7, 9, 9), ended=ended)
    assert due(later, "sampling") == []


def test_arranged_sampling_is_planned_and_the_customer_sees_it_done(db):
    request = arranged(db, wanted=Arrangement(by=date(2025, 7, 20), analytes=["BOD"]))
    assert "bod" in offered(db)["composite"]
    (line,) = arranged_sampling(db, BREWER, request)
    with pytest.raises(NotAllowedError):
        stop_sampling(db, TECHNICIAN, [line.id], "Too far to drive")
    add_results(db, "MH-1,A,2025-07-10,composite,BOD,400,mg/L")
    assert [line.met for line in arranged_sampling(db, BREWER, request)] == [1]
    assert due(db, "sampling") == []
    with pytest.raises(InputError, match="there is no review"):
        arranged_sampling(db, DAIRYMAN, request)


def test_sampling_that_was_arranged_with_no_duty_joins_the_plan(db):
    details = AccountDetails("003", "Invented Cannery", "aquatera-3246-d1", facts={"meter": "25mm"})
    accounts.save_account(db, OFFICER, details)
    arranged(db, "003")
    accounts.save_account(db, OFFICER, replace(details, sites=["MH-3"], starts=date(2025, 7, 10)))
    assert ("bod", "2025-08-09") in due(db, "sampling", "MH-3")  # 30 days from the decision.


@pytest.mark.parametrize(
    ("wanted", "cause"),
    [
        (SampleWanted("MH-1", date(2025, 7, 9)), "2025-07-09 has passed"),
        (SampleWanted("MH-1", FRIDAY, ["Zink"]), "did you mean zinc"),
        (SampleWanted("MH-9", FRIDAY), 'there is no site "MH-9"'),
    ],
)
def test_one_bad_choice_plans_nothing(db, wanted, cause):
    with pytest.raises(InputError, match=cause):
        plan_samples(db, TECHNICIAN, [SampleWanted("MH-2", FRIDAY), wanted])
    assert planned_stops(db, TECHNICIAN, week_of(FRIDAY)) == []

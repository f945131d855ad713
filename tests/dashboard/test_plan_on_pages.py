import re
from datetime import date

from overstrength.views.exceedances import find_exceedances
from overstrength.views.places import planned_stops
from overstrength.views.plan import week_of
from overstrength.workflows.exceedances import note_exceedance
from overstrength.workflows.plan import SampleWanted, plan_samples
from tests.dashboard.pages import links, problems, render, submit, text
from tests.utility import OFFICER, TECHNICIAN, add_results, on

FRIDAY = date(2025, 7, 11)


def test_a_frequency_comes_up_to_plan_and_the_chosen_days_get_numbers(db):
    app = render(db, OFFICER, "/sampling?tab=Frequencies")
    app.selectbox[0].set_value("MH-1").run()
    submit(app, "Set it", {"Analytes": ["zinc"], "How often": "quarterly"})
    assert "Zinc Once a quarter Jul 1, 2025 Due by Sep 30, 2025" in text(app)

    app = render(db, TECHNICIAN, "/sampling")
    assert problems(submit(app, "Plan the chosen days")) == ["Choose a day for at least one sample"]
    for days in app.pills[:2]:
        days.set_value(FRIDAY)
    submit(app, "Plan the chosen days")
    assert "Planned 2 samples: PS25-0001, PS25-0002." in text(app)
    assert links(app)["Bottle labels"] == "/download/labels?period=2025-07-07..2025-07-13"
    assert "Invented Brewery" not in text(render(db, TECHNICIAN, "/sampling"))


def test_a_day_chosen_for_what_someone_else_has_just_planned_plans_nothing(db):
    app = render(db, TECHNICIAN, "/sampling")
    app.pills[0].set_value(FRIDAY)
    app.pills[2].set_value(FRIDAY)
    plan_samples(db, OFFICER, [SampleWanted("MH-1", FRIDAY)])
    assert "has just changed" in problems(submit(app, "Plan the chosen days"))[0]
    assert {stop.sample.site for stop in planned_stops(db, OFFICER, week_of(FRIDAY))} == {"MH-1"}


def test_a_technician_sees_what_is_to_be_resampled_and_whether_it_passed(db):
    add_results(db, "MH-1,Z1,2025-07-01,grab,Zinc,50,mg/L\nMH-1,Z1,2025-07-01,grab,Lead,50,mg/L")
    for line in find_exceedances(db, OFFICER).rows:
        note_exceedance(db, OFFICER, line.id, "Sample again", date(2025, 7, 7))
    assert re.search(r"After exceedance \d+ · Zinc", text(render(db, TECHNICIAN, "/sampling")))
    add_results(db, "MH-1,Z2,2025-07-07,grab,Zinc,0.1,mg/L\nMH-1,Z3,2025-07-08,grab,Lead,40,mg/L")
    shown = text(render(db, TECHNICIAN, "/sampling?tab=Resamples"))
    assert re.search(r"Lead 40 mg/L After exceedance \d+ Failed Taken late", shown)
    assert re.search(r"Zinc 0.1 mg/L After exceedance \d+ Passed", shown)


def test_to_plan_says_when_a_missed_sample_keeps_its_tests_off_the_list(db):
    plan_samples(db, OFFICER, [SampleWanted("MH-1", FRIDAY)])
    shown = text(render(on(db, "2025-07-14"), TECHNICIAN, "/sampling"))
    assert "Not collected on the day planned: " in shown

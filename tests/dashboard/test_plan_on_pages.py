from datetime import date

from overstrength.views.places import planned_stops
from overstrength.views.plan import week_of
from overstrength.workflows.plan import SampleWanted, plan_samples
from tests.dashboard.pages import links, problems, render, submit, text
from tests.utility import OFFICER, TECHNICIAN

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

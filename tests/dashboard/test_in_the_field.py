"""Collect, Awaiting results, and the pages on which results find their planned sample."""

from datetime import date, datetime, time
from decimal import Decimal

from lab import Kind
from overstrength.views.planned_samples import sample_file
from overstrength.views.results import find_results
from tests.dashboard.pages import field, links, problems, render, submit, text, uploaded
from tests.planned import collect, collected, plan, tracked
from tests.utility import HEADER, OFFICER, TECHNICIAN

PASTED = "Time and flow at each grab, one to a line"


def test_a_scanned_composite_keeps_the_helpers_times_and_flow(db):
    number = plan(db, "bod", "ph")
    app = render(db, TECHNICIAN, "/collect")
    assert links(app)[number] == f"/collect?sample={number}"
    field(app, "Sample number").set_value("ps25 0001").run()
    submit(app, "Save", {"pH": "10.2"})
    assert "pH 10.2 is above the limit of 9.5" in text(app)
    assert problems(app) == ["Give the time at which the composite started"]
    field(app, PASTED).set_value("Time\tFlow (m3/h)\n22:00\t10\n10:00\t30").run()
    submit(app, "Save")
    assert "is collected. 1 finding against the limits went to" in text(app)
    file = sample_file(db, OFFICER, number)
    sample = file.line.planned.sample
    assert (sample.start, sample.end) == (datetime(2025, 7, 9, 22), datetime(2025, 7, 10, 10))
    assert sample.flow == 480  # (10 + 30) m³/h × 12 h
    assert [each.name for each in file.files] == ["flow-readings.txt"]


def test_a_correction_starts_from_what_is_stored(db):
    number = plan(db, "bod", kind=Kind.GRAB)
    collect(db, number, started=None, flow=Decimal("1.23456"), readings={"ph": ("7.2", "pH")})
    before = tracked(db, number).sample
    app = render(db, TECHNICIAN, f"/collect?sample={number}")
    submit(app, "Save", {"Temperature (°C)": "21", "Why it is corrected": "left out"})
    file = sample_file(db, OFFICER, number)
    assert (file.line.planned.sample, [r.shown for r in file.readings]) == (before, ["7.2", "21"])


def test_several_samples_are_received_at_once_and_a_lost_one_is_closed(db):
    numbers, missed = [collected(db), collected(db)], plan(db, day=date(2025, 7, 1))
    app = render(db, OFFICER, "/awaiting?tab=Hand over")
    field(app, "Samples").set_value(numbers)
    field(app, "Lab, if this is its receipt").set_value("Invented Lab").run()
    app.time_input[0].set_value(time(11))
    details = {"To": "Desk", "Temperature (°C)": "7", f"Lab’s number for {numbers[1]}": "L-2"}
    assert "receipt of 2 samples" in text(submit(app, "Record the hand-over", details))
    assert [tracked(db, number).receipt.lab_number for number in numbers] == ["", "L-2"]
    waiting = text(render(db, OFFICER, "/awaiting"))
    assert "at 7 °C, above 6 °C BOD Only 21 hours left TSS 5 days left" in waiting
    app = render(db, OFFICER, "/awaiting?tab=Never came back")
    submit(app, "Close", {"Samples": [missed], "Reason": "shut for the summer"})
    assert "Everything has come back" in text(app)
    submit(render(db, OFFICER, f"/awaiting?sample={missed}"), "Reopen")
    assert tracked(db, missed).is_open


def test_a_file_that_disagrees_with_the_plan_waits_for_an_answer(db):
    number = collected(db)
    app = render(db, TECHNICIAN, "/import")
    content = f"{HEADER}MH-2,{number},2025-07-09,composite,BOD,800,mg/L\n"
    field(app, "Lab files").set_value([uploaded(content)]).run()
    assert "is from MH-1 by the plan, but from MH-2 here" in text(app)
    assert next(each for each in app.button if each.label == "Import").disabled
    field(app, "Which is right?").set_value("plan").run()
    assert "Tests are still awaited for 1 sample" in text(submit(app, "Import"))
    assert tracked(db, number).missing == ("tss",)


def test_a_waiting_samples_results_are_typed_with_their_analyst(db):
    number = collected(db, "tss")
    app = render(db, TECHNICIAN, "/log-sample")
    field(app, "Waiting sample").set_value(number).run()
    submit(app, "Save sample", {"TSS": "300", "Analyst": "A1", "Analysed on": date(2025, 7, 10)})
    (line,) = find_results(db, OFFICER, number).rows
    assert (tracked(db, number).state, line.result.sample.flow) == ("reported", 120)
    assert "Analyst A1" in text(render(db, OFFICER, f"/results?result={line.id}"))

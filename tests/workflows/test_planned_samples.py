"""Planned samples: their numbers, their collection, their custody, and what never came back."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest

from lab import InputError, Kind, Upload
from overstrength.views.attachments import attached_file
from overstrength.views.exports import export_findings
from overstrength.views.planned_samples import (
    awaiting_counts,
    find_awaited,
    find_never_back,
    sample_file,
    to_collect,
)
from overstrength.views.results import find_results, find_twins
from overstrength.workflows.collecting import could_not_collect, undo_collection
from overstrength.workflows.custody import close_samples, reopen_sample, withdraw_hand_over
from overstrength.workflows.imports import approve_import
from overstrength.workflows.settings import change_settings
from tests.command import run
from tests.planned import collect, collected, plan, receive, report, tracked
from tests.utility import (
    ADMINISTRATOR,
    BREWER,
    OFFICER,
    TECHNICIAN,
    add_results,
    history,
    on,
    records,
    totals,
)

BOD = "sample,analyte,value,unit\nPS25-0001,BOD,800,mg/L\n"


def standing(db, search="PS25"):
    lines = find_results(db, OFFICER, search).rows
    return {line.result.analyte: line.result for line in lines if not line.result.withheld}


def findings(db):
    rows = records(export_findings(db, OFFICER))
    return [(row["analyte"], row["state"]) for row in rows if row["site"] == "MH-1"]


def test_a_number_is_never_one_that_a_stored_sample_has(db):
    add_results(db, "MH-2,ps25 0002,2025-07-01,grab,BOD,100,mg/L\n")
    assert [plan(db), plan(db)] == ["PS25-0001", "PS25-0003"]


def test_the_four_states_and_no_result_before_the_last(db):
    before, number = (totals(db), history(db)), plan(db, "bod")
    states = [tracked(db, number).state]
    collect(db, number)
    states.append(tracked(db, number).state)
    receive(db, number)
    states.append(tracked(db, number).state)
    assert (totals(db), history(db)) == before
    report(db, BOD)
    assert [*states, tracked(db, number).state] == [
        "planned",
        "collected",
        "at the lab",
        "reported",
    ]


def test_field_readings_are_a_grab_that_is_checked_at_once(db):
    number = plan(db, "bod", "ph")
    entered = collect(db, number, readings={"ph": ("10.1", "pH"), "temperature": ("149", "°F")})
    assert entered.exceedances_opened == 1  # pH is at most 9.5, and 149 °F is just 65 °C.
    assert tracked(db, number).missing == ("bod",)
    assert not report(db, BOD + "PS25-0001,pH,7,pH\n").revisions
    kinds = {
        (line.result.shown, line.result.sample.kind)
        for line in find_results(db, OFFICER, number, "ph").rows
    }
    assert kinds == {("10.1", Kind.GRAB), ("7", Kind.COMPOSITE)}
    assert not find_twins(db, OFFICER)


def test_a_correction_reaches_the_readings_and_the_labs_results(db):
    number = plan(db)
    collect(db, number, readings={"ph": ("10.1", "pH"), "temperature": ("70", "°C")})
    report(db, BOD)
    with pytest.raises(InputError, match="give a reason"):
        collect(db, number)
    ended = datetime(2025, 7, 8, 21)
    collect(db, number, "slip", ended=ended, flow=Decimal(90), readings={"ph": ("7.1", "pH")})
    now = standing(db)
    assert {key: (r.shown, r.sample.end) for key, r in now.items()} == {
        "ph": ("7.1", ended),
        "bod": ("800", ended),
    }
    assert (now["bod"].sample.date, now["bod"].sample.flow) == (date(2025, 7, 8), 90)
    assert "open" not in dict(findings(db)).values()


def test_correcting_one_reading_leaves_the_others_exceedance_open(db):
    number = plan(db)
    collect(db, number, readings={"ph": ("10.1", "pH"), "temperature": ("2", "°C")})
    collect(db, number, "slip", readings={"ph": ("10.1", "pH"), "temperature": ("20", "°C")})
    assert findings(db) == [("ph", "open")]
    assert standing(db)["temperature"].value == 20


def test_readings_await_a_second_person(db):
    change_settings(db, ADMINISTRATOR, second_approval=True)
    number = plan(db, "ph")
    collect(db, number, readings={"ph": ("11", "pH")})
    entered = collect(db, number, "slip", readings={"ph": ("10.1", "pH")})
    assert (tracked(db, number).awaiting_approval, findings(db)) == (("ph",), [])
    assert not find_never_back(on(db, "2025-09-01"), OFFICER).rows
    approve_import(db, OFFICER, entered.import_id)
    assert (standing(db)["ph"].shown, findings(db)) == ("10.1", [("ph", "open")])
    assert not find_awaited(db, OFFICER).rows


def test_a_collection_can_be_undone_and_its_photo_is_for_staff(db):
    number = plan(db)
    collect(db, number, readings={"ph": ("10.1", "pH")}, files=[Upload("weir.jpg", b"picture")])
    (photo,) = sample_file(db, OFFICER, number).files
    with pytest.raises(InputError, match="there is no file"):
        attached_file(db, BREWER, photo.id)
    undo_collection(db, TECHNICIAN, number, "the wrong label")
    assert (tracked(db, number).state, standing(db)) == ("planned", {})


def test_impossible_times_are_refused(db):
    number = plan(db)
    for changes, cause in [
        ({"started": None}, "composite started"),
        ({"started": datetime(2025, 7, 9, 10)}, "end after it started"),
        ({"ended": datetime(2025, 7, 10, 13)}, "has not come yet"),
        ({"readings": {"ph": ("seven", "pH")}}, "seven"),
    ]:
        with pytest.raises(InputError, match=cause):
            collect(db, number, **changes)
    other = collected(db)
    with pytest.raises(InputError, match="PS25-0001 is not collected"):
        receive(db, other, number)
    with pytest.raises(InputError, match="collected later"):
        receive(db, other, at=datetime(2025, 7, 9, 8))
    assert tracked(db, other).state == "collected"


def test_the_sampler_is_told_what_will_not_count(db):
    said = []
    collect(replace(db, tell=said.append), plan(db, "bod", "ph"), kind=Kind.GRAB, started=None)
    assert said == [
        "pH was asked for, and has no reading.",
        "As it is recorded, its results will not enter a bill: a grab sample.",
    ]


def test_what_could_not_be_collected_moves_or_closes(db):
    moved, closed = plan(db), plan(db)
    could_not_collect(db, TECHNICIAN, moved, "gate locked", date(2025, 7, 11))
    could_not_collect(db, TECHNICIAN, closed, "no flow")
    offered = [(line.planned.number, line.planned.day.day) for line in to_collect(db, TECHNICIAN)]
    assert offered == [(moved, 11)]
    with pytest.raises(InputError, match="reopen it first"):
        collect(db, closed)
    reopen_sample(db, OFFICER, closed)
    assert to_collect(db, TECHNICIAN)[0].planned.number == closed


def test_the_least_holding_time_comes_first(db):
    collected(db, "cod"), collected(db, "tss", "bod")
    # Collected at 09:00 yesterday, and it is noon: 27 of the 48 hours, 7 days and 28 days are gone.
    left = [
        (test.analyte, test.left // timedelta(hours=1))
        for line in find_awaited(db, OFFICER).rows
        for test in line.awaited
    ]
    assert left == [("bod", 21), ("tss", 141), ("cod", 645)]
    assert awaiting_counts(db, OFFICER) == (2, 1, 0)


def test_a_warm_receipt_flags_the_results_whenever_it_is_recorded(db):
    def flags():
        return [line.flags for line in find_results(db, OFFICER, flagged=True).rows]

    number = collected(db)
    report(db, BOD)
    receive(db, number, temperature=Decimal(6))
    assert flags() == []
    receive(db, number, temperature=Decimal("6.1"), taken_by="Cold room")
    assert flags() == [("the sample reached the lab at 6.1 °C, above 6 °C",)]
    withdraw_hand_over(db, OFFICER, tracked(db, number).hand_overs[-1].id, "misread")
    assert flags() == []


def test_what_never_came_back_is_listed_until_it_is_closed(db):
    def listed(day):
        lines = find_never_back(on(db, day), OFFICER).rows
        return {line.planned.number: (line.shortfall, line.planned.missing) for line in lines}

    partial, lost, missed = collected(db), collected(db, "cod"), plan(db, "tp")
    report(db, BOD)
    assert listed("2025-07-10") == {partial: ("missing from the report", ("tss",))}
    assert listed("2025-08-09") == {  # The 31st day after collection.
        partial: ("missing from the report", ("tss",)),
        lost: ("overdue", ("cod",)),
        missed: ("never collected", ("tp",)),
    }
    close_samples(db, OFFICER, [partial, lost, missed], "asked the lab")
    assert (listed("2025-08-09"), tracked(db, partial).state) == ({}, "reported")


def test_from_the_command_line(db, location, tmp_path):
    def custody(line):
        return run(f"custody {line} --db {{}}", location)

    number = plan(db, "bod", kind=Kind.GRAB)
    taken = f"collect {number} --ended 2025-07-09T09:00 --ph 7 --temperature"
    assert "4 C" in custody(f"{taken} 68").err
    assert custody(f"{taken} 68F").status == 0
    assert standing(db)["temperature"].value == 20
    received = custody(
        f"hand-over {number} --at 2025-07-09T11:00 --from A --to B --lab L --temperature 9C "
        f"--lab-number {number.lower()}=L-1"
    )
    assert "above 6 °C" in received.err
    (lost,) = custody("awaiting --never-came-back --format json").json["awaiting"]
    assert (lost["state"], lost["analyte"], lost["stage"]) == ("at the lab", "bod", "overdue")
    (path := tmp_path / "report.csv").write_text(BOD)
    imported = run("import results {} --format json --db {}", path, location).json
    assert imported["planned"] == [{"sample": number, "site": "MH-1", "missing": []}]
    assert standing(db)["bod"].sample.client_id == "L-1"


def test_todays_samples_are_offered_first_and_then_the_soonest(db):
    for day in (13, 11, 10, 12):
        could_not_collect(db, TECHNICIAN, plan(db), "gate locked", date(2025, 7, day))
    assert [line.planned.day.day for line in to_collect(db, TECHNICIAN)] == [10, 11, 12, 13]

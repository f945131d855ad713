from dataclasses import replace

import pytest

from lab import InputError
from overstrength.views.attachments import attached_file
from overstrength.views.checkups import find_checkups
from overstrength.views.duties import find_due
from overstrength.views.programme import programme_counts
from overstrength.workflows.account_duties import DutyTerms, end_account_duty, set_account_duty
from overstrength.workflows.checkups import (
    CheckupDetails,
    record_inspection,
    record_maintenance,
    void_checkup,
)
from tests.command import run
from tests.town import day
from tests.utility import BREWER, DAIRYMAN, OFFICER, file, on

VISIT = CheckupDetails(day("03-10"), "Source control", "Clean", files=[file("photo", "pit.txt")])


def half_yearly(db, kind, code="001", **terms):
    return set_account_duty(
        db, OFFICER, code, DutyTerms(kind, "every 6 months", None, day("01-01"), **terms)
    )


def due(db, kind):
    return [str(line.due_on) for line in find_due(db, OFFICER, kinds=[kind]).rows]


def test_an_inspection_meets_its_duty_until_it_is_voided(db):
    half_yearly(db, "inspection")
    assert (due(db, "inspection"), programme_counts(db, OFFICER).late) == (["2025-06-30"], 1)
    checkup = record_inspection(db, OFFICER, "001", VISIT, "satisfactory")
    assert (due(db, "inspection"), programme_counts(db, OFFICER).late) == (["2025-12-31"], 0)
    with pytest.raises(InputError, match="on record already"):
        record_inspection(db, OFFICER, "001", VISIT, "satisfactory")
    with pytest.raises(InputError, match="there is no maintenance"):
        void_checkup(db, OFFICER, "maintenance", checkup, "Wrong account")
    void_checkup(db, OFFICER, "inspection", checkup, "Wrong account")
    assert due(db, "inspection") == ["2025-06-30"]
    assert find_checkups(db, OFFICER, "inspection").rows[0].voided_because == "Wrong account"


def test_a_customer_sends_their_own_maintenance_and_has_no_inspectors_notes(db):
    half_yearly(db, "maintenance")
    record_maintenance(db, BREWER, "001", VISIT)
    assert due(db, "maintenance") == ["2025-12-31"]
    record_inspection(db, OFFICER, "001", VISIT, "needs correction")
    (seen,) = find_checkups(db, BREWER, "inspection").rows
    assert (seen.outcome, seen.notes, seen.files) == ("needs correction", "", ())
    (photo,) = find_checkups(db, OFFICER, "inspection").rows[0].files
    (receipt,) = find_checkups(db, BREWER, "maintenance").rows[0].files
    assert find_checkups(db, DAIRYMAN, "maintenance").rows == ()
    for attempt in (
        lambda: attached_file(db, BREWER, photo.id),
        lambda: attached_file(db, DAIRYMAN, receipt.id),
        lambda: find_checkups(db, DAIRYMAN, "maintenance", "001"),
        lambda: record_maintenance(db, DAIRYMAN, "001", VISIT),
        lambda: record_maintenance(db, DAIRYMAN, "002", VISIT._replace(site="MH-1")),
    ):
        with pytest.raises(InputError, match=r"^th(ere is|e account had) no [^(]*$"):
            attempt()


def test_a_record_that_meets_no_duty_says_so(db):
    set_account_duty(db, OFFICER, "001", DutyTerms("maintenance", "yearly"))
    told = []
    record_maintenance(replace(db, tell=told.append), BREWER, "001", VISIT)
    assert told == ["It meets no duty, because no maintenance was required there on 2025-03-10."]


def test_a_duty_that_is_late_at_once_or_never_falls_due_says_so(town):
    half_yearly(town.db, "inspection", "A")
    assert town.told[-1] == "Inspection once every 6 months is late already, from 2025-06-30."
    town.close("A", "09-01")
    set_account_duty(town.db, OFFICER, "A", DutyTerms("maintenance", "yearly"))
    assert town.told[-1].endswith("ends within its first period, so never falls due.")


def test_whoever_closes_or_gives_up_a_site_stops_owing(town):
    town.terms("B", "MH-2 MH-3")
    half_yearly(town.db, "maintenance", "A")
    half_yearly(town.db, "maintenance", "B", site="MH-3")
    assert len(due(town.db, "maintenance")) == 2
    town.close("A", "06-11")
    town.terms("B", "MH-2", "06-11")
    assert due(town.db, "maintenance") == []


def test_a_report_that_fell_due_is_owed_after_its_duty_ends_but_not_once_it_is_withdrawn(db):
    duty = half_yearly(db, "report")
    end_account_duty(db, OFFICER, duty, "Process changed", day("06-30"))
    assert due(on(db, "2026-01-01"), "report") == ["2025-07-30"]  # 30 days after June 30.
    end_account_duty(db, OFFICER, duty, "Set in error")
    assert due(db, "report") == []


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        (DutyTerms("audit", "yearly"), "is not a duty"),
        (DutyTerms("report"), "say how often"),
        (DutyTerms("report", "twice a year"), "give its length"),
        (DutyTerms("report", "yearly", day("09-01")), "not both"),
        (DutyTerms("report", "yearly", analyte="bod"), "only sampling"),
        (DutyTerms("sampling", "yearly", site="MH-2"), "does not hold MH-2"),
        (DutyTerms("sampling", "yearly", analyte="zink"), 'no analyte "zink"'),
        (DutyTerms("inspection", "monthly"), "end that duty first"),
    ],
)
def test_a_duty_that_cannot_be_right_is_refused(db, terms, cause):
    half_yearly(db, "inspection")
    with pytest.raises(InputError, match=cause):
        set_account_duty(db, OFFICER, "001", terms)


def test_the_commands(db, location, monkeypatch):
    monkeypatch.setenv("OVERSTRENGTH_DB", str(location))

    def do(line):
        assert (outcome := run(line)).status == 0, outcome.err

    def listed(line, key):
        return run(f"{line} --format json").json[key]

    do("permit issue 002 P-7 --period 2025 --class Dairy")
    do('permit limit 1 MH-2 bod "max=3000 mg/L"')
    do('duty set 002 inspection "every 6 months" --permit 1')
    do("permit amend 1 --number P-8 --reason Misread")
    assert [each["state"] for each in listed("permit list --to-renew", "permits")] == ["expired"]
    assert run("permit renew 1 --format json").json["to"] == "2026-12-31"
    assert [each["limit"] for each in listed("permit limits 002", "limits")] == [
        "max 3000 mg/L"
    ] * 2
    do("permit end-limit 2 --reason Upgraded --date 2026-02-01")
    do("permit end 2 --reason Withdrawn --void")
    do("inspection record 002 satisfactory --by Inspector --date 2025-03-10")
    assert [(d["met"], d["unmet"]) for d in listed("duty list 002", "duties")] == [(1, 1)]
    do("duty end 1 --reason Excused --date 2025-06-30")
    do("maintenance record 002 Pumped --by Hauler --date 2025-03-10")
    do("maintenance void 2 --reason Twice")
    assert [r["voided_because"] for r in listed("maintenance list", "records")] == ["Twice"]
    do("noncompliance find 001 --reason Spill")
    assert [each["is_noncompliant"] for each in listed("standing", "accounts")] == [True, False]
    do("noncompliance withdraw 1 --reason Mistaken")
    assert listed("noncompliance list", "grounds") == []

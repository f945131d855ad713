from dataclasses import replace
from datetime import date
from importlib.resources import files

import pytest

import lab
from lab import InputError, Kind, ReadOptions, Sample
from lab.common.rule_files import RuleFile
from overstrength.access import NotAllowedError
from overstrength.ledger.duties.entering import add_duty
from overstrength.ledger.self_monitoring.drafts import CERTIFICATION, Certification, ReportDraft
from overstrength.store.tables import Duty
from overstrength.views import exports
from overstrength.views.attachments import attached_file
from overstrength.views.duties import find_due
from overstrength.views.loose_ends import find_loose_ends
from overstrength.views.own_results import find_own_results
from overstrength.views.report_forms import periods_to_report, report_form
from overstrength.views.results import find_results, find_twins
from overstrength.views.self_monitoring import (
    find_reports,
    preview_report,
    report_file,
    reports_to_correct,
)
from overstrength.workflows import accounts, bills, imports, results, rules, samples, settings
from overstrength.workflows.self_monitoring import (
    accept_report,
    preview_acceptance,
    preview_taking_back,
    return_report,
    submit_report,
    take_back_report,
)
from surcharge import Period
from surcharge.averaging import SELF_REPORTS_DO_NOT_COUNT
from tests.command import run
from tests.mailroom import mailroom
from tests.utility import (
    ADMINISTRATOR,
    BREWER,
    DAIRYMAN,
    HEADER,
    JUNE,
    OFFICER,
    TECHNICIAN,
    add_results,
    file,
    on,
    records,
    totals,
)

SIGNED = Certification("The signatory", "Manager", CERTIFICATION)
BOD = "MH-1,B1,2025-06-10,composite,BOD,1050,mg/L\n"
ZINC = "MH-1,B1,2025-06-10,composite,Zinc,9,mg/L\n"


def draft(rows, period=JUNE, account="001", **more):
    return ReportDraft(account, period, lab_files=[file(HEADER + rows)], **more)


def send(db, rows, actor=BREWER, **more):
    return submit_report(db, actor, draft(rows, **more), SIGNED)


def accepted(db, rows, **more):
    accept_report(db, OFFICER, number := send(db, rows, **more))
    return number


def findings(db):
    rows = records(exports.export_findings(db, OFFICER))
    return [(row["id"], row["sample"]) for row in rows if row["analyte"] == "zinc"]


def reported(db, actor=BREWER, code="001"):
    lines = find_own_results(db, actor, code).rows
    return [line for line in lines if line.result.sample.self_reported]


def enter_accounts(db, rows):
    accounts.import_accounts(
        db, ADMINISTRATOR, file("account,name,tariff,site,meter,from\n" + rows)
    )


def move_to_tariff(db, more):
    """The brewery's own tariff with something added, from June."""
    text = f'format = 1\nextends = "aquatera-3246-d1"\nname = "ours"\ntitle = "Ours"\n{more}'
    rules.add_rules(db, ADMINISTRATOR, RuleFile("ours.toml", text))
    enter_accounts(db, "001,Invented Brewery,ours,MH-1,50mm,2025-06-01")


def due_quarterly(db):
    timetable = {"starts": date(2025, 4, 1), "frequency": "quarterly", "days_after": 5}
    with db.work(OFFICER, *OFFICER.roles) as work:
        add_duty(work, Duty(kind="report", owed_by="customer", account_id=1, **timetable))
        work.audit("added a duty", "reports")


def due(db):
    return [str(line.due_on) for line in find_due(db, BREWER).rows]


def test_results_count_nowhere_until_accepted_and_then_only_against_limits(db):
    before = totals(db)
    number = send(db, BOD + ZINC + "MH-1,B1,2025-06-10,composite,Unheardofium,1,mg/L")
    (effect,) = preview_acceptance(db, OFFICER, number)
    assert effect.startswith("Opens an exceedance. MH-1, 2025-06-10: Zinc 9 mg/L is above")
    assert findings(db) == reported(db) == []
    loose_ends = find_loose_ends(db, OFFICER).rows

    accept_report(db, OFFICER, number, shown=[effect])
    assert [sample for _, sample in findings(db)] == ["Self-reported B1"]
    assert totals(db) == before
    assert find_loose_ends(db, OFFICER).rows == loose_ends
    bod, zinc, _ = reported(db)
    assert (bod.reach.billed, bod.reach.why_not) == (False, SELF_REPORTS_DO_NOT_COUNT)
    assert (bool(bod.violations), bool(zinc.violations)) == (False, True)
    bill = next(iter(bills.draft_bills(db, OFFICER, JUNE))).bill
    left_out = [each for mean in bill.means for each in mean.left_out]
    assert [(e.sample, e.reason) for e in left_out] == [("Self-reported B1", bod.reach.why_not)]
    exported = records(exports.export_results(db, OFFICER))
    assert [row["by_customer"] for row in exported] == ["no"] * 8 + ["yes"] * 3


def test_a_tariff_can_count_them_and_the_officer_sees_the_back_bill_first(db):
    move_to_tariff(db, "[averaging]\nself_monitoring = true\n")
    bills.issue_bills(db, OFFICER, JUNE)
    number = send(db, BOD)
    # (700 + 900 + 750 + 850 + 1,050) / 5 = 850, so 50 kg more × 1.04 = 52.00, and a fee of 5.20.
    effects = ["B-000001 for June 2025 is due a back-bill of $57.20."]
    assert preview_acceptance(db, OFFICER, number) == effects
    with pytest.raises(InputError, match="has changed since it was shown"):
        accept_report(db, OFFICER, number, shown=[])
    accept_report(db, OFFICER, number, shown=effects)
    assert reported(db)[0].reach.billed
    undone = ["B-000001 for June 2025 no longer needs an adjustment."]
    assert preview_taking_back(db, OFFICER, number) == undone
    assert take_back_report(db, OFFICER, number, "Wrong site").notes == tuple(undone)


def test_a_split_sample_is_kept_apart_and_later_imports_leave_its_exceedance(db):
    accepted(db, ZINC)
    opened = findings(db)
    add_results(db, ZINC.replace(",9,", ",0.5,") + BOD)
    assert findings(db) == opened
    assert find_twins(db, OFFICER) == []
    ours, _, theirs = find_results(db, OFFICER, "B1").rows
    assert (ours.result.shown, theirs.result.shown, theirs.reach.checked) == ("0.5", "9", True)
    for change in (
        lambda: results.void_result(db, TECHNICIAN, theirs.id, "No"),
        lambda: samples.merge_samples(db, TECHNICIAN, theirs.sample_id, ours.sample_id, "Same"),
        lambda: imports.withdraw_import(db, TECHNICIAN, theirs.import_id, "No"),
    ):
        with pytest.raises(InputError, match=r"cannot be changed|self-monitoring report"):
            change()


def test_a_result_sent_twice_stands_once_while_either_report_does(db):
    first = accepted(db, ZINC)
    opened = findings(db)
    with pytest.raises(InputError, match=f"sent already, as report {first}"):
        send(db, ZINC)
    second = accepted(db, ZINC.replace("B1", "Lab 77") + BOD, period=Period.parse("2025-Q2"))
    assert (len(reported(db)), findings(db)) == (2, opened)
    take_back_report(db, OFFICER, first, "Unsigned")
    assert (len(reported(db)), findings(db)) == (2, opened)
    take_back_report(db, OFFICER, second, "Unsigned")
    assert reported(db) == findings(db) == []
    accepted(db, ZINC, corrects=first)
    assert findings(db) == opened


def test_another_value_for_an_accepted_result_waits_until_that_is_taken_back(db):
    first, lower = accepted(db, ZINC), ZINC.replace(",9,", ",0.9,")
    assert "0.9 here, but 9 in report 1" in preview_report(db, BREWER, draft(lower)).warnings[0]
    second = send(db, lower)
    with pytest.raises(InputError, match="take it back first"):
        accept_report(db, OFFICER, second)
    take_back_report(db, OFFICER, first, "A slip of the pen")
    accept_report(db, OFFICER, second)
    assert ([line.result.shown for line in reported(db)], findings(db)) == (["0.9"], [])


def test_a_report_meets_its_whole_period_from_the_day_it_was_sent_unless_returned(db):
    quarter = Period.parse("2025-Q2")
    send(db, BOD)
    due_quarterly(db)
    assert periods_to_report(db, BREWER, "001")[quarter] == date(2025, 7, 5)
    on_paper = Certification("The signatory", "Manager")
    number = submit_report(db, OFFICER, draft(BOD, quarter), on_paper, date(2025, 7, 3))
    ((_, occasion),) = report_file(db, BREWER, number).meets
    assert (occasion.state(date(2025, 7, 10)), due(db)) == ("met", ["2025-10-05"])

    return_report(db, OFFICER, number, "Unsigned")
    assert due(db) == ["2025-07-05"]
    assert not reports_to_correct(db, DAIRYMAN)
    assert [line.id for line in reports_to_correct(db, BREWER)] == [number]
    nothing = ReportDraft("001", quarter, no_discharge=True, corrects=number)
    again = submit_report(db, BREWER, nothing, SIGNED, date(2025, 7, 3))  # Only officers backdate.
    assert report_file(db, BREWER, again).meets[0][1].days_late(date(2025, 9, 1)) == 5
    assert not reports_to_correct(db, BREWER)
    with pytest.raises(InputError, match="corrected already"):
        send(db, ZINC, corrects=number)


def test_a_report_for_part_of_a_period_says_what_stays_due(db):
    due_quarterly(db)
    june = send(db, BOD)
    (said,) = report_file(db, BREWER, june).still_due
    assert said.endswith("still due by 2025-07-05: this one covers only part of that period.")
    send(db, BOD, period=Period.parse("2025-Q2"))
    assert report_file(db, BREWER, june).still_due == []


def ask_for_repeats_in_30_days(db):
    bundled = (files("limits") / "bundled" / "aquatera-3246.toml").read_text()
    text = bundled.replace('name = "aquatera-3246"', 'name = "federal"')
    text += '\n[programme]\nsection = "40 CFR 403.12(g)(2)"\nrepeat_days = 30\n'
    rules.add_rules(db, ADMINISTRATOR, RuleFile("federal.toml", text))
    move_to_tariff(db, 'limits = "federal"\n')


def test_repeat_results_stay_due_while_any_accepted_report_holds_the_violation(db):
    ask_for_repeats_in_30_days(db)
    first, second = accepted(db, ZINC), accepted(db, ZINC + BOD)
    assert due(db) == ["2025-08-09"]
    notes = take_back_report(db, OFFICER, first, "Unsigned").notes
    assert f"after report {second}" in notes[-1]
    assert due(db) == ["2025-08-09"]
    take_back_report(db, OFFICER, second, "Unsigned")
    assert due(db) == []


def test_repeat_results_are_not_owed_from_a_site_that_the_account_has_left(db):
    ask_for_repeats_in_30_days(db)
    number = accepted(db, ZINC)
    accounts.close_account(db, ADMINISTRATOR, "001", date(2025, 7, 1))
    assert due(db) == []
    assert report_file(db, BREWER, number).resamplings[0].due_on is None


def test_repeat_results_fall_due_where_the_limit_set_asks_for_them(db):
    ask_for_repeats_in_30_days(db)
    number = send(db, ZINC)
    assert report_file(db, BREWER, number).resamplings[0].due_on == date(2025, 8, 9)
    assert due(db) == []
    accept_report(on(db, "2025-07-15"), OFFICER, number)
    assert due(db) == ["2025-08-09"]

    july = Period.parse("2025-07")
    send(db, "MH-1,B2,2025-07-08,composite,BOD,900,mg/L", period=july)
    assert due(db) == ["2025-08-09"]
    repeat = send(db, "MH-1,B2,2025-07-08,composite,Zinc,0.2,mg/L", period=july)
    assert due(db) == []
    assert report_file(db, BREWER, number).resamplings == []
    return_report(db, OFFICER, repeat, "Unsigned")
    assert due(db) == ["2025-08-09"]
    take_back_report(db, OFFICER, number, "Another firm's results")
    assert due(db) == []


@pytest.mark.parametrize(
    ("rows", "more", "cause"),
    [
        (BOD.replace("06-10", "05-10"), {}, "outside June 2025"),
        (BOD.replace("06-10", "07-20"), {"period": Period.parse("2025-07")}, "not come yet"),
        (BOD.replace("composite", ""), {}, "composites or grabs"),
        (BOD.replace("MH-1", "MH-2"), {}, r'^"MH-2" is not a site of this account.*\(MH-1\)'),
        (BOD, {"no_discharge": True}, "cannot hold results"),
        (BOD, {"other_files": [file("")]}, "is empty"),
    ],
)
def test_a_report_that_is_refused_leaves_nothing(db, rows, more, cause):
    with pytest.raises(InputError, match=cause):
        send(db, rows, **more)
    assert find_reports(db, OFFICER).total == 0


def test_a_labs_name_for_the_site_typed_results_and_the_certification(db):
    typed = lab.enter(Sample("MH-1", "", date(2025, 6, 3), Kind.GRAB), "tss", "<5", "mg/L")
    both = draft(BOD.replace("MH-1", "Outfall"), typed=[typed], options=ReadOptions(site="mh-1"))
    with pytest.raises(InputError, match="agreeing to the certification is required"):
        submit_report(db, BREWER, both, Certification("The signatory", "Manager"))
    found = report_file(db, BREWER, submit_report(db, BREWER, both, SIGNED))
    said = [(line.result.sample.site, line.result.shown) for line in found.results]
    assert (said, found.record.statement) == ([("MH-1", "<5"), ("MH-1", "1050")], CERTIFICATION)


def test_a_neighbour_or_a_successor_reaches_nothing_of_it(db):
    enter_accounts(
        db,
        "002,Invented Dairy,aquatera-3246-d1,MH-1,25mm,2025-06-01\n"
        "002,Invented Dairy,aquatera-3246-d1,MH-2,25mm,2025-06-01",
    )
    number = accepted(db, BOD)
    seen = find_own_results(db, DAIRYMAN, "002").rows
    assert {line.result.sample.site for line in seen} == {"MH-2"}  # MH-1 was not theirs in May.
    assert "Self-reported" not in repr(list(bills.draft_bills(db, OFFICER, JUNE))[1].bill)
    assert find_reports(db, DAIRYMAN).total == 0
    for attempt, *arguments in [
        (report_file, number),
        (attached_file, report_file(db, BREWER, number).files[0].id),
        (find_own_results, "001"),
        (periods_to_report, "001"),
        (report_form, "001", JUNE),
        (preview_report, draft(BOD)),
        (submit_report, draft(BOD), SIGNED),
        (submit_report, draft(BOD, account="002", corrects=number), SIGNED),
    ]:
        with pytest.raises(InputError, match=r"^there is no [^(]*$"):
            attempt(db, DAIRYMAN, *arguments)
    rows, quarter = BOD.replace("06-10", "05-10"), Period.parse("2025-Q2")
    with pytest.raises(InputError, match="did not hold MH-1 on 2025-05-10"):
        send(db, rows, DAIRYMAN, account="002", period=quarter)


def test_an_average_gives_away_nothing_of_a_neighbours_report(db):
    text = 'format = 1\nname = "means"\ntitle = "Means"\n[[version]]\nfrom = 2025-01-01\n'
    text += 'limits.zinc = { monthly_average = "1.5 mg/L", section = "s.5" }\n'
    rules.add_rules(db, ADMINISTRATOR, RuleFile("means.toml", text))
    move_to_tariff(db, 'limits = "means"\n')
    enter_accounts(db, "002,Invented Dairy,ours,MH-1,25mm,2025-06-01")
    accepted(db, ZINC)
    accepted(db, "MH-1,D1,2025-06-20,composite,Zinc,2,mg/L", actor=DAIRYMAN, account="002")
    (line,) = reported(db, DAIRYMAN, "002")
    assert [finding.value for finding in line.findings] == [2]  # Not (9 + 2) ÷ 2.


def test_the_officer_is_told_of_samples_from_a_period_of_no_discharge(db):
    accepted(db, ZINC)
    number = submit_report(db, BREWER, ReportDraft("001", JUNE, no_discharge=True), SIGNED)
    assert "but MH-1 was sampled on 2025-06-" in preview_acceptance(db, OFFICER, number)[0]


def test_a_report_from_a_site_that_turns_out_not_to_be_theirs_can_only_be_returned(db):
    enter_accounts(db, "001,Invented Brewery,aquatera-3246-d1,MH-3,50mm,2025-06-01")
    number = send(db, BOD.replace("MH-1", "MH-3"))
    enter_accounts(db, "001,Invented Brewery,aquatera-3246-d1,MH-4,50mm,2025-06-01")
    assert not report_file(db, OFFICER, number).results[0].reach.counts
    with pytest.raises(InputError, match="did not hold MH-3"):
        accept_report(db, OFFICER, number)


def test_under_second_approval_whoever_entered_it_cannot_accept_it(db):
    settings.change_settings(db, ADMINISTRATOR, second_approval=True)
    with pytest.raises(NotAllowedError, match="another officer"):
        accepted(db, BOD, actor=OFFICER)
    accepted(db, ZINC)
    assert len(findings(db)) == 1


def test_under_second_approval_taking_a_report_back_takes_two_officers(db):
    settings.change_settings(db, ADMINISTRATOR, second_approval=True)
    number, colleague = accepted(db, ZINC), replace(OFFICER, name="colleague")
    assert take_back_report(db, OFFICER, number, "Unsigned").pending
    assert report_file(db, BREWER, number).asked_back is None
    imports.withdraw_import(db, colleague, report_file(db, OFFICER, number).asked_back.id, "No")

    assert take_back_report(db, OFFICER, number, "Wrong site").pending
    with pytest.raises(NotAllowedError, match="another officer"):
        take_back_report(db, OFFICER, number, "Wrong site")
    with pytest.raises(InputError, match=f"Report {number}"):
        imports.approve_import(db, TECHNICIAN, report_file(db, OFFICER, number).asked_back.id)
    assert len(findings(db)) == 1

    assert not take_back_report(db, colleague, number, "Wrong site").pending
    file = report_file(db, OFFICER, number)
    assert (file.record.state, file.asked_back, findings(db)) == ("returned", None, [])


def test_only_its_customer_is_emailed_when_it_moves(db):
    with mailroom(db) as mail:
        mail.customer("brewer", "001")
        mail.customer("dairy", "002")
        return_report(db, OFFICER, send(db, BOD), "Unsigned")
        (got,) = mail.deliver()
    assert "brewer" in got.to
    assert got.link.endswith("/compliance?report=1")


def test_the_officers_commands(db, location, tmp_path):
    (path := tmp_path / "june.csv").write_text(HEADER + ZINC)

    def report(line, *paths):
        return run(f"report {line} --db {{}}", *paths, location)

    signed = "--signer Signatory --title Manager --received 2025-07-03"
    assert report(f"enter 001 {{}} --period 2025-06 {signed} --format json", path).json["report"]
    assert "Opens an exceedance" in report("accept 1 --dry-run").out
    assert report("take-back 1 --reason Wrong").status == 2
    assert report("accept 1").status == 0
    assert "is above" in report("show 1 --format json").json["results"][0]["findings"]
    assert "Clears exceedance" in report("take-back 1 --reason Wrong").out
    (line,) = report("list --state returned --format json").json["reports"]
    assert (line["received"], line["reason"]) == ("2025-07-03", "Wrong")

from datetime import date

from overstrength.views.rules import list_profiles
from overstrength.workflows import accounts, settings
from overstrength.workflows.imports import approve_import
from tests.dashboard.pages import field, links, problems, render, submit, text, uploaded
from tests.utility import (
    ADMINISTRATOR,
    HEADER,
    OFFICER,
    TECHNICIAN,
    add_results,
    file,
    history,
    result_id,
)
from tests.workflows.test_own_analytes import add_riverside
from tests.workflows.test_shown_units import add_austin


def counting(db, sample):
    rows = (row for row in history(db) if row["sample"] == sample and not row["standing"])
    return {row["analyte"]: f"{row['qualifier']}{row['value']:f}" for row in rows}


def logging_at(db, site):
    app = render(db, TECHNICIAN, "/log-sample")
    return field(app, "Site").set_value(site).run()


def test_a_sample_is_flagged_before_saving_and_nothing_typed_is_lost(db):
    app = logging_at(db, "MH-1")
    field(app, "More analytes").set_value(["zinc"]).run()
    typed = {"Sample number": "T-1", "BOD": "2100", "TSS": "1..5", "Oil and grease": "<5"}
    submit(app, "Save sample", typed | {"Zinc": "250", "Unit of Zinc": "µg/L"})
    assert "BOD 2100 mg/L is above the limit of 2000 mg/L" in text(app)
    assert "Cannot be read" in text(app)
    assert counting(db, "T-1") == {}
    assert {label: field(app, label).value for label in typed} == typed

    submit(app, "Save sample", {"TSS": "150"})
    assert counting(db, "T-1") == {"bod": "2100", "tss": "150", "oil_grease": "<5", "zinc": "0.25"}
    assert "Saved 4 results. 1 finding" in text(app)
    assert field(app, "BOD").value == ""


def test_typing_a_stored_sample_again_supersedes_only_on_confirmation(db):
    app = logging_at(db, "MH-1")
    typed = {"Sample number": "11", "Collection ended on": date(2025, 5, 1), "BOD": "750"}
    assert problems(submit(app, "Save sample", typed))
    assert counting(db, "11") == {"bod": "700"}
    submit(app, "Save sample", {"These values supersede the stored ones": True})
    assert counting(db, "11") == {"bod": "750"}


def test_among_many_sites_one_is_searched_for(db):
    rows = "".join(f"{n},Shop {n},aquatera-3246-d1,S-{n}\n" for n in range(100, 160))
    accounts.import_accounts(db, OFFICER, file("account,name,tariff,site\n" + rows))
    app = render(db, TECHNICIAN, "/log-sample")
    assert len(field(app, "Site").options) == 25
    field(app, "Find a site or business").set_value("shop 157").run()
    assert field(app, "Site").value == "S-157"


def importing(db, content):
    app = render(db, TECHNICIAN, "/import")
    return field(app, "Lab files").set_value([uploaded(content)]).run()


def test_what_a_file_leaves_open_is_settled_on_the_page_and_kept_as_a_profile(db):
    app = importing(db, HEADER + "Manhole one,A1,05/06/2025,composite,Gunk,640,mg/L\n")
    (problem,) = problems(app)
    assert "whether the day or the month comes first" in problem
    assert "--" not in problem
    submit(app, "Read again", {"Dates such as 05/01/2025": "dmy"})
    assert "1 site not known" in text(app)
    submit(app, "Use these sites", {"Is this site": "MH-1"})
    submit(app, "Use these analytes", {"Is this analyte": "tss"})
    assert "“Gunk” is read as TSS" in text(app)
    submit(app, "Save profile", {"Profile name": "Their lab"})
    assert counting(db, "A1") == {}
    submit(app, "Import")
    assert counting(db, "A1") == {"tss": "640"}
    assert list(list_profiles(db, TECHNICIAN)) == ["Their lab"]

    app = importing(db, HEADER + "Manhole one,A2,06/07/2025,composite,Gunk,650,mg/L\n")
    field(app, "Saved profile").set_value("Their lab").run()
    submit(app, "Import")
    assert [(row["site"], row["date"]) for row in history(db)[-2:]] == [
        ("MH-1", date(2025, 6, 5)),
        ("MH-1", date(2025, 7, 6)),
    ]


def test_columns_that_are_not_recognised_are_named_by_hand(db):
    app = importing(db, "site,sample,Zq,analyte,Zr,unit\nMH-1,C1,2025-06-05,BOD,640,mg/L\n")
    assert problems(app)
    app.session_state["columns"] = True
    app.run()
    app.session_state["columns"] = True
    submit(app, "Use these columns", {"Zq": "date", "Zr": "value"})
    submit(submit(app, "They are grabs"), "Import")
    assert counting(db, "C1") == {"bod": "640"}


def test_a_revised_report_shows_what_differs_and_can_be_withdrawn(db):
    app = importing(db, HEADER + "MH-1,11,2025-05-01,composite,BOD,720,mg/L\n")
    assert "BOD 700 mg/L 720 mg/L" in text(app)
    assert next(button for button in app.button if button.label == "Import").disabled
    field(app, "These values supersede the stored ones").check().run()
    submit(app, "Import")
    assert counting(db, "11") == {"bod": "720"}

    address = links(render(db, TECHNICIAN, "/imports"))["file.csv"]
    submit(render(db, TECHNICIAN, address), "Withdraw", {"Reason": "Another client's"})
    assert counting(db, "11") == {"bod": "700"}


def test_a_correction_needs_a_reason_and_shows_in_the_history(db):
    app = render(db, TECHNICIAN, f"/results?result={result_id(db, '11')}")
    assert problems(submit(app, "Correct", {"Corrected value": "<70"})) == ["A reason is required"]
    submit(app, "Correct", {"Reason": "Misread"})
    assert counting(db, "11") == {"bod": "<70"}
    assert "700 mg/L Corrected" in text(app)
    assert "Misread technician <70 mg/L Counts" in text(app)
    submit(app, "Correct the sample", {"Sample number": "11a", "Reason for the change": "Label"})
    submit(app, "Void this result", {"Reason": "Bottle broken"})
    assert counting(db, "11a") == {}
    assert "Voided Bottle broken" in text(app)


def test_only_a_second_person_is_offered_approval(db):
    settings.change_settings(db, ADMINISTRATOR, second_approval=True)
    submit(logging_at(db, "MH-1"), "Save sample", {"Sample number": "P-1", "BOD": "600"})
    address = links(render(db, TECHNICIAN, "/today"))["Sample P-1 at MH-1"]
    assert "someone else must approve it" in text(render(db, TECHNICIAN, address))
    assert counting(db, "P-1") == {}
    submit(render(db, OFFICER, address), "Approve")
    assert counting(db, "P-1") == {"bod": "600"}


def test_the_tick_confirms_only_the_differences_that_were_shown(db):
    app = logging_at(db, "MH-1")
    typed = {"Sample number": "11", "Collection ended on": date(2025, 5, 1), "BOD": "750"}
    submit(app, "Save sample", typed | {"TSS": "90"})
    field(app, "These values supersede the stored ones").check().run()
    add_results(db, "MH-1,11,2025-05-01,composite,TSS,95,mg/L")
    assert problems(submit(app, "Save sample"))
    assert counting(db, "11") == {"bod": "700", "tss": "95"}


def test_an_import_stops_at_a_difference_that_came_after_its_preview(db):
    app = importing(db, HEADER + "MH-1,11,2025-05-01,composite,BOD,720,mg/L\n")
    field(app, "These values supersede the stored ones").check().run()
    add_results(db, "MH-1,11,2025-05-01,composite,BOD,900,mg/L", supersede=True)
    assert "is stored as 900 mg/L" in problems(submit(app, "Import"))[0]
    assert counting(db, "11") == {"bod": "900"}


def test_an_approval_does_only_what_was_shown(db):
    settings.change_settings(db, ADMINISTRATOR, second_approval=True)
    earlier, later = (
        add_results(db, f"MH-1,11,2025-05-01,composite,BOD,{value},mg/L", supersede=True).import_id
        for value in (800, 900)
    )
    app = render(db, OFFICER, f"/imports?entry={later}")
    assert "BOD 700 mg/L 900 mg/L" in text(app)
    approve_import(db, OFFICER, earlier)
    assert "has changed since it was shown" in problems(submit(app, "Approve"))[0]
    assert counting(db, "11") == {"bod": "800"}
    submit(app, "Approve")
    assert counting(db, "11") == {"bod": "900"}


def test_a_withdrawal_is_asked_for_and_approved_on_the_page(db):
    settings.change_settings(db, ADMINISTRATOR, second_approval=True)
    app = submit(render(db, TECHNICIAN, "/imports?entry=1"), "Withdraw", {"Reason": "A draft"})
    assert counting(db, "11") == {"bod": "700"}
    submit(render(db, OFFICER, links(app)["Its withdrawal awaits approval"]), "Approve")
    assert counting(db, "11") == {}


def test_twins_are_merged_on_the_page(db):
    add_results(db, "MH-1,L-1,2025-05-01,composite,BOD,710,mg/L")
    app = render(db, TECHNICIAN, links(render(db, TECHNICIAN, "/today"))["Look for twins"])
    assert "Are 11 and L-1 one bottle?" in text(app)
    submit(app, "Merge, keeping the second", {"How you know": "The custody form"})
    assert (counting(db, "11"), counting(db, "L-1")) == ({}, {"bod": "710"})
    assert "No two samples look like one bottle" in text(app)


def test_the_kind_is_asked_for_before_anything_is_stored(db):
    app = importing(db, HEADER + "MH-1,K1,2025-06-05,,BOD,640,mg/L\n")
    assert "0 can enter a bill" in text(app)
    assert next(button for button in app.button if button.label == "Import").disabled
    submit(app, "They are composites")
    assert "1 can enter a bill. For Results Invented Brewery (001) 1" in text(app)
    submit(app, "Import")
    assert history(db)[-1]["kind"] == "composite"


def test_a_result_that_no_bill_takes_is_not_said_to_count(db):
    app = importing(db, HEADER + "MH-1,K1,2025-06-05,,BOD,640,mg/L\n")
    submit(submit(app, "Leave the kind unknown"), "Import")
    said = text(render(db, TECHNICIAN, f"/results?result={result_id(db, 'K1')}"))
    assert "Not billed because Not known to be a composite" in said
    assert "Counts" not in said


def test_sampling_due_says_what_is_missing_and_from_when(db):
    rows = "".join(f"MH-1,S{day},2025-06-0{day},composite,TSS,90,mg/L\n" for day in (2, 3, 4))
    submit(importing(db, HEADER + rows), "Import")
    assert "3 of 4 composites, next after Jun 9, 2025" in text(
        render(db, TECHNICIAN, "/sampling?tab=For+billing")
    )


def test_the_composite_helper_pours_in_proportion_to_flow(db):
    app = render(db, TECHNICIAN, "/composite")
    app.text_area(key="flows").set_value("10\n30\n60").run()
    assert "1 10 10 % 100 mL 2 30 30 % 300 mL 3 60 60 % 600 mL" in text(app)


def test_a_utilitys_own_analyte_is_logged_by_hand(db):
    add_riverside(db)
    app = logging_at(db, "MH-9")
    field(app, "More analytes").set_value(["Radium-226"]).run()
    field(app, "Radium-226").set_value("0.7").run()
    assert "0.7 Bq/L is above the limit of 0.5 Bq/L" in text(app)
    submit(app, "Save sample", {"Sample number": "R-1"})
    assert counting(db, "R-1") == {"Radium-226": "0.7"}


def test_under_a_us_tariff_degrees_are_fahrenheit_and_flows_are_gallons(db):
    add_austin(db)
    app = logging_at(db, "TX")
    field(app, "More analytes").set_value(["temperature", "pfos"]).run()
    typed = {"Sample number": "T-1", "Flow that day (US gal)": "1,000", "Temperature": "149"}
    submit(app, "Save sample", typed | {"PFOS": "0.0004", "Unit of PFOS": "µg/L"})
    assert counting(db, "T-1") == {"temperature": "65", "pfos": "0.0000004"}
    first = min(row["id"] for row in history(db) if row["sample"] == "T-1")
    page = text(render(db, TECHNICIAN, f"/results?result={first}"))
    assert all(figure in page for figure in ("149 °F", "1,000 US gal", "0.0000004 mg/L"))

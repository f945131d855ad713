import json
from datetime import date

from lab.common.rule_files import RuleFile
from overstrength.workflows import accounts, results, review_requests, rules, volumes
from overstrength.workflows.settings import change_settings
from overstrength.workflows.volumes import VolumeEntry, record_volume
from tests.dashboard.pages import field, links, problems, render, submit, text
from tests.town import Town
from tests.utility import (
    ADMINISTRATOR,
    BREWER,
    HEADER,
    OFFICER,
    TECHNICIAN,
    add_results,
    file,
    result_id,
    totals,
)


def issue(app, button):
    app.checkbox[0].check()
    return submit(app, button)


def drafted(db):
    return submit(render(db, OFFICER, "/billing"), "Draft the bills")


def test_an_exceedance_is_notified_fined_and_resolved(db):
    add_results(db, "MH-1,X,2025-07-01,grab,Zinc,3,mg/L\n")
    queue = render(db, OFFICER, "/exceedances")
    assert text(queue).index("3 × the limit") < text(queue).index("25% over")
    app = render(db, OFFICER, links(queue)["Zinc"])
    submit(app, "Mark notified", {"Resample by": date(2025, 8, 1)})
    assert "Resample by Aug 1, 2025" in text(app)
    assert problems(submit(app, "Levy the penalty"))
    submit(app, "Levy the penalty", {"Put this penalty on the account’s bill for this month": True})
    assert "$7,500.00 was levied" in text(app)
    submit(app, "Resolve", {"Note": "The tank was relined"})
    assert "Zinc" not in links(render(db, OFFICER, "/exceedances"))


def test_the_queue_is_filtered_and_paged(db):
    add_results(db, "".join(f"MH-1,Z{n},2025-06-{n:02},grab,Zinc,{n},mg/L\n" for n in range(2, 30)))
    app = render(db, OFFICER, "/exceedances")
    assert "1 to 25 of 32" in text(app)
    assert "26 to 32 of 32" in text(app.pagination[0].set_value(2).run())
    assert text(field(app, "Business or site").set_value("dairy").run()).count("2,500 mg/L") == 4
    assert "Zinc" not in text(app)


def test_significant_noncompliance_is_tested_where_the_limits_define_it(db):
    own = 'name = "aquatera-3246"\nextends = "aquatera-3246"\n[noncompliance]\nsection = "s.1"'
    rules.add_rules(db, ADMINISTRATOR, RuleFile("limits.toml", own))
    app = render(db, OFFICER, "/exceedances?tab=Significant+non-compliance")
    assert "BOD at MH-2 was over the limit in 4 of 4 samples (chronic test)" in text(app)
    assert "MH-1" not in text(app)


def test_a_trend_draws_non_detects_and_left_out_samples_differently(db):
    add_results(db, "MH-1,G,2025-06-02,grab,BOD,950,mg/L\nMH-1,N,2025-06-03,composite,BOD,<10,mg/L")
    chart = render(db, OFFICER, "/accounts?account=001").get("plotly_chart")[0]
    drawn = {trace["name"]: trace["y"] for trace in json.loads(chart.proto.spec)["data"]}
    assert drawn.pop("Running mean") == [800, 641]  # (3,200 + 5) ÷ 5
    assert {name: set(values) for name, values in drawn.items()} == {
        "Result": {700, 900, 750, 850},
        "Left out of the mean": {950},
        "Not detected (at its limit)": {10},
        "Tier 1 starts": {500},
        "Tier 2 starts": {1000},
        "Tier 3 starts": {2000},
        "Limit": {2000},
    }


def test_only_the_amounts_that_were_drafted_are_issued(db):
    app = drafted(db)
    assert "Total $666.60" in text(app)
    results.correct_result(db, TECHNICIAN, result_id(db, "11"), "1100", "mg/L", "Misread")
    assert problems(submit(app, "Issue 2 bills"))
    issue(app, "Issue 2 bills")
    assert "Issued 1 bill. See the 1 note at the top. Invented Brewery was held back" in text(app)

    one = render(db, OFFICER, links(app)["Invented Brewery"])
    assert "(900 − 500) mg/L × 1,000 m³ ÷ 1,000 = 400 kg" in text(one)
    issue(one, "Issue this bill")
    assert "Billed $781.00" in text(render(db, OFFICER, "/revenue"))  # 457.60 and 323.40


def test_expired_rates_are_issued_only_with_an_acknowledgement(db):
    terms = ("001", "", "epcor-15816", ["MH-1"], {}, None, date(2025, 1, 1))
    accounts.save_account(db, OFFICER, accounts.AccountDetails(*terms))
    app = issue(drafted(db), "Issue 2 bills")
    assert "Issued 1 bill." in text(app)
    app.checkbox[1].check()
    issue(app, "Issue the rest")
    assert "$173.05" in text(render(db, OFFICER, "/billing?tab=Issued"))


def test_what_could_not_be_assessed_is_never_shown_as_zero(db):
    accounts.import_accounts(db, OFFICER, file("account,tariff,site\n003,aquatera-3246-d1,MH-3"))
    volumes.record_volume(db, OFFICER, volumes.VolumeEntry("003", "2025-06", "10 m3"))
    run = issue(drafted(db), "Issue 3 bills")
    issued = render(db, OFFICER, "/billing?tab=Issued")
    for app in (run, issued, render(db, OFFICER, "/statement?number=B-000003")):
        assert "not assessed" in text(app)
        assert "$0.00" not in text(app)


def test_a_correction_after_billing_is_issued_as_a_credit(billed):
    results.correct_result(billed, TECHNICIAN, result_id(billed, "11"), "300", "mg/L", "Typo")
    due = render(billed, OFFICER, "/billing?tab=Adjustments+due")
    assert "$114.40 credit" in text(due)  # 100 kg × 1.04, and the franchise fee on it.
    app = render(billed, OFFICER, links(due)["Invented Brewery"])
    assert "Mean BOD at MH-1 800 mg/L 700 mg/L" in text(app)
    reason = {"Reason, as the customer will read it": "A typing error"}
    assert "Tick the box" in problems(submit(app, "Issue this account’s adjustments", reason))[0]
    reason["I have looked these over. Once issued, an adjustment is final"] = True
    assert "None is due" in text(submit(app, "Issue this account’s adjustments", reason))


def test_fees_and_lab_costs_reach_the_bill_and_can_be_cancelled(db):
    app = render(db, OFFICER, "/accounts?account=001&tab=Added+charges")
    for nth, button, fields in (
        (0, "Add the listed fee", {"Cost, if it is at cost": "7"}),
        (1, "Add the lab costs", {"Amount": "$50"}),
        (2, "Add the fee", {"Wording on the bill": "Inspection", "Fee": "1,000.50"}),
    ):
        field(app, "Date", nth).set_value(date(2025, 6, 9))
        submit(app, button, fields)
    assert totals(db)["001"] == "1400.70"
    submit(app, "Cancel the charge", {"Reason": "Waived"})
    assert totals(db)["001"] == "400.20"


def test_a_hauled_load_is_added_and_means_are_held_where_the_tariff_allows(db):
    for code, tariff in (("001", "epcor-15816"), ("002", "edmonton-9675")):
        terms = (code, "", tariff, [f"MH-{code[-1]}"], {}, None, date(2025, 1, 1))
        accounts.save_account(db, OFFICER, accounts.AccountDetails(*terms))
    app = render(db, OFFICER, "/accounts?account=002&tab=Added+charges")
    assert "4 axles" in text(submit(app, "Add the load", {"Axles": 4}))
    app = render(db, OFFICER, "/accounts?account=001&tab=Permits+and+holds")
    assert "Jun 30, 2025 Still held" in text(submit(app, "Hold this period’s means"))
    assert "Still held" not in text(submit(app, "Release after this period"))


def test_a_permit_clears_the_exceedances_that_it_covers(db):
    app = render(db, OFFICER, "/accounts?account=002&tab=Permits+and+holds")
    days = {"First day": date(2025, 1, 1), "Last day": date(2025, 12, 31)}
    submit(app, "Issue the permit", days | {"Permit number": "P-7"})
    submit(app, "Set the limit", {"Analyte": "bod", "Maximum": "3000 mg/L"})
    assert "Nothing matches" in text(render(db, OFFICER, "/exceedances"))
    ending = {"Ends on": date(2025, 5, 10), "Reason, which the customer sees": "Breached"}
    submit(app, "End the permit", ending)
    assert text(render(db, OFFICER, "/exceedances")).count("2,500 mg/L") == 2


def test_a_proposed_rate_is_tried_on_every_account(db):
    app = render(db, OFFICER, "/proposal")
    field(app, "Overstrength surcharge BOD above 500 mg L").set_value("2.04 $/kg")
    submit(app, "Work out the effect")
    assert "Invented Brewery $343.20 $673.20 +$330.00" in text(app)  # 300 kg, and 10%.
    assert "Invented Dairy $323.40 $378.40 +$55.00" in text(app)  # 50 kg, and 10%.
    assert totals(db)["001"] == "343.20"


def test_a_review_shows_before_and_after_and_issues_the_credit(billed):
    evidence = review_requests.Evidence(
        [file(HEADER + "MH-1,C1,2025-06-10,composite,BOD,300,mg/L")]
    )
    review_requests.request_review(billed, BREWER, ["B-000001"], "Too high", evidence=evidence)
    app = submit(render(billed, OFFICER, "/reviews?request=1&tab=Samples"), "Start the review")
    theirs = 9
    assert field(app, "Samples").options[0].endswith("not admitted · BOD 300\xa0mg/L")
    submit(app, "Admit", {"Samples": [theirs], "Reason": "A sound composite"})
    app = render(billed, OFFICER, links(app)["See what they do to the bills"])
    assert "Total $343.20 $228.80 −$114.40" in text(app)  # The mean falls from 800 to 700.
    reasons = "Your reasons or your question, as the customer will read them"
    assert problems(submit(app, "Recalculate and issue", {reasons: "The sample is admitted."}))
    submit(
        app,
        "Recalculate and issue",
        {"This is my decision, and it cannot be changed afterwards": True},
    )
    assert "June 2025: $114.40 credit" in text(app)
    assert "Decision (PDF)" in links(app)


def test_a_back_bill_made_in_another_tab_is_not_issued_unseen(billed):
    results.correct_result(billed, TECHNICIAN, result_id(billed, "11"), "300", "mg/L", "Typo")
    app = render(billed, OFFICER, "/billing?tab=Adjustments+due")
    record_volume(billed, OFFICER, VolumeEntry("002", "2025-06", "900 m3"), supersede=True)
    fields = {
        "Reason, as the customer will read it": "A typing error",
        "I have looked these over. Once issued, an adjustment is final": True,
    }
    said = text(submit(app, "Issue all of these adjustments", fields))
    assert "Issued 1 adjustment. See the 1 note at the top." in said
    assert "Invented Dairy, June 2025, was held back." in said
    assert "The total moves from $323.40 to $2,910.60." in said


def test_a_draft_made_again_in_another_tab_is_not_issued_unseen(db):
    totals(db)
    app = render(db, OFFICER, "/billing")
    record_volume(db, OFFICER, VolumeEntry("002", "2025-06", "900 m3"), supersede=True)
    totals(db)
    sure = {"I have looked this over. Once issued, a bill changes only by an adjustment": True}
    said = text(submit(app, "Issue 2 bills", sure))
    assert "Issued 1 bill. See the 1 note at the top. Invented Dairy was held" in said


def test_an_unusual_volume_is_saved_only_once_it_has_been_checked(db):
    app = render(db, OFFICER, "/accounts?account=001&tab=Volumes")
    fields = {"Month": "2025-04", "Volume": "10000"}
    assert "is 10 times its usual" in text(submit(app, "Record the volume", fields))
    assert "Nothing is saved yet" in text(submit(app, "Record the volume"))
    checked = {"I have checked, and it is right": True}
    assert "1 recorded" in text(submit(app, "Record the volume", checked))


def test_loose_ends_are_on_the_overview_and_the_billing_run_until_they_are_waived(billed):
    record_volume(billed, OFFICER, VolumeEntry("001", "2025-05", "900 m3"))
    for address in ("/billing", "/overview"):
        app = render(billed, OFFICER, address)
        assert "900 m³ of metered water for May 2025 is on no bill" in text(app)
    app = render(billed, OFFICER, links(app)["See and waive loose ends (1) →"])
    record_volume(billed, OFFICER, VolumeEntry("002", "2025-05", "90 m3"))
    said = text(submit(app, "Waive all on this page", {"Reason": "Billed by hand"}))
    assert "Waived 1 loose end." in said and "90 m³" in said and "900 m³" not in said
    assert "Billed by hand" in text(render(billed, OFFICER, "/loose-ends?tab=Waived"))


def test_an_account_is_held_out_of_a_run_and_put_back(db):
    run = submit(render(db, OFFICER, "/billing?period=2025-06"), "Draft the bills")
    field(run, "Account", nth=1).set_value("001").run()
    submit(run, "Hold it out", {"Why it is held out": "Its meter is being tested"})
    assert "Held out of June 2025 by officer: Its meter is being tested." in text(run)
    run.checkbox[0].check()
    submit(run, "Issue 1 bill")
    assert links(run)["One PDF"] == "/download/statements?period=2025-06&form=pdf&part=1"
    own = submit(render(db, OFFICER, links(run)["Invented Brewery"]), "Put it back in the run")
    assert "Issue this bill" in [button.label for button in own.button]


def test_a_proposal_asks_only_for_the_rates_that_these_bills_charge(db):
    def boxes():
        return " | ".join(box.label for box in render(db, OFFICER, "/proposal").text_input)

    assert "BOD above 500" in boxes()
    assert "meter" not in boxes() and "auled" not in boxes()
    change_settings(db, ADMINISTRATOR, whole_bill=True)
    assert "meter 50mm" in boxes() and "meter 25mm" in boxes()
    assert "meter 100mm" not in boxes()


def test_the_overview_says_when_a_tariff_has_no_limits_to_exceed(empty):
    town = Town(empty)
    town.terms("A", "MH-1")
    assert "Invented town rates names no limit set" in text(render(empty, OFFICER, "/overview"))

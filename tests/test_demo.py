from datetime import UTC, datetime
from decimal import Decimal
from fractions import Fraction

import pytest

import lab
import limits
from lab import InputError, ReadOptions
from overstrength.access import Role
from overstrength.demo import DEMO_USERS, build_demo
from overstrength.demo.cast import ADMINISTRATOR, OFFICER, SAMPLE_DATA, TECHNICIAN, sample_file
from overstrength.documents import decision_pdf, notice_pdf, statement_pdf
from overstrength.views import exports
from overstrength.views.adjustments import adjustments_due
from overstrength.views.audit import verify
from overstrength.views.imports import preview_import
from overstrength.views.noncompliance import significant_noncompliance
from overstrength.views.postings import all_postings, preview_batch
from overstrength.views.reviews import review_file
from overstrength.views.sampling import all_sampling_due
from overstrength.views.users import acting_as
from overstrength.workflows.bills import draft_bills
from surcharge import Account, Period, Sewer, load_tariff, price
from tests.documents.pdf import missing, words
from tests.utility import on, records


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    db = build_demo(tmp_path_factory.mktemp("demo") / "demo.db")
    yield db
    db.close()


@pytest.fixture
def demo(built):
    return on(built, "2026-12-20")


def documents(demo):
    return exports.export_bills(demo, OFFICER)


def test_it_verifies_and_owes_no_adjustment(demo):
    assert verify(demo, ADMINISTRATOR).faults == ()
    assert adjustments_due(demo, OFFICER) == []


def test_it_is_handed_over_on_the_real_clock(built):
    assert datetime.now(UTC) <= built.clock() <= datetime.now(UTC)


def test_every_month_up_to_october_is_billed_and_november_is_ready(demo):
    bills = [bill for fields, bill in documents(demo) if fields["kind"] == "bill"]
    assert len(bills) == 11 * 17 + 2  # The twelfth business opens in September 2026.
    assert str(max(bill.period for bill in bills)) == "2026-10"
    assert not any(bill.expired for bill in bills)
    november = draft_bills(demo, OFFICER, Period.parse("2026-11"))
    assert [entry.status for entry in november] == ["draft"] * 12
    concerns = {(entry.code, item.concern) for entry in november for item in entry.attention}
    assert {("1003", "estimated volume"), ("1006", "unassessed")} <= concerns


def test_the_review_and_the_revised_report_each_led_to_a_credit(demo):
    issued = [fields for fields, _ in documents(demo) if fields["kind"] == "adjustment"]
    assert [fields["account"] for fields in issued] == ["1001", "1005"]
    assert all(Decimal(fields["charged"]) < 0 for fields in issued)


def test_all_but_october_is_posted(demo):
    assert len(all_postings(demo, OFFICER)) == 16  # June 2025 to September 2026.
    assert {row.period_end.isoformat() for row in preview_batch(demo, OFFICER).rows} == {
        "2026-10-31"
    }


def test_there_is_casework_at_every_stage(demo):
    findings = records(exports.export_findings(demo, OFFICER))
    assert {finding["state"] for finding in findings} == {"open", "notified", "resolved"}
    assert {finding["status"] for finding in findings} == {"exceeds", "indeterminate"}
    (due,) = all_sampling_due(demo, TECHNICIAN, 60)
    assert (due.site, due.needs[0].missing) == ("NOODLES", "3 of 4 composites")


def test_the_plater_failed_on_its_results_in_the_last_finished_quarter(demo):
    (plater,) = significant_noncompliance(demo, OFFICER, Period.parse("2026-Q3"))
    assert "Nickel at PLATING was well over the limit in 1 of 2" in plater.grounds[0].words


def test_the_unit_slip_is_corrected_and_kept_on_record(demo):
    results = records(exports.export_results(demo, TECHNICIAN, history=True))
    zinc = [
        (r["value"], r["standing"])
        for r in results
        if r["typed_value"] == "412" and r["analyte"] == "zinc"
    ]
    assert zinc == [(Decimal(412), "corrected"), (Decimal("0.412"), "")]


def test_each_role_has_a_user_and_the_customer_has_a_sound_review_in_progress(demo):
    actors = {role: acting_as(demo, ADMINISTRATOR, name) for role, name in DEMO_USERS.items()}
    assert {role: actor.roles for role, actor in actors.items()} == {r: {r} for r in Role}
    review = review_file(demo, actors[Role.CUSTOMER], 2)
    assert review.record.state == "under review"
    assert [check.met for check in review.checks] == [True] * 4
    assert [bill.cents > 0 for bill in review.bills] == [True, True]
    pdf = statement_pdf(demo, actors[Role.CUSTOMER], review.bills[0].number)
    assert not missing(pdf, "Demo City Wastewater (invented)", "These rates are invented")


def test_every_kind_of_document_in_it_prints(demo):
    for fields, _ in documents(demo)[-12:]:
        assert fields["name"] in words(statement_pdf(demo, OFFICER, fields["number"]))
    for finding in records(exports.export_findings(demo, OFFICER)):
        assert finding["section"] in words(notice_pdf(demo, OFFICER, finding["id"]))
    assert "Made-Up Meat Packers" in words(decision_pdf(demo, OFFICER, 1))


def test_the_follow_up_file_brings_one_exceedance(demo):
    report = preview_import(demo, TECHNICIAN, [sample_file("to-import", "follow-up-samples.csv")])
    assert [(f.site, f.analyte) for f in report.findings] == [("TRUCK-WASH", "tss")]
    assert (report.added, report.unknown_sites, report.flags) == (14, {}, ())


def test_the_certificate_is_read_without_its_quality_control(demo):
    report = preview_import(demo, TECHNICIAN, [sample_file("to-import", "certificate.pdf")])
    assert (report.added, report.unknown_sites, report.flags) == (6, {}, ())
    assert report.reading.figures.quality_control == 4


def test_the_field_sheet_asks_about_its_dates_and_then_about_a_site(demo):
    sheet = [sample_file("to-import", "field-sheet.csv")]
    with pytest.raises(InputError, match="day first or month first"):
        preview_import(demo, TECHNICIAN, sheet)
    report = preview_import(demo, TECHNICIAN, sheet, ReadOptions(dates="dmy"))
    assert list(report.unknown_sites) == ["Truck wash bay 2"]


def test_the_first_file_gives_the_surcharge_worked_out_from_the_bylaw():
    # BOD 1,200 is 500 kg × 1.04 + 200 kg × 1.38, and TSS 570 is 70 kg × 0.99.
    results = lab.read(sample_file("brewery.csv")).results
    tariff = load_tariff("aquatera-3246-d1")
    account = Account(volume=Fraction(1000), sewers=[Sewer("BREWERY", results)])
    bill = price(tariff, Period.parse("2025-06"), account)
    assert bill.amounts()["overstrength"] == Decimal("865.30")
    (finding,) = limits.check(results, tariff.limit_set).findings
    assert (finding.sample, finding.analyte) == ("B-4", "bod")


def test_every_table_says_that_it_is_invented():
    tables = [path for path in SAMPLE_DATA.rglob("*") if path.suffix == ".csv"]
    assert tables and all(path.read_bytes().startswith(b"Invented") for path in tables)


def test_an_existing_database_is_left_alone(demo):
    before = verify(demo, ADMINISTRATOR).head
    with pytest.raises(InputError, match="is a database already"):
        build_demo(demo.file)
    assert verify(demo, ADMINISTRATOR).head == before

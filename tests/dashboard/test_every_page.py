import json
from contextlib import closing
from datetime import date, datetime, time
from decimal import Decimal

import pytest
from google.protobuf.json_format import MessageToDict

from dashboard.menu import menu_for
from lab import Kind, Sample, Upload
from lab.common.rule_files import RuleFile
from overstrength.access import STAFF, Actor
from overstrength.demo import build_demo
from overstrength.ledger.bench.readings import TypedCell
from overstrength.ledger.self_monitoring.drafts import Certification, ReportDraft
from overstrength.store.database import open_database
from overstrength.views.workload import today
from overstrength.workflows import (
    accounts,
    added_charges,
    backups,
    bills,
    exceedances,
    results,
    review_requests,
    reviews,
    rules,
    settings,
    volumes,
)
from overstrength.workflows.actions import ActionEntry, record_action
from overstrength.workflows.bench import enter_readings, start_sheet
from overstrength.workflows.checkups import CheckupDetails, record_maintenance
from overstrength.workflows.collecting import FieldRecord, collect_sample
from overstrength.workflows.custody import Transfer, hand_over
from overstrength.workflows.frequencies import set_frequency
from overstrength.workflows.noncompliance import make_finding
from overstrength.workflows.notices import answer_notice
from overstrength.workflows.permit_records import PermitDetails, issue_permit
from overstrength.workflows.plan import SampleWanted, plan_samples
from overstrength.workflows.self_monitoring import submit_report
from tests.dashboard.pages import (
    downloaded_tables,
    every_page,
    markup,
    prepared,
    problems,
    render,
    text,
)
from tests.enforcement import serve
from tests.utility import (
    ADMINISTRATOR,
    BREWER,
    DAIRYMAN,
    JUNE,
    OFFICER,
    TECHNICIAN,
    add_results,
    result_id,
)

EVERYONE = pytest.mark.parametrize(
    "actor", [TECHNICIAN, OFFICER, ADMINISTRATOR, DAIRYMAN], ids=lambda actor: actor.name
)


@pytest.fixture(scope="module")
def demo_file(tmp_path_factory):
    with closing(build_demo(tmp_path_factory.mktemp("demo") / "demo.db")) as db:
        return db.file


@EVERYONE
def test_every_page_of_the_demo_opens(demo_file, new_location, actor):
    backups.restore(location := new_location(), ADMINISTRATOR, demo_file)
    with closing(open_database(location)) as db:
        for address, app in every_page(db, actor):
            assert "<h1>" in markup(app), address
            assert problems(app) == [], address
            tables = downloaded_tables(app, actor)
            assert all(tables), address
            assert not (tables and actor.is_customer), address


@pytest.mark.parametrize("actor", [TECHNICIAN, OFFICER, ADMINISTRATOR], ids=lambda a: a.name)
def test_every_page_of_an_empty_database_opens(empty, actor):
    for address, app in every_page(empty, actor):
        assert "<h1>" in markup(app), address
        assert problems(app) == [], address


def test_a_customer_with_no_bill_is_told_what_to_expect(db):
    said = {address: text(app) for address, app in every_page(db, BREWER)}
    assert "You have no statements yet" in said["/statements"]
    assert "Once you have a statement" in said["/what-if"]
    assert "There is no bill to review yet" in said["/requests?tab=Ask+for+a+review"]


def test_someone_with_every_staff_role_has_each_page_once(db):
    chief = Actor("chief", frozenset(STAFF))

    def paths(*actors):
        return [e.path for actor in actors for group in menu_for(actor).values() for e in group]

    assert sorted(paths(chief)) == sorted(set(paths(TECHNICIAN, OFFICER, ADMINISTRATOR)))
    assert "Overview" in text(render(db, chief, "/"))


@pytest.mark.parametrize(
    "address",
    [
        "/statement?number=B-000001",
        "/statements?account=001",
        "/what-if?number=B-000001",
        "/requests?request=1",
        "/requests?tab=Ask+for+a+review&account=001&number=B-000001",
        "/accounts?account=001",
        "/billing?account=001",
        "/reviews?request=1",
    ],
)
def test_no_address_shows_a_customer_another_account(billed, address):
    review_requests.request_review(billed, BREWER, ["B-000001"], "Our own grounds")
    everything = str([element.proto for element in render(billed, DAIRYMAN, address).main][1:])
    for private in ("Brewery", "MH-1", "343.20", "Our own grounds"):
        assert private not in everything


@pytest.mark.parametrize(
    "address",
    [
        "/results?result=x",
        "/results?result=99999999999999999999",
        "/exceedances?exceedance=77",
        "/accounts?account=%00none",
        "/billing?period=soon",
        "/statement",
    ],
)
def test_a_mistaken_address_is_explained(db, address):
    assert len(problems(render(db, OFFICER, address))) == 1


def test_an_open_page_ends_with_its_sign_in_and_leaves_nothing_behind(billed):
    signed_in = [OFFICER]
    app = prepared(billed, lambda: signed_in[0], "/accounts").run()
    app.text_input(key="accounts search").set_value("Brewery").run()
    assert "Invented Brewery" in text(app)
    signed_in[0] = None
    assert text(app.run()) == "You are signed out Sign in again"
    assert "accounts search" not in app.session_state


MARKED = "<u>ZZ</u> **ZZ** $ZZ$"
_PLAIN_FIELDS = {"id", "formId", "options", "default", "value", "rawValue", "rawValues"}


def mark_the_lab(db):
    day = today(db)
    wanted = [SampleWanted(MARKED, day, ["tss"], kind) for kind in ("grab", "composite")]
    taken, _ = plan_samples(db, TECHNICIAN, wanted, MARKED)
    at = datetime.combine(day, time(0, 30))
    photo = Upload(MARKED, b"x")
    collect_sample(db, TECHNICIAN, taken, FieldRecord(at, notes=MARKED, files=[photo]))
    transfer = Transfer(at, MARKED, MARKED, seal_intact=False, lab=MARKED)
    hand_over(db, TECHNICIAN, [taken], transfer)
    set_frequency(db, TECHNICIAN, MARKED, ["bod"], "monthly", reason=MARKED)
    sheet = start_sheet(db, TECHNICIAN, "tss", [Sample(MARKED, MARKED, day, Kind.GRAB)])
    enter_readings(db, TECHNICIAN, sheet, [TypedCell(0, "analyst", MARKED)])


def mark_the_programme(db):
    day, files = today(db), [Upload(MARKED, b"x")]
    notice = serve(db, 5, signatory=MARKED, wording=MARKED)
    answer_notice(db, BREWER, notice.id, MARKED, files)
    record_action(db, OFFICER, ActionEntry("001", "warning", MARKED, MARKED, uploads=files))
    issue_permit(db, OFFICER, "001", PermitDetails(MARKED, day, day, MARKED), files)
    record_maintenance(db, BREWER, "001", CheckupDetails(day, MARKED, MARKED, MARKED, files))
    make_finding(db, OFFICER, "001", day, MARKED)
    draft = ReportDraft("001", JUNE, no_discharge=True, note=MARKED, other_files=files)
    submit_report(db, BREWER, draft, Certification(MARKED, MARKED, MARKED))


@pytest.mark.parametrize(
    "actor", [TECHNICIAN, OFFICER, ADMINISTRATOR, BREWER], ids=lambda a: a.name
)
def test_what_people_type_is_never_markup(db, actor):
    tariff = f'name = "own"\nextends = "aquatera-3246-d1"\ntitle = "{MARKED}"'
    rules.add_rules(db, ADMINISTRATOR, RuleFile("own.toml", tariff))
    settings.change_settings(db, ADMINISTRATOR, utility=MARKED, contact=MARKED)
    details = ("001", MARKED, "own", ["MH-1", MARKED], {"meter": "50mm"}, MARKED, date(2025, 1, 1))
    accounts.save_account(db, OFFICER, accounts.AccountDetails(*details))
    accounts.describe_site(db, OFFICER, MARKED, MARKED)
    volumes.record_volume(db, OFFICER, volumes.VolumeEntry("001", "2025-05", "1 m3"))
    add_results(db, f"MH-1,{MARKED},2025-06-02,composite,BOD,9000,mg/L\n", name=MARKED)
    results.correct_result(db, TECHNICIAN, result_id(db, MARKED), "9100", "mg/L", MARKED)
    exceedances.note_exceedance(db, OFFICER, 5, MARKED)
    added_charges.add_fee(db, OFFICER, "001", JUNE.start, MARKED, Decimal(5), MARKED)
    bills.issue_bills(db, OFFICER, JUNE)
    evidence = review_requests.Evidence(other=[Upload(MARKED, b"x")])
    review_requests.request_review(db, BREWER, ["B-000001"], MARKED, evidence=evidence)
    reviews.start_review(db, OFFICER, 1)
    mark_the_lab(db)
    mark_the_programme(db)

    shown = 0
    for address, app in every_page(db, actor):
        for element in (*app.main, *app.sidebar):
            if element.type == "html":
                assert "<u>" not in element.value, address
                shown += "&lt;u&gt;ZZ" in element.value
            elif element.type == "plotly_chart":
                assert "<u>" not in str(json.loads(element.proto.spec)), address
            elif element.proto is not None and element.type != "form":
                fields = MessageToDict(element.proto)
                assert "ZZ" not in str([fields[k] for k in fields.keys() - _PLAIN_FIELDS]), address
    assert shown > 5

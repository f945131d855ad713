"""The dashboard as people meet it, in Chromium."""

import os
import re
from contextlib import closing
from pathlib import Path

import pytest
from playwright.sync_api import expect

from overstrength.access import Role
from overstrength.store.database import open_database
from overstrength.workflows import accounts, users, volumes
from overstrength.workflows.bills import issue_bills
from tests.dashboard.browsing import (
    arrive,
    choose,
    follow,
    menu,
    press,
    running,
    sees,
    settle,
    sign_in,
    upload,
)
from tests.utility import (
    ACCOUNTS,
    ADMINISTRATOR,
    HEADER,
    JUNE,
    OFFICER,
    RESULTS,
    VOLUMES,
    add_results,
    file,
)

PASSWORD = "correct horse"
PHONE = 390


@pytest.fixture
def utility(browser, tmp_path):
    """Accounts, volumes and users but no results, and a way to sign in to their server."""
    with closing(open_database(tmp_path / "utility.db", create=True)) as db:
        accounts.import_accounts(db, ADMINISTRATOR, file(ACCOUNTS))
        volumes.import_volumes(db, ADMINISTRATOR, file(VOLUMES))
        for role in (Role.TECHNICIAN, Role.OFFICER, Role.ADMINISTRATOR):
            users.add_user(db, ADMINISTRATOR, role, PASSWORD, [role])
        users.add_user(db, ADMINISTRATOR, "dairy", PASSWORD, [Role.CUSTOMER], ["002"])
        with running("serve", "--db", "utility.db", folder=tmp_path) as server:
            yield db, server.address


def signed_in(page, address, name):
    sign_in(page, address, name, PASSWORD)
    settle(page)
    return page


def fits_the_screen(page):
    return page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")


def test_from_a_labs_file_to_a_customers_credit(utility, new_page):
    _, address = utility
    technician = signed_in(new_page(), address, "technician")
    menu(technician, "Import lab files")
    upload(technician, "may.csv", RESULTS)
    sees(technician, "BOD 2500 mg/L is above the limit of 2000 mg/L")
    press(technician, "Import")
    sees(technician, "Saved 8 results. 4 findings")
    technician.close()

    officer = signed_in(new_page(), address, "officer")
    follow(officer, "BOD")
    arrive(officer, "BOD at MH-2")
    with officer.expect_download() as notice:
        follow(officer, "Draft notice (PDF)")
    assert notice.value.path().read_bytes().startswith(b"%PDF")
    press(officer, "Mark notified")
    sees(officer, "The exceedance is now notified.")
    menu(officer, "Billing")
    press(officer, "Draft the bills")
    sees(officer, "$666.60")
    officer.get_by_text("I have looked this over").click()
    press(officer, "Issue 2 bills")
    sees(officer, "Issued 2 bills.")

    customer = signed_in(new_page(PHONE), address, "dairy")
    sees(customer, "$323.40")
    follow(customer, "See the full statement")
    arrive(customer, "Statement for June 2025")
    assert fits_the_screen(customer)
    follow(customer, "Ask for a review")
    arrive(customer, "Requests")
    customer.get_by_label("Why should the bill be reviewed?").fill("Our own sample was weaker.")
    upload(customer, "ours.csv", HEADER + "MH-2,C1,2025-06-10,composite,BOD,500,mg/L\n")
    press(customer, "Send the request")
    arrive(customer, "Review 1")
    assert fits_the_screen(customer)

    menu(officer, "Reviews")
    follow(officer, "Review 1")
    arrive(officer, "Review 1")
    press(officer, "Start the review")
    sees(officer, "Under review")
    follow(officer, "Samples")
    sees(officer, "Admit or exclude samples")
    choose(officer, "Samples", "Customer C1")
    officer.keyboard.press("Escape")
    officer.get_by_label("Reason", exact=True).fill("A sound composite")
    press(officer, "Admit")
    sees(officer, "Admitted 1 sample.")
    follow(officer, "Decide")
    officer.get_by_label("Your reasons or your question").fill("Your sample is admitted.")
    officer.get_by_text("This is my decision").click()
    press(officer, "Recalculate and issue")
    sees(officer, "Recalculated. Your sample is admitted.")

    # The mean falls from 2,500 to 2,100: 40 kg less at 2.08, and the franchise fee on it.
    customer.get_by_test_id("stExpandSidebarButton").click()
    menu(customer, "Statements", "Your statements")
    expect(customer.get_by_test_id("stSidebar")).to_have_attribute("data-collapsed", "true")
    sees(customer, "$91.52 credit")


def test_a_sign_in_survives_a_refresh_and_ends_in_every_tab(utility, new_page):
    _, address = utility
    page = signed_in(new_page(), address, "officer")
    menu(page, "Accounts")
    follow(page, "Invented Dairy")
    arrive(page, "Invented Dairy")
    page.reload()
    arrive(page, "Invented Dairy")
    assert "overstrength" not in page.evaluate("document.cookie")

    other_tab = page.context.new_page()
    other_tab.goto(address)
    arrive(other_tab, "Overview")
    press(other_tab, "Sign out")
    expect(other_tab.get_by_role("button", name="Sign in")).to_be_visible()
    arrive(page, "You are signed out")
    expect(page.locator("body")).not_to_contain_text("Invented Dairy")
    page.reload()
    expect(page.get_by_role("button", name="Sign in")).to_be_visible()


def test_a_customer_cannot_reach_another_account(utility, new_page):
    db, address = utility
    add_results(db, RESULTS.removeprefix(HEADER))
    issue_bills(db, OFFICER, JUNE)
    page = signed_in(new_page(), address, "dairy")
    for path, shown in (
        ("statement?number=B-000001", 'There is no bill "B-000001"'),
        ("accounts?account=001", "Your statements"),
        ("download/statement?number=B-000001", 'There is no bill "B-000001"'),
    ):
        page.goto(f"{address}/{path}")
        expect(page.locator("body")).to_contain_text(shown)
        expect(page.locator("body")).not_to_contain_text(re.compile(r"Brewery|343\.20"))


def test_a_fault_shows_an_apology_and_no_traceback(utility, new_page):
    db, address = utility
    issue_bills(db, OFFICER, JUNE)
    page = signed_in(new_page(), address, "officer")
    with db.transaction(write=True) as connection:
        connection.exec_driver_sql("UPDATE frozenbill SET workings = x'00'")
    page.goto(f"{address}/statement?number=B-000001")
    sees(page, "Something went wrong")
    expect(page.locator("body")).not_to_contain_text(re.compile(r"Traceback|zlib|\.py"))


def test_a_half_typed_sample_outlives_a_visit_to_another_page(utility, new_page):
    page = signed_in(new_page(), utility[1], "technician")
    menu(page, "Log a sample")
    choose(page, "Site", "MH-1")
    sees(page, "Type a number")
    page.get_by_label("BOD", exact=True).fill("2100")
    page.keyboard.press("Tab")
    sees(page, "is above the limit of 2000 mg/L")
    menu(page, "Imports and approvals")
    page.go_back()
    arrive(page, "Log a sample")
    expect(page.get_by_label("BOD", exact=True)).to_have_value("2100")
    page.get_by_label("Sample number").fill("T-1")
    press(page, "Save sample")
    sees(page, "Saved 1 result.")


def test_the_demo_opens_as_each_role_and_touches_nothing_else(new_page, tmp_path):
    page, asked = new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    with running("demo", "--no-browser", folder=tmp_path) as server:
        page.goto(server.address)
        for role, heading in (
            ("Lab technician", "Today in the lab"),
            ("Compliance officer", "Overview"),
            ("Customer", "Your statements"),
            ("Administrator", "Set-up"),
        ):
            page.get_by_role("button", name=role).click()
            arrive(page, heading)
            press(page, "Sign out")
        assert page.request.get(server.address, headers={"Host": "other.example"}).status == 400
    assert [url for url in asked if not url.startswith((server.address, "data:", "blob:"))] == []
    assert not Path(os.environ["OVERSTRENGTH_DB"]).exists()

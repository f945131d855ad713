"""What only a browser shows: axe's findings, the menu's links, and typing across a refresh."""

from contextlib import closing

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from overstrength.access import Role
from overstrength.demo.cast import sample_file
from overstrength.store.database import open_database
from overstrength.workflows import bills, review_requests, settings, users
from tests.dashboard.browsing import arrive, menu, running, settle, sign_in
from tests.utility import ADMINISTRATOR, BREWER, JUNE, OFFICER, add_results, set_up

PASSWORD = "correct horse"

STREAMLITS_OWN = {
    "list": "It puts a <div> for each group straight inside its menu's <ul>.",
    "listitem": "So each <li> of that menu has the <div> for its parent.",
}
"""Rules that only Streamlit can meet, and why. They are excused inside its menu alone."""

PAGES = {
    Role.TECHNICIAN: ["today", "log-sample"],
    Role.OFFICER: [
        "overview",
        "accounts?account=001&tab=Trends+and+loads",
        "reviews?request=1&tab=Samples",
    ],
    Role.ADMINISTRATOR: ["settings"],
    Role.CUSTOMER: ["statement?number=B-000001", "requests?tab=Ask+for+a+review"],
}
"""Between them, these have tiles, tabs, forms, charts and both kinds of table."""


@pytest.fixture(scope="module")
def address(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("looks")
    with closing(open_database(folder / "utility.db", create=True)) as db:
        set_up(db)
        settings.change_logo(db, ADMINISTRATOR, sample_file("invented-logo.png"))
        add_results(db, "MH-1,G1,2025-06-28,grab,BOD,2100,mg/L\n")
        bills.issue_bills(db, OFFICER, JUNE)
        review_requests.request_review(db, BREWER, ["B-000001"], "Too high")
        for role in Role:
            own = ["001"] if role is Role.CUSTOMER else []
            users.add_user(db, ADMINISTRATOR, role, PASSWORD, [role], own)
    with running("serve", "--db", "utility.db", folder=folder) as server:
        yield server.address


def opened(page, address, role):
    sign_in(page, address, role, PASSWORD)
    settle(page)
    return page


def serious_faults(page):
    found = []
    for width in (1360, 390):
        page.set_viewport_size({"width": width, "height": 900})
        for rule in Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]:
            if rule["impact"] in ("serious", "critical"):
                nodes = (node for node in rule["nodes"] if not is_excused(page, rule, node))
                found += ((width, rule["id"], node["html"]) for node in nodes)
    return found


def is_excused(page, rule, node):
    in_the_menu = "css => !!document.querySelector(css).closest('[data-testid=stSidebarNav]')"
    return rule["id"] in STREAMLITS_OWN and page.evaluate(in_the_menu, node["target"][0])


def test_axe_finds_nothing_serious_that_is_ours_to_mend(address, new_page):
    page = new_page()
    for role, paths in PAGES.items():
        page.context.clear_cookies()
        opened(page, address, role)
        for path in paths:
            page.goto(f"{address}/{path}")
            settle(page)
            assert serious_faults(page) == [], path
    page.goto(f"{address}/sign-in")
    expect(page.locator(".letterhead img")).to_be_visible()
    assert serious_faults(page) == []


def test_a_menu_link_leads_back_from_its_own_detail_page(address, new_page):
    page = opened(new_page(), address, Role.OFFICER)
    page.goto(f"{address}/accounts?account=001")
    arrive(page, "Invented Brewery")
    menu(page, "Accounts")
    page.go_back()
    arrive(page, "Invented Brewery")


def test_text_survives_a_refresh_while_the_cursor_is_still_in_it(address, new_page):
    page = opened(new_page(), address, Role.CUSTOMER)
    page.goto(f"{address}/requests?tab=Ask+for+sampling")
    settle(page)
    box = page.get_by_label("What has changed")
    box.fill("A new screen")
    expect(page.get_by_test_id("stMain")).to_contain_text("will still be here")
    page.reload()
    expect(box).to_have_value("A new screen")

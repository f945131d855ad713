"""A tab that is open when the database stops."""

from contextlib import closing

from playwright.sync_api import expect

from overstrength.store.database import open_database
from overstrength.workflows import users
from tests.dashboard.browsing import arrive, menu, running, settle, sign_in
from tests.machine import postgresql_server


def test_an_open_page_says_to_try_again_and_shows_nothing_of_the_database(new_page, tmp_path):
    with postgresql_server() as postgres:
        url = postgres.url("postgres")
        with closing(open_database(url, create=True)) as db:
            users.add_first_administrator(db, "chief", "correct horse")
        with running("serve", "--db", url, folder=tmp_path) as server:
            sign_in(page := new_page(), server.address, "chief", "correct horse")
            settle(page)
            menu(page, "Audit trail")
            postgres.stop()
            page.get_by_test_id("stSidebarNav").get_by_role("link", name="Backup").click()
            expect(page.get_by_test_id("stMain")).to_contain_text("try again in a few minutes")
            expect(page.locator("body")).not_to_contain_text("postgres")
            postgres.start()
            page.reload()
            arrive(page, "Audit trail")

"""Ten people in real browsers, reading and saving while the city's results are imported."""

import shutil
import subprocess
from contextlib import closing
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from benchmarks.measure import OURS
from overstrength.access import Role, operator
from overstrength.store.database import open_database
from overstrength.views import exports
from overstrength.views.audit import verify
from overstrength.workflows import users
from tests.dashboard.browsing import PATIENCE, QUIET, press, running, settle, sign_in

PEOPLE = 10
_PASSWORD = "only for the benchmark"


def work_during_an_import(folder: Path, location: str, label: str) -> None:
    """Each person adds fees to an account, over and over, until the import has ended."""
    if not (chromium := shutil.which("chromium")):
        print(f"| {PEOPLE} people during an import, {label} | needs chromium | | | |")
        return
    with closing(open_database(location)) as db, sync_playwright() as playwright:
        users.add_first_administrator(db, "administrator", _PASSWORD)
        for n in range(PEOPLE):
            users.add_user(db, operator(), f"officer{n}", _PASSWORD, [Role.OFFICER])
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        expect.set_options(timeout=PATIENCE)
        with running("serve", "--db", location, folder=folder) as server:
            pages = [_at_an_account(browser.new_page(), server.address, n) for n in range(PEOPLE)]
            command = (*OURS, "import", "results", "results.csv", "--db", location)
            quiet = subprocess.DEVNULL
            with subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet) as importing:
                saved = errors = 0
                while importing.poll() is None:
                    errors += _everyone_saves(pages, f"Fee {saved}")
                    saved += PEOPLE
        lost = saved - len(exports.export_charges(db, operator()).rows)
        errors += importing.returncode + len(verify(db, operator()).faults)
    outcome = f"{saved} saves, {errors} errors, {lost} lost"
    print(f"| {PEOPLE} people during an import, {label} | {outcome} | | | none |", flush=True)


def _at_an_account(page: Page, address: str, n: int) -> Page:
    page.set_default_timeout(PATIENCE)
    sign_in(page, address, f"officer{n}", _PASSWORD)
    settle(page)
    page.goto(f"{address}/accounts?account=A{n + 1:05}&tab=Added charges")
    settle(page)
    return page


def _everyone_saves(pages: list[Page], wording: str) -> int:
    """All fill the form in, all press its button, and then each waits for their answer."""
    for page in pages:
        if not page.get_by_label("Wording on the bill").is_visible():
            page.get_by_text("Add another fee").click()
        page.get_by_label("Wording on the bill").fill(wording)
        page.get_by_label("Fee", exact=True).fill("1")
    for page in pages:
        press(page, "Add the fee")
    for page in pages:
        listed = page.get_by_role("cell", name=wording, exact=True)
        expect(listed.or_(page.locator(".bad[role=alert]")).first).to_be_visible()
        settle(page)
    return sum(page.locator(".bad[role=alert]").count() for page in pages)

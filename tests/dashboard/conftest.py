import shutil

import pytest

from overstrength.store.database import open_database
from overstrength.workflows import billing, safekeeping
from tests.utility import ADMINISTRATOR, JUNE, OFFICER, on, set_up


@pytest.fixture
def empty(tmp_path):
    """A new database on 2025-07-10. Whatever a test does through the pages must verify."""
    db = on(open_database(tmp_path / "utility.db", create=True), "2025-07-10")
    yield db
    faults = safekeeping.verify(db, ADMINISTRATOR).faults
    db.close()
    assert faults == ()


@pytest.fixture
def db(empty):
    set_up(empty)
    return empty


@pytest.fixture
def billed(db):
    """With June issued: B-000001 to the brewery, and B-000002 to the dairy."""
    billing.issue_bills(db, OFFICER, JUNE)
    return db


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright

    from tests.dashboard.browsing import PATIENCE, QUIET

    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if not found:
        pytest.skip("there is no chromium on PATH; install it to run the browser tests")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=QUIET)


@pytest.fixture
def new_page(browser):
    """Makes pages, each in a browser profile of its own."""
    from tests.dashboard.browsing import PATIENCE

    contexts = []

    def opened(width=1360):
        contexts.append(browser.new_context(viewport={"width": width, "height": 900}))
        contexts[-1].set_default_timeout(PATIENCE)
        return contexts[-1].new_page()

    yield opened
    for context in contexts:
        context.close()

import shutil

import pytest

from tests.workflows.conftest import billed, db, empty, town  # noqa: F401


@pytest.fixture
def location(tmp_path):
    """Pages hold no SQL, so one kind of database is enough for most of their tests."""
    return tmp_path / "utility.db"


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

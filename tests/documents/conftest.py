import pytest

from overstrength.store.database import open_database
from overstrength.workflows import bills, settings
from tests.utility import ADMINISTRATOR, JUNE, OFFICER, on, set_up


@pytest.fixture
def db(tmp_path):
    """The small invented utility, on 2025-07-10."""
    db = on(open_database(tmp_path / "documents.db", create=True), "2025-07-10")
    settings.change_settings(db, ADMINISTRATOR, utility="Invented Water", contact="1 Example Road")
    set_up(db)
    yield db
    db.close()


@pytest.fixture
def billed(db):
    """With June issued: B-000001 to the brewery, and B-000002 to the dairy."""
    bills.issue_bills(db, OFFICER, JUNE)
    return db

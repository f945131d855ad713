import pytest

from overstrength.store.database import open_database
from overstrength.views.audit import verify
from overstrength.workflows import bills
from tests.town import Town
from tests.utility import ADMINISTRATOR, JUNE, OFFICER, on, set_up


@pytest.fixture
def location(new_location):
    return new_location()


@pytest.fixture
def empty(location, request):
    """A new database on 2025-07-10. Whatever a test does through workflows must verify."""
    db = on(open_database(location, create=True), "2025-07-10")
    yield db
    tampers = request.node.get_closest_marker("tampers")
    faults = () if tampers else verify(db, ADMINISTRATOR).faults
    db.close()
    assert faults == ()


@pytest.fixture
def db(empty):
    set_up(empty)
    return empty


@pytest.fixture
def billed(db):
    """With June issued: B-000001 to the brewery, and B-000002 to the dairy."""
    bills.issue_bills(db, OFFICER, JUNE)
    return db


@pytest.fixture
def town(empty):
    """Account A has always been at MH-1, where January's sample had BOD of 800."""
    town = Town(empty)
    town.terms("A", "MH-1")
    town.sample("MH-1", "01-15", 800)
    return town

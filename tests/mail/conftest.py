import pytest
from argon2 import PasswordHasher, profiles

from overstrength.workflows import users
from tests.mailroom import mailroom
from tests.workflows.conftest import db, empty, location  # noqa: F401


@pytest.fixture(autouse=True)
def _quick_hashes(monkeypatch):
    monkeypatch.setattr(users, "HASHER", PasswordHasher.from_parameters(profiles.CHEAPEST))


@pytest.fixture
def mail(db):  # noqa: F811
    """Mail is on, and the brewery and the dairy each have a user with an address."""
    with mailroom(db) as room:
        room.customer("brewer", "001")
        room.customer("dairy", "002")
        yield room

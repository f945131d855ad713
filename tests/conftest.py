import os
import uuid

import pytest
from hypothesis import settings
from sqlalchemy import text

from overstrength.store.database import connect

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

POSTGRES = os.environ.get("OVERSTRENGTH_TEST_POSTGRES")


@pytest.fixture(autouse=True)
def _nobodys_own_database(monkeypatch, tmp_path):
    """No test can reach the database, or act as the user, that this shell is set up for."""
    monkeypatch.setenv("OVERSTRENGTH_DB", str(tmp_path / "default.db"))
    monkeypatch.delenv("OVERSTRENGTH_USER", raising=False)


@pytest.fixture(params=["sqlite", "postgresql"])
def new_location(request, tmp_path):
    """Makes places for new databases: files, or schemas on the PostgreSQL server."""
    if request.param == "sqlite":
        yield lambda: str(tmp_path / f"{uuid.uuid4().hex}.db")
        return
    if not POSTGRES:
        pytest.skip("set OVERSTRENGTH_TEST_POSTGRES to a URL to run this on PostgreSQL too")
    server, schemas = connect(POSTGRES), []

    def execute(statement):
        with server.engine.begin() as connection:
            connection.execute(text(statement))

    def new_schema():
        schemas.append(f"test_{uuid.uuid4().hex}")
        execute(f"CREATE SCHEMA {schemas[-1]}")
        return f"{POSTGRES}{'&' if '?' in POSTGRES else '?'}options=-csearch_path={schemas[-1]}"

    yield new_schema
    for schema in schemas:
        execute(f"DROP SCHEMA {schema} CASCADE")
    server.close()

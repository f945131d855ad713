import os

import pytest
from hypothesis import settings

from benchmarks.measure import databases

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
    if request.param == "postgresql" and not POSTGRES:
        pytest.skip("set OVERSTRENGTH_TEST_POSTGRES to a URL to run this on PostgreSQL too")
    with databases(tmp_path, POSTGRES if request.param == "postgresql" else "") as new_database:
        yield new_database


@pytest.fixture
def quick_pdfs(monkeypatch):
    """PDFs are opened in this process, which spares each test the start of another."""
    from lab.reading.files import pdf_worker, pdfs

    monkeypatch.setattr(pdfs, "_ask_worker", pdf_worker.answer)

"""Searching ignores letter case, in any alphabet and on either database."""

import pytest

from overstrength.access import Role
from overstrength.views.audit import find_audit_entries
from overstrength.views.sampling import find_sampling_due
from overstrength.workflows import accounts
from tests.utility import ADMINISTRATOR, OFFICER, file
from tests.workflows.conftest import empty, location  # noqa: F401

NAMES = ("Café Émile", "CAFÉ (50%)", "Cafe 50", "ŁÓDŹ", "Завод", "ΟΔΟΣ", "STRASSE", "é.\\_")
FOUND = {
    "café": {"Café Émile", "CAFÉ (50%)"},
    "É éMILE": {"Café Émile"},
    "é (50%)": {"CAFÉ (50%)"},
    "łódź": {"ŁÓDŹ"},
    "ЗАВОД": {"Завод"},
    "οδος": {"ΟΔΟΣ"},
    "straße": {"STRASSE"},
    "É.": {"é.\\_"},
    "É.\\_": {"é.\\_"},
    "CAFE": {"Cafe 50"},
}


@pytest.fixture
def db(empty):  # noqa: F811
    return empty


def test_a_search_matches_any_case_and_takes_signs_literally(db):
    with db.work(ADMINISTRATOR, Role.ADMINISTRATOR) as work:
        for name in NAMES:
            work.audit("noted", name)
    for search, names in FOUND.items():
        assert {line.subject for line in find_audit_entries(db, OFFICER, search).rows} == names


def test_sampling_due_searches_in_the_same_way(db):
    rows = "account,name,tariff,site\n1,A,aquatera-3246-d1,ÉGOUT-1\n2,B,aquatera-3246-d1,MH-2\n"
    accounts.import_accounts(db, ADMINISTRATOR, file(rows))
    found = find_sampling_due(db, OFFICER, search="égout")
    sites, count = found.rows, found.total
    assert ([site.site for site in sites], count) == (["ÉGOUT-1"], 1)

"""Results of an analyte that a site's rules define are not called unknown, and others are."""

import pytest

from lab.common.rule_files import RuleFile
from overstrength.views import exports
from overstrength.views.loose_ends import all_loose_ends
from overstrength.views.results import find_results
from overstrength.workflows import accounts, rules
from tests.utility import ADMINISTRATOR, OFFICER, TECHNICIAN, add_results, file, records

LIMITS = """
name = "riverside"
title = "Invented limits"
[analytes.radium]
name = "Radium-226"
names = ["Ra-226"]
unit = "Bq/L"
[[version]]
from = 2025-01-01
limits.radium = { max = "0.5 Bq/L", section = "s.4" }
"""
TARIFF = """
name = "riverside"
extends = "aquatera-3246-d1"
limits = "riverside"
"""


def add_riverside(db):
    for text in (LIMITS, TARIFF):
        rules.add_rules(db, ADMINISTRATOR, RuleFile("riverside.toml", text))
    rows = "account,name,tariff,site,meter\n9,Invented Mine,riverside,MH-9,50mm"
    accounts.import_accounts(db, ADMINISTRATOR, file(rows))


@pytest.fixture
def mine(db):
    add_riverside(db)
    return db


def unused(db):
    return [each.message for each in all_loose_ends(db, OFFICER) if each.kind == "unused_results"]


def test_it_is_checked_and_nothing_says_otherwise(mine):
    report = add_results(mine, "MH-9,A,2025-06-02,grab,Ra-226,0.7,Bq/L")
    assert (report.reading.unknown, report.tally.counting, unused(mine)) == ((), 1, [])
    finding = records(exports.export_findings(mine, OFFICER))[-1]
    assert finding["analyte"] == "Radium-226"
    (line,) = find_results(mine, TECHNICIAN, analyte="Radium-226").rows
    assert line.reach.checked


def test_at_a_site_under_other_rules_it_is_unknown(mine):
    report = add_results(mine, "MH-1,A,2025-06-02,grab,Ra-226,0.7,Bq/L")
    assert [each.name for each in report.reading.unknown] == ["Ra-226"]
    assert "The catalogue has no such analyte" in unused(mine)[0]


def test_in_another_unit_it_is_a_loose_end(mine):
    report = add_results(mine, "MH-9,A,2025-06-02,grab,Ra-226,19,pCi/L")
    assert "expected Bq/L" in report.tally.unbilled[0].why
    assert "does not convert" in unused(mine)[0]

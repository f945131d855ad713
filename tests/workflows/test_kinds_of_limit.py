"""Sums, loads and averages as stored exceedances, under an invented US town's limits."""

from datetime import date

import pytest

from lab import InputError
from lab.common.rule_files import RuleFile
from overstrength.documents import notice_pdf
from overstrength.views import exceedances, exports
from overstrength.views.loose_ends import all_loose_ends
from overstrength.views.noncompliance import significant_noncompliance
from overstrength.views.permits import permit_subjects
from overstrength.views.trends import account_trends
from overstrength.workflows import accounts, imports, permits, results, rules
from overstrength.workflows.exceedances import levy_penalty
from tests.command import run
from tests.documents.pdf import words
from tests.utility import ADMINISTRATOR, OFFICER, TECHNICIAN, file, history, on, records

LIMITS = """
name = "town"
title = "Invented limits"
constant = "8.34 lb/million US gal"
noncompliance.section = "s.9"
penalties.exceedance = { title = "Exceedance", section = "s.8", steps = [{ amount = 100 }] }
analytes.radium = { name = "Radium-226", names = ["Ra-226"], unit = "Bq/L" }
[[version]]
from = 2025-01-01
[version.limits]
radium = { max = "1 Bq/L", section = "s.7" }
bod = { daily_load = "500 lb/d", section = "s.1" }
flow = { max = "200,000 US gal/d", section = "s.1" }
lead = { monthly_average = "1 mg/L", section = "s.2" }
temperature = { max = "< 150 °F", section = "s.3" }
pcbs = { prohibited = true, section = "s.4" }
metals = { name = "Total metals", members = ["copper", "zinc"], max = "2 mg/L", section = "s.5" }
"""
TARIFF = """
name = "town"
title = "Invented rates"
currency = "USD"
limits = "town"
units = { volume = "US gal", mass = "lb", temperature = "°F" }
[[version]]
from = 2025-01-01
charges.fixed = { kind = "fixed", title = "Service", section = "s.6", rate = "10 $/month" }
"""


@pytest.fixture
def town(empty):
    return set_up_town(empty)


def set_up_town(db):
    db = on(db, "2025-06-20")
    for text in (LIMITS, TARIFF):
        rules.add_rules(db, ADMINISTRATOR, RuleFile("town.toml", text))
    accounts.import_accounts(db, ADMINISTRATOR, file("account,name,tariff,site\n1,Plater,town,A"))
    return db


def add(db, *rows, flow="100000"):
    lines = [f"A,S1,2025-06-10,composite,{row},{flow}" for row in rows]
    header = "site,sample,date,kind,analyte,value,unit,Flow (US gal/d)"
    return imports.import_results(db, TECHNICIAN, [file("\n".join([header, *lines]))])


def queue(db):
    return [str(line.finding) for line in exceedances.find_exceedances(db, OFFICER).rows]


def test_a_sum_follows_its_members_corrections(town):
    report = add(town, "Copper,1,mg/L", "Zinc,1.5,mg/L")
    assert report.tally.counting == 2
    assert queue(town) == ["Total metals 2.5 mg/L is above the limit of 2 mg/L (s.5)"]
    (zinc,) = (row["id"] for row in history(town) if row["analyte"] == "zinc")
    zinc = results.correct_result(town, TECHNICIAN, zinc, "1.2", "mg/L", "Mistyped")
    assert queue(town) == ["Total metals 2.2 mg/L is above the limit of 2 mg/L (s.5)"]
    results.void_result(town, TECHNICIAN, zinc, "Contaminated")
    assert queue(town) == []


def test_a_permit_for_the_limit_sets_own_sum(town):
    add(town, "Copper,1,mg/L", "Zinc,1.5,mg/L")
    assert permit_subjects(town, OFFICER, "1")["metals"] == "Total metals"
    days = date(2025, 6, 1), date(2025, 6, 30)
    permits.grant_permit(town, OFFICER, "A", "metals", {"composite_max": "<2.5 mg/L"}, *days, "P-1")
    assert queue(town) == [
        "Total metals 2.5 mg/L is at or above the composite limit of 2.5 mg/L (P-1)"
    ]


def test_an_own_analyte_is_checked_counted_and_permitted(town):
    assert add(town, "Ra-226,2,Bq/L").tally.counting == 1
    assert queue(town) == ["Radium-226 2 Bq/L is above the limit of 1 Bq/L (s.7)"]
    assert [each for each in all_loose_ends(town, OFFICER) if each.kind == "unused_results"] == []
    assert [(t.analyte, t.unit) for t in account_trends(town, OFFICER, "1")] == [
        ("Radium-226", "Bq/L")
    ]
    days = date(2025, 6, 1), date(2025, 6, 30)
    permits.grant_permit(town, OFFICER, "A", "radium", {"max": "2 Bq/L"}, *days, "P-1")
    assert queue(town) == []


def test_an_own_analyte_in_another_unit_is_a_loose_end(town):
    add(town, "Ra-226,200,pCi/L")
    (loose_end,) = (each for each in all_loose_ends(town, OFFICER) if each.kind == "unused_results")
    assert (queue(town), "does not convert" in loose_end.message) == ([], True)


def test_a_load_waits_for_its_flow_and_follows_a_corrected_one(town, location):
    def correct(flow):
        command = f'sample correct 1 --reason Meter --flow "{flow} US gal" --db {{}}'
        assert run(command, location).status == 0

    add(town, "BOD,1000,mg/L", flow="")
    (loose_end,) = (each for each in all_loose_ends(town, OFFICER) if "flow" in each.message)
    assert "sample S1 of 2025-06-10" in loose_end.message
    correct("100,000")  # 1,000 × 0.1 × 8.34
    assert queue(town) == ["BOD 834 lb/d is above the daily load limit of 500 lb/d (s.1)"]
    assert not [each for each in all_loose_ends(town, OFFICER) if "flow" in each.message]
    (row,) = records(exports.export_findings(town, OFFICER))
    assert (str(row["limit"]), row["unit"]) == ("226.796185", "kg/d")
    correct("200,001")
    assert "Flow 200001 US gal/d is above the limit of 200000 US gal/d (s.1)" in queue(town)
    correct("50,000")
    assert queue(town) == []


def test_a_month_and_a_quarter_take_their_verdicts_by_ending(town):
    add(town, "Lead,1.1,mg/L")
    assert [row["status"] for row in records(exports.export_findings(town, OFFICER))] == [
        "indeterminate"
    ]
    assert significant_noncompliance(town, OFFICER) == []
    assert "Provisional result" in words(notice_pdf(town, OFFICER, 1))
    with pytest.raises(InputError, match="provisional until the end of 2025-06-30"):
        levy_penalty(town, OFFICER, 1)

    july = on(town, "2025-07-01")
    assert [row["status"] for row in records(exports.export_findings(july, OFFICER))] == ["exceeds"]
    ((_, (ground,)),) = significant_noncompliance(july, OFFICER)
    assert ground.words.endswith("over the limit in 1 of 1 monthly average (chronic test).")
    assert levy_penalty(july, OFFICER, 1) == 1


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("Temperature,150,°F", "The limit is below 150 °F"),
        ("Aroclor 1254,0.2,µg/L", "PCBs 0.0002 mg/L was found, where none is allowed (s.4)"),
        ("BOD,1000,mg/L", "at most 500 lb/d as a daily load"),
    ],
)
def test_a_notice_words_each_kind_in_the_tariffs_units(town, row, expected):
    add(town, row)
    assert expected in words(notice_pdf(town, OFFICER, 1))

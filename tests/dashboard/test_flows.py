"""Flows and own analytes, as an import and the technician's page meet them."""

from datetime import date
from decimal import Decimal

import pytest

from lab.common.rule_files import RuleFile
from overstrength.views.imports import preview_import
from overstrength.views.results import result_file
from overstrength.workflows import accounts, rules
from tests.dashboard.pages import field, problems, render, submit
from tests.utility import (
    ADMINISTRATOR,
    HEADER,
    OFFICER,
    TECHNICIAN,
    add_results,
    file,
    history,
    result_id,
)

TARIFF = """
name = "town"
title = "Invented rates"
currency = "CAD"
units = { volume = "US gal" }
analytes.mi = { name = "Equitox", unit = "equitox/m3" }

[[version]]
from = 2025-01-01

[version.charges.overstrength]
kind = "steps"
title = "Surcharge"
section = "s.1"
figures = { tox = "0.018 $/m3" }
steps.a = { title = "Toxicity", value = "mean(mi) * tox * volume", billed = true }
"""
BOD = "MH-9,F1,2025-06-02,composite,BOD,640,mg/L\n"
FLOW = "MH-9,F1,2025-06-02,composite,Flow,100,m3/d\n"


@pytest.fixture
def town(db):
    rules.add_rules(db, ADMINISTRATOR, RuleFile("town.toml", TARIFF))
    details = accounts.AccountDetails("009", "Works", "town", ["MH-9"], {}, "", date(2025, 1, 1))
    accounts.save_account(db, OFFICER, details)
    return db


def flow(db):
    first = next(row["id"] for row in history(db) if row["sample"] == "F1")
    return result_file(db, TECHNICIAN, first).line.result.sample.flow


def test_a_flow_that_is_stored_as_a_result_is_not_doubled(town):
    add_results(town, BOD)
    add_results(town, FLOW, name="flow.csv")
    before = history(town)
    add_results(town, BOD + FLOW, name="both.csv")
    assert history(town) == before
    assert flow(town) == 100


def test_the_page_corrects_a_flow_in_the_sites_unit(town):
    add_results(town, BOD + FLOW)
    app = render(town, TECHNICIAN, f"/results?result={result_id(town, 'F1')}")
    label = "Flow that day (US gal)"
    assert field(app, label).value == "26417.205"  # 100 m³ / 0.003785411784
    submit(app, "Correct the sample", {"Laboratory": "Acme", "Reason for the change": "Lab"})
    assert flow(town) == 100
    submit(app, "Correct the sample", {label: "-1", "Reason for the change": "Meter"})
    assert "not a number of zero or more" in problems(app)[0]
    submit(app, "Correct the sample", {label: "1,000", "Reason for the change": "Meter"})
    assert flow(town) == Decimal("3.785411784")
    submit(app, "Correct the sample", {label: "", "Reason for the change": "No meter"})
    assert flow(town) is None


def test_an_own_analyte_in_an_unusable_unit_is_not_said_to_be_billed(town):
    rows = (
        "MH-9,A,2025-06-02,composite,Equitox,5,equitox/m3\nMH-9,B,2025-06-02,composite,Equitox,5,TU"
    )
    tally = preview_import(town, TECHNICIAN, [file(HEADER + rows)]).tally
    assert (tally.billed, [each.example.unit for each in tally.unbilled]) == (1, ["TU"])

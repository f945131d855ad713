"""The officer's pages under an invented US town's limits."""

import json
from datetime import date

import pytest

from tests.dashboard.pages import field, render, submit, text
from tests.utility import OFFICER
from tests.workflows.test_kinds_of_limit import add, set_up_town


@pytest.fixture
def town(db):
    return set_up_town(db)


def shown(db, address):
    return text(render(db, OFFICER, address)).replace("\xa0", " ")


def test_findings_and_trends_are_in_the_tariffs_units(town):
    add(town, "BOD,1000,mg/L", "Temperature,70,°C")
    queue = shown(town, "/exceedances")
    assert [words for words in ("834 lb/d", "158 °F", "below 150 °F") if words not in queue] == []
    app = render(town, OFFICER, "/accounts?account=1")
    field(app, "Analyte").set_value("Temperature").run()
    traces = json.loads(app.get("plotly_chart")[0].proto.spec)["data"]
    assert {trace["name"]: set(trace["y"]) for trace in traces} == {"Limit": {150}, "Result": {158}}


def test_a_permit_on_a_load_is_granted_from_the_page(town):
    add(town, "BOD,1000,mg/L")
    address = "/accounts?account=1&tab=Permits+and+holds"
    days = {"First day": date(2025, 6, 1), "Last day": date(2025, 6, 30)}
    terms = {"Permit number": "P-1", "Analyte": "bod", "Daily load": "834 lb/d"}
    submit(render(town, OFFICER, address), "Grant the permit", days | terms)
    assert "daily load 834 lb/d" in shown(town, address)
    assert "834 lb/d" not in shown(town, "/exceedances")

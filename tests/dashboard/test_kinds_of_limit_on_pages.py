"""The officer's pages under an invented US town's limits."""

import json
from datetime import date

import pytest

from overstrength.views.exceedances import find_exceedances
from overstrength.workflows import permits, results
from tests.dashboard.pages import field, render, submit, text
from tests.utility import OFFICER, TECHNICIAN, result_id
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
    drawn = {trace["name"]: set(trace["y"]) for trace in traces}
    assert drawn == {"Limit": {150}, "Result": {158}, "Over the limit": {158}}


def test_a_permit_on_a_load_is_granted_from_the_page(town):
    add(town, "BOD,1000,mg/L")
    address = "/accounts?account=1&tab=Permits+and+holds"
    days = {"First day": date(2025, 6, 1), "Last day": date(2025, 6, 30)}
    app = submit(
        render(town, OFFICER, address), "Issue the permit", days | {"Permit number": "P-1"}
    )
    submit(app, "Set the limit", {"Analyte": "bod", "Daily load": "834 lb/d"})
    assert "daily load 834 lb/d" in shown(town, address)
    assert "834 lb/d" not in shown(town, "/exceedances")


def test_limits_are_drawn_on_their_own_days_and_corrected_values_not_at_all(town):
    add(town, "Lead,900,mg/L")
    results.correct_result(town, TECHNICIAN, result_id(town, "S1"), "0.9", "mg/L", "Wrong unit")
    for first, last in ((3, 5), (20, 24)):
        days = date(2025, 6, first), date(2025, 6, last)
        permits.grant_permit(town, OFFICER, "A", "lead", {"max": "5 mg/L"}, *days, f"P-{first}")
    app = render(town, OFFICER, "/accounts?account=1")
    traces = json.loads(app.get("plotly_chart")[0].proto.spec)["data"]
    average, permit, measured = traces
    corners = [(int(day[-2:]), level) for day, level in zip(permit["x"], permit["y"], strict=True)]
    assert corners == [(3, 5), (6, 5), (20, None), (20, 5), (25, 5)]
    assert average["line"]["dash"] != permit["line"]["dash"]
    assert measured["y"] == [0.9]


def test_an_average_is_of_its_month_and_lists_its_results(town):
    add(town, "Lead,1.1,mg/L")
    assert "June 2025" in shown(town, "/exceedances")
    (line,) = find_exceedances(town, OFFICER, analyte="lead").rows
    assert "2025-06-10 S1 Lead 1.1 mg/L" in shown(town, f"/exceedances?exceedance={line.id}")

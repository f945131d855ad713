"""Exports give times in the utility's zone, and select by its days."""

import time
from dataclasses import replace
from datetime import UTC, datetime

import pytest

from lab.common.periods import Period
from overstrength.access import Role
from overstrength.spreadsheets import cell_text
from overstrength.views import exports
from overstrength.views.exports import Selection
from overstrength.workflows import bills, review_requests
from tests.utility import ADMINISTRATOR, BREWER, JUNE, OFFICER, add_results, records

pytestmark = pytest.mark.skipif(not hasattr(time, "tzset"), reason="needs TZ to set the zone")

EDMONTON = "MST7MDT,M3.2.0,M11.1.0"
HAVANA = "CST5CDT,M3.2.0/0,M11.1.0/1"


@pytest.fixture
def in_zone():
    with pytest.MonkeyPatch.context() as patch:

        def set_zone(zone):
            patch.setenv("TZ", zone)
            time.tzset()

        yield set_zone
    time.tzset()


def at(db, moment):
    return replace(db, clock=lambda: datetime.fromisoformat(moment).astimezone(UTC))


def times(export, column, db, period):
    rows = records(export(db, OFFICER, Selection(period=Period.parse(period))))
    return [cell_text(row[column]) for row in rows]


def test_every_export_gives_a_late_evening_as_that_evening(db, in_zone):
    in_zone(EDMONTON)
    late = at(db, evening := "2025-08-31T23:30:00-06:00")
    bills.issue_bills(late, OFFICER, JUNE)
    add_results(late, "MH-1,G1,2025-08-02,grab,pH,7,pH")
    review_requests.request_review(late, BREWER, ["B-000001"], "Too high")

    assert {fields["issued"] for fields, _ in exports.export_bills(db, OFFICER)} == {evening}
    assert set(times(exports.export_billing, "issued", db, "2025-06")) == {evening}
    assert times(exports.export_reviews, "decided_at", db, "2025-08") == [""]
    for export, column in (
        (exports.export_reviews, "submitted_at"),
        (exports.export_imports, "entered_at"),
        (exports.export_audit, "at"),
    ):
        assert set(times(export, column, db, "2025-08")) == {evening}
        assert times(export, column, db, "2025-09") == []


@pytest.mark.parametrize(
    ("zone", "before", "first", "last", "after"),
    [
        (
            EDMONTON,
            "03-08T23:59:59-07",
            "03-09T00:00:00-07",
            "03-09T23:59:59-06",
            "03-10T00:00:00-06",
        ),
        (
            EDMONTON,
            "11-01T23:59:59-06",
            "11-02T00:00:00-06",
            "11-02T23:59:59-07",
            "11-03T00:00:00-07",
        ),
        (
            HAVANA,
            "03-08T23:59:59-05",
            "03-09T01:00:00-04",
            "03-09T23:59:59-04",
            "03-10T00:00:00-04",
        ),
        (
            HAVANA,
            "11-01T23:59:59-04",
            "11-02T00:00:00-04",
            "11-02T23:59:59-05",
            "11-03T00:00:00-05",
        ),
    ],
)
def test_a_day_on_which_the_clocks_change_is_selected_whole(
    empty, in_zone, zone, before, first, last, after
):
    in_zone(zone)
    moments = [f"2025-{moment}:00" for moment in (before, first, last, after)]
    for moment in moments:
        with at(empty, moment).work(ADMINISTRATOR, Role.ADMINISTRATOR) as work:
            work.audit("noted", moment)
    assert times(exports.export_audit, "at", empty, f"2025-{first[:5]}") == moments[1:3]

"""Limits that were granted one at a time leave no warning that the officer has dealt with."""

from datetime import date

from overstrength.views.permit_records import list_permits
from overstrength.workflows.permits import grant_permit, revoke_permit
from tests.town import day
from tests.utility import OFFICER, on

BOD = {"max": "3000 mg/L"}


def states(db):
    return {each.record.number: each.state for each in list_permits(on(db, "2026-02-01"), OFFICER)}


def test_a_later_permit_at_the_site_is_a_renewal_whatever_its_number(town):
    grant_permit(town.db, OFFICER, "MH-1", "bod", BOD, day("01-01"), day("12-31"), "25-001")
    assert states(town.db) == {"25-001": "expired"}
    next_year = date(2026, 1, 1), date(2026, 12, 31)
    grant_permit(town.db, OFFICER, "MH-1", "bod", BOD, *next_year, "26-004")
    assert states(town.db) == {"25-001": "renewed", "26-004": "in force"}


def test_a_limit_that_was_ended_before_it_had_a_permit_has_not_expired(town):
    town.close("A", "03-01")
    limit = grant_permit(town.db, OFFICER, "MH-1", "bod", BOD, day("04-01"), day("12-31"), "P-1")
    revoke_permit(town.db, OFFICER, limit, "The line has closed", day("08-31"))
    town.terms("N", "MH-1", "05-01")
    assert states(town.db) == {"P-1": "ended"}

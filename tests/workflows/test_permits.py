from dataclasses import replace
from datetime import date
from pathlib import Path
from shutil import copy

import pytest

from lab import InputError
from lab.common.periods import Period
from lab.common.rule_files import RuleFile
from limits.limit_set import limit_shelf
from overstrength.ledger.permits.records import following_term, permits_in_force
from overstrength.views.attachments import attached_file
from overstrength.views.audit import find_audit_entries, verify
from overstrength.views.duties import find_due
from overstrength.views.exceedances import find_exceedances
from overstrength.views.permit_records import expiring_permits, list_permits, permit_file
from overstrength.views.permits import others_limits, permits_of
from overstrength.workflows import accounts, rules
from overstrength.workflows.account_duties import DutyTerms, set_account_duty
from overstrength.workflows.permit_records import (
    PermitDetails,
    amend_permit,
    end_permit,
    issue_permit,
    renew_permit,
)
from overstrength.workflows.permits import grant_permit, revoke_permit, set_permit_limit
from overstrength.workflows.upgrading import open_records
from overstrength.writing.limit_sets import (
    LimitSetAnswers,
    kept_of_limit_set,
    limit_set_form,
    limits_document,
    written_limit_set,
)
from tests.town import day
from tests.utility import ADMINISTRATOR, BREWER, DAIRYMAN, OFFICER, file, on

P7 = PermitDetails("P-7", day("01-01"), day("12-31"), "Significant user")
BOD = {"max": "3000 mg/L"}
PROGRAMME = """
name = "aquatera-3246"
extends = "aquatera-3246"
programme = { section = "s.1", report_months = 6, sampling_months = 12, permit_years = 5 }
"""


@pytest.fixture
def permit(db):
    """The dairy's, which allows its four samples in May at BOD 2,500, and asks for reports."""
    permit_id = issue_permit(db, OFFICER, "002", P7, [file("signed", "p7.txt")])
    set_permit_limit(db, OFFICER, permit_id, "MH-2", "bod", BOD)
    set_account_duty(db, OFFICER, "002", DutyTerms("report", "quarterly"), permit_id)
    return permit_id


def parts(db, permit_id):
    """The days of its limits, and then of its duties."""
    found = permit_file(db, OFFICER, permit_id)
    limits = [(each.permit.start, each.permit.end) for each in found.limits if not each.revoked]
    return limits + [(each.duty.starts, each.ends) for each in found.duties]


def states(db):
    return [each.state for each in list_permits(db, OFFICER)]


def test_its_limits_and_duties_follow_its_dates(db, permit):
    assert find_exceedances(db, OFFICER).total == 0
    amend_permit(db, OFFICER, permit, P7._replace(starts=day("05-10"), number="P-8"), "Misread")
    assert parts(db, permit) == [(day("05-10"), day("12-31"))] * 2
    assert find_exceedances(db, OFFICER).total == 2  # May 1 and 8.
    assert [each.permit.section for each in permits_of(db, OFFICER, "002")] == ["P-8"]

    end_permit(db, OFFICER, permit, "Breached", day("05-20"))
    assert parts(db, permit) == [(day("05-10"), day("05-20"))] * 2
    assert find_exceedances(db, OFFICER).total == 3  # And May 22.
    assert states(db) == ["ended"]

    end_permit(db, OFFICER, permit, "Granted in error")
    assert (parts(db, permit), states(db)) == ([], ["revoked"])
    assert find_due(db, OFFICER, kinds=["report"]).total == 0
    history = [line.action for line in find_audit_entries(db, OFFICER, "permit", "002").rows]
    assert history[:3] == ["revoked a permit", "ended a permit", "amended a permit"]


def test_a_new_limit_replaces_the_old_from_its_day(db, permit):
    set_permit_limit(db, OFFICER, permit, "MH-2", "bod", {"max": "2000 mg/L"}, day("05-15"))
    assert parts(db, permit)[:2] == [(day("01-01"), day("05-14")), (day("05-15"), day("12-31"))]
    assert find_exceedances(db, OFFICER).total == 2  # May 15 and 22.


def test_it_warns_from_90_days_before_it_expires_until_it_is_dealt_with(db, permit):
    assert states(on(db, "2025-10-01")) == ["in force"]  # 30 + 30 + 31 = 91 days are left.
    assert states(on(db, "2025-10-02")) == ["expires soon"]
    later = on(db, "2026-03-01")
    assert [each.state for each in expiring_permits(later, OFFICER)] == ["expired"]
    end_permit(later, OFFICER, permit, "No longer needed", date(2026, 3, 1))
    assert expiring_permits(later, OFFICER) == []
    assert parts(db, permit)[0] == (day("01-01"), day("12-31"))


def test_a_closed_accounts_permit_wants_no_renewal_and_is_not_in_force(db, permit):
    accounts.close_account(db, OFFICER, "002", day("08-01"))
    assert expiring_permits(on(db, "2025-12-01"), OFFICER) == []
    with db.snapshot(OFFICER, *OFFICER.roles) as snapshot:
        counts = [len(permits_in_force(snapshot, Period.parse(m))) for m in ("2025-07", "2025-08")]
    assert counts == [1, 0]


def test_a_renewal_carries_the_limits_and_duties_on(db, permit):
    assert following_term(permit_file(db, OFFICER, permit).record) == Period.parse("2026")
    early = P7._replace(starts=day("10-01"), ends=date(2026, 9, 30))
    renewal = renew_permit(db, OFFICER, permit, early)
    assert parts(db, permit) == [(day("01-01"), day("09-30"))] * 2
    assert parts(db, renewal) == [(early.starts, early.ends)] * 2
    assert states(on(db, "2025-10-01")) == ["in force", "renewed"]
    with pytest.raises(InputError, match="renewed already"):
        renew_permit(db, OFFICER, permit, early)
    end_permit(db, OFFICER, renewal, "Refused after all")
    assert states(on(db, "2025-10-01")) == ["revoked", "expired"]


def test_a_renewal_says_what_it_leaves_behind(town):
    town.terms("B", "MH-2 MH-3")
    permit_id = issue_permit(town.db, OFFICER, "B", P7)
    for site in ("MH-2", "MH-3"):
        set_permit_limit(town.db, OFFICER, permit_id, site, "bod", BOD)
    town.terms("B", "MH-2", "06-11")
    town.told.clear()
    later = PermitDetails("P-7", date(2026, 2, 1), date(2026, 12, 31))
    renewal = permit_file(town.db, OFFICER, renew_permit(town.db, OFFICER, permit_id, later))
    assert [each.permit.site for each in renewal.limits] == ["MH-2"]
    assert town.told == [
        "Neither permit covers the days from 2026-01-01 to 2026-01-31.",
        "The limit on BOD from 2025-01-01 had ended, and is not carried on.",
    ]


def test_the_limit_set_gives_the_defaults_and_the_checks(db):
    rules.add_rules(db, ADMINISTRATOR, RuleFile("limits.toml", PROGRAMME))
    with pytest.raises(InputError, match=r"can run to 2029-12-31 at the latest \(s.1\)"):
        issue_permit(db, OFFICER, "002", P7._replace(ends=date(2030, 1, 1)))
    longest = P7._replace(ends=date(2029, 12, 31))
    permit_id = issue_permit(db, OFFICER, "002", longest, with_bylaws_duties=True)
    duties = permit_file(db, OFFICER, permit_id).duties
    assert [(each.duty.kind, each.duty.frequency, each.site) for each in duties] == [
        ("report", "once every 6 months", ""),
        ("sampling", "once every 12 months", "MH-2"),
    ]
    told = []
    set_account_duty(replace(db, tell=told.append), OFFICER, "001", DutyTerms("report", "yearly"))
    assert told == ["That is less often than the once in 6 months of s.1."]


@pytest.mark.parametrize(
    ("details", "cause"),
    [
        (P7._replace(number=" "), "number is required"),
        (P7._replace(ends=date(2024, 1, 1)), "cannot end on 2024-01-01"),
        (P7._replace(starts=day("12-31")), "has permit P-7 from 2025-01-01"),
    ],
)
def test_a_permit_that_cannot_be_right_is_refused(db, permit, details, cause):
    with pytest.raises(InputError, match=cause):
        issue_permit(db, OFFICER, "002", details)


def test_limits_that_are_granted_one_by_one_make_a_permit_by_their_reference(db):
    year, next_year = (day("01-01"), day("12-31")), (date(2026, 1, 1), date(2026, 12, 31))
    granted = [
        grant_permit(db, OFFICER, "MH-2", "bod", BOD, *year, "P-1"),
        grant_permit(db, OFFICER, "MH-2", "tss", BOD, day("03-01"), day("08-31"), "P-1"),
    ]
    assert [len(parts(db, each.record.id)) for each in list_permits(db, OFFICER)] == [2]
    grant_permit(db, OFFICER, "MH-2", "bod", BOD, *next_year, "P-1")
    assert states(on(db, "2026-01-01")) == ["in force", "renewed"]
    for limit_id in granted:
        revoke_permit(db, OFFICER, limit_id, "Granted in error")
    assert states(db) == ["not started", "revoked"]


def test_a_limit_at_a_site_that_nobody_holds_yet_waits_for_its_holder(town):
    town.close("A", "03-01")
    grant_permit(town.db, OFFICER, "MH-1", "bod", BOD, day("04-01"), day("12-31"), "P-1")
    assert list_permits(town.db, OFFICER) == []
    town.terms("N", "MH-1", "05-01")
    town.terms("S", "MH-1", "05-01")
    assert [each.account.code for each in list_permits(town.db, OFFICER)] == ["N"]
    assert [len(others_limits(town.db, OFFICER, code)) for code in "NS"] == [0, 1]


def test_the_limits_of_an_earlier_format_open_as_permits(tmp_path):
    db = open_records(copy(Path(__file__).parents[1] / "fixtures" / "format-0003.db", tmp_path))
    limits = permits_of(db, OFFICER, "007")
    permits = [
        permit_file(db, OFFICER, each.record.id) for each in list_permits(db, OFFICER, "007")
    ]
    assert {each.record.number for each in permits} == {each.permit.section for each in limits}
    assert sum(len(each.limits) for each in permits) == 2
    assert verify(db, ADMINISTRATOR).faults == ()
    db.close()


def test_a_customer_has_only_their_own(db, permit):
    (signed,) = permit_file(db, DAIRYMAN, permit).files
    assert attached_file(db, DAIRYMAN, signed.id).data == b"signed"
    assert list_permits(db, BREWER) == []
    for view, subject in [
        (permit_file, permit),
        (attached_file, signed.id),
        (list_permits, "002"),
        (others_limits, "002"),
    ]:
        with pytest.raises(InputError, match=r"^there is no [^(]*$"):
            view(db, BREWER, subject)


def test_the_form_for_a_limit_set_keeps_its_programme():
    lineage = limit_shelf({"aquatera-3246": PROGRAMME}).open("aquatera-3246", None)
    form = limit_set_form(limits_document(lineage))
    written = written_limit_set(form, LimitSetAnswers(form.rows[:1]))
    assert written.programme.permit_years == 5
    assert "How often reports, inspections and the like fall due" in kept_of_limit_set(form)

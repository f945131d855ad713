from datetime import date
from decimal import Decimal

import pytest

from lab import InputError
from lab.common.periods import Period
from lab.common.rule_files import RuleFile
from limits.noncompliance import significantly_late
from overstrength.ledger.self_monitoring.drafts import CERTIFICATION, Certification, ReportDraft
from overstrength.views.duties import find_due
from overstrength.views.noncompliance import noncompliance_of, significant_noncompliance
from overstrength.views.standing import find_standings
from overstrength.workflows import accounts, imports, rules
from overstrength.workflows.account_duties import DutyTerms, excuse_duty, set_account_duty
from overstrength.workflows.actions import ActionEntry, record_action
from overstrength.workflows.noncompliance import make_finding, withdraw_finding
from overstrength.workflows.self_monitoring import submit_report
from tests.town import day
from tests.utility import ADMINISTRATOR, BREWER, HEADER, OFFICER, TECHNICIAN, file, on

TESTS = 'name = "aquatera-3246"\nextends = "aquatera-3246"\n[noncompliance]\nsection = "s.1"\n'
YEAR = Period.parse("2025")


@pytest.fixture
def tested(db):
    rules.add_rules(db, ADMINISTRATOR, RuleFile("limits.toml", TESTS))
    return db


def grounds(db, code, period=YEAR):
    found = {
        each.account.code: each.grounds for each in significant_noncompliance(db, OFFICER, period)
    }
    return [(str(ground.days), ground.words) for ground in found.get(code, ())]


@pytest.mark.parametrize(
    ("met", "today", "expected"),
    [
        ("03-01", "12-31", None),  # January 15 + 16 + 28 + 1 = 45 days.
        ("03-02", "12-31", ("03-02", "03-02")),
        (None, "03-01", None),
        (None, "04-01", ("03-02", "04-01")),
    ],
)
def test_a_report_is_significantly_late_after_more_than_45_days(met, today, expected):
    found = significantly_late(day("01-15"), met and day(met), 45, day(today))
    assert found == (expected and Period(*map(day, expected)))


def test_results_count_against_whoever_held_the_site(tested):
    accounts.close_account(tested, OFFICER, "002", day("05-16"))
    successor = ("003", "Successor", "aquatera-3246-d1", ["MH-2"], {"meter": "25mm"})
    accounts.save_account(tested, OFFICER, accounts.AccountDetails(*successor, starts=day("05-16")))
    half = "2025-01-01..2025-06-30"
    # 2,500 is 1.25 times the limit of 2,000, and BOD fails the technical review only at 1.4.
    words = "BOD at MH-2 was over the limit in {} (chronic test)."
    assert grounds(tested, "002") == [(half, words.format("3 of 3 samples"))]
    assert grounds(tested, "003") == [(half, words.format("1 of 1 sample"))]
    assert grounds(tested, "001") == grounds(tested, "002", Period.parse("2025-Q1")) == []


def test_a_low_ph_is_not_called_over_and_a_shared_sewer_is_said_to_be_one(tested):
    neighbour = ("003", "Neighbour", "aquatera-3246-d1", ["MH-1"], {"meter": "25mm"})
    accounts.save_account(tested, OFFICER, accounts.AccountDetails(*neighbour, starts=day("06-01")))
    imports.import_results(tested, TECHNICIAN, [file(HEADER + "MH-1,P1,2025-06-10,grab,pH,4,")])
    ((_, words),) = grounds(tested, "003")
    assert words == (
        "pH at MH-1 was outside the limit in 1 of 1 sample (chronic test). "
        "More than one business uses that sewer."
    )


def test_a_report_that_never_comes_counts_until_the_account_closes(tested):
    terms = DutyTerms("report", "every 6 months", starts=day("01-01"))
    set_account_duty(tested, OFFICER, "001", terms)
    assert grounds(on(tested, "2025-09-13"), "001") == []  # July 30 + 1 + 31 + 13 = 45 days.
    accounts.close_account(tested, OFFICER, "001", day("10-01"))
    later = on(tested, "2026-12-01")
    assert grounds(later, "001") == [
        (
            "2025-09-14..2025-09-30",
            "The report for 2025-01-01 to 2025-06-30, due on 2025-07-30, was still not sent more "
            "than 45 days later.",
        )
    ]
    assert grounds(later, "001", Period.parse("2026")) == []


def test_a_report_that_comes_late_counts_up_to_the_day_it_was_sent(tested):
    terms = DutyTerms("report", "every 6 months", starts=day("01-01"))
    set_account_duty(tested, OFFICER, "001", terms)
    results = file(HEADER + "MH-1,B1,2025-06-10,composite,BOD,1050,mg/L")
    draft = ReportDraft("001", Period.parse("2025-01..2025-06"), lab_files=[results])
    later = on(tested, "2025-09-20")
    submit_report(later, BREWER, draft, Certification("The signatory", "Manager", CERTIFICATION))
    ((days, words),) = grounds(on(tested, "2025-12-01"), "001")
    assert days == "2025-09-14..2025-09-20"
    assert words.endswith("due on 2025-07-30, was sent 52 days late.")  # 1 + 31 + 20


def test_one_report_can_be_excused_while_the_next_is_still_owed(tested):
    terms = DutyTerms("report", "quarterly", starts=day("01-01"))
    duty = set_account_duty(tested, OFFICER, "001", terms)

    def next_report():
        (line,) = (n for n in find_due(tested, OFFICER, account="001").rows if n.kind == "report")
        return line.due_on

    with pytest.raises(InputError, match="the days that are: 2025-04-30"):
        excuse_duty(tested, OFFICER, duty, day("07-30"), "It is not late yet")
    excuse_duty(tested, OFFICER, duty, day("04-30"), "The plant was flooded")
    assert (next_report(), grounds(tested, "001")) == (day("07-30"), [])
    with pytest.raises(InputError, match="the days that are: none"):
        excuse_duty(tested, OFFICER, duty, day("04-30"), "Twice")
    excuse_duty(tested, OFFICER, duty, day("04-30"), "It was another plant", undo=True)
    assert (next_report(), len(grounds(tested, "001"))) == (day("04-30"), 1)


def test_an_orders_deadline_counts_after_90_days(tested):
    record_action(
        tested, OFFICER, ActionEntry("001", "order", text="Fit a tank", deadline=day("07-31"))
    )
    assert grounds(on(tested, "2025-10-29"), "001") == []  # 31 + 30 + 29 = 90 days.
    (ground,) = noncompliance_of(on(tested, "2025-10-30"), OFFICER, "001")
    assert (ground.kind, ground.days.start) == ("missed milestone", day("10-30"))


def test_only_an_officers_finding_counts_under_a_limit_set_without_tests(db):
    set_account_duty(db, OFFICER, "001", DutyTerms("report", "monthly", starts=date(2024, 1, 1)))
    finding = make_finding(db, OFFICER, "001", day("07-01"), "A spill reached the river.")
    assert grounds(db, "001") == [("2025-07-01..2025-07-01", "A spill reached the river.")]
    assert grounds(db, "002") == []
    withdraw_finding(db, OFFICER, finding, "It was the neighbour's.")
    assert grounds(db, "001") == []
    with pytest.raises(InputError, match="still to come"):
        make_finding(db, OFFICER, "001", day("07-11"), "Tomorrow's spill")


def test_the_list_of_accounts_has_standing_and_dollars(billed, tested):
    def lines(db):
        return [(line.standing, line.billed) for line in find_standings(db, OFFICER).rows]

    set_account_duty(
        tested, OFFICER, "002", DutyTerms("maintenance", "monthly", starts=day("06-01"))
    )
    set_account_duty(
        tested, OFFICER, "001", DutyTerms("inspection", "monthly", starts=day("06-01"))
    )
    (brewery, charged), (dairy, _) = lines(tested)
    assert brewery.is_good  # The late inspection is the utility's own.
    assert charged == {"CAD": Decimal("343.20")}  # 312.00 + 31.20
    assert dairy == (True, 1, 4, None)
    (_, charged), (dairy, _) = lines(on(tested, "2026-06-30"))
    assert (charged, dairy.is_noncompliant) == ({}, False)

"""What an officer follows up: answers, resamples, late duties, and a page that has gone stale."""

from dataclasses import replace
from datetime import date

import pytest

from lab import InputError
from overstrength.ledger.account_duties import DutyTerms
from overstrength.ledger.duties.arranged import Arrangement
from overstrength.views.digest import daily_digest
from overstrength.views.notices import notice_workload, served_notice
from overstrength.views.programme import find_programme_due, programme_counts
from overstrength.views.standing import standing_of
from overstrength.workflows import review_requests, reviews
from overstrength.workflows.account_duties import set_account_duty
from overstrength.workflows.actions import (
    ActionEntry,
    answer_action,
    record_action,
    withdraw_action,
)
from overstrength.workflows.exceedances import move_exceedance
from overstrength.workflows.permit_records import PermitDetails, amend_permit, issue_permit
from overstrength.workflows.permits import set_permit_limit
from tests.dashboard.pages import links, problems, render, submit, text, uploaded
from tests.enforcement import serve
from tests.utility import ADMINISTRATOR, BREWER, DAIRYMAN, OFFICER, add_results, on


def behind_the_tile(db, label):
    (address,) = (
        to for name, to in links(render(db, OFFICER, "/overview")).items() if label in name
    )
    return render(db, OFFICER, address)


def test_a_button_that_another_officer_has_made_pointless_says_so(db):
    app = render(db, OFFICER, "/exceedances?exceedance=1")
    move_exceedance(db, OFFICER, 1, "dismissed", "Wrong site")
    assert "“Resolve” was not done" in text(submit(app, "Resolve", {"Note": "Mended"}))
    assert "not done" not in text(submit(app, "Add the note", {"Note": "Agreed"}))


def test_proof_for_an_order_with_no_notice_reaches_the_officer_and_meets_nothing(db):
    record_action(
        db, OFFICER, ActionEntry("002", "order", "Fit a screen", deadline=date(2025, 8, 1))
    )
    app = render(db, DAIRYMAN, links(render(db, DAIRYMAN, "/compliance"))["Answer the order"])
    assert "needs some words or a file" in problems(submit(app, "Send the answer"))[0]
    app.file_uploader[0].set_value([uploaded("An invoice")])
    assert "Answer to the order of Jul 10, 2025" in text(submit(app, "Send the answer"))

    app = behind_the_tile(db, "To read")
    assert "Unread file.csv" in text(app)
    submit(app, "Mark as read")
    late = on(db, "2025-08-02")
    assert notice_workload(late, OFFICER) == (0, 0, 1)
    assert "Overdue Fit a screen" in text(behind_the_tile(late, "Orders overdue"))


def test_only_a_standing_warning_or_order_of_ones_own_is_answered(db):
    serve(db, 1)
    warning = record_action(db, OFFICER, ActionEntry("002", "warning", "Take care", notice_id=1))
    call = record_action(db, OFFICER, ActionEntry("002", "call", note="Evasive"))
    for customer, action in ((BREWER, warning), (DAIRYMAN, call)):
        assert "There is no" in problems(render(db, customer, f"/compliance?action={action}"))[0]
        with pytest.raises(InputError, match="there is no"):
            answer_action(db, customer, action, "We will")
    answer_action(db, DAIRYMAN, warning, "We will")
    assert served_notice(db, OFFICER, 1).state == "awaiting reply"
    assert notice_workload(db, OFFICER).unread == 1
    withdraw_action(db, OFFICER, warning, "Wrong business")
    with pytest.raises(InputError, match="has ended with the withdrawal"):
        answer_action(db, DAIRYMAN, warning, "Thank you")


def test_the_queue_says_how_a_resample_went_and_its_tile_leads_to_those_counted(db):
    serve(db, 3, 4, resample_by=date(2025, 7, 15))
    add_results(db, "MH-2,R1,2025-07-09,composite,BOD,900,mg/L")
    queue = text(render(db, OFFICER, "/exceedances"))
    assert "Resample failed" in queue and "Resample passed" in queue
    assert text(behind_the_tile(db, "Exceedances to notify")).count("2,500 mg/L") == 2


def test_arranged_sampling_is_late_once_whatever_it_tests(db):
    for code in ("001", "002"):
        request = review_requests.request_sampling(db, OFFICER, code, "A new screen")
        reviews.start_review(db, OFFICER, request)
        wanted = Arrangement(by=date(2025, 7, 20), analytes=["BOD", "TSS"])
        reviews.arrange_sampling(db, OFFICER, request, "At your cost", wanted)
    set_account_duty(db, OFFICER, "002", DutyTerms("inspection", "yearly"))
    late = on(db, "2025-07-21")
    assert [line.analytes for line in find_programme_due(late, OFFICER).rows] == [
        ("bod", "tss"),
        ("bod", "tss"),
        (),
    ]
    assert programme_counts(late, OFFICER).late == 2
    digest = {line[0]: line[1] for line in daily_digest(late, ADMINISTRATOR)}
    assert digest["Late reports, inspections and other duties"] == "2"
    assert text(behind_the_tile(late, "Late duties")).count("Overdue") == 2


def test_each_unsent_report_is_late(db):
    # April's was due on May 30 and May's on June 30. June's has until July 30.
    set_account_duty(db, OFFICER, "002", DutyTerms("report", "monthly", starts=date(2025, 4, 1)))
    assert standing_of(db, OFFICER, "002").late == 2
    assert "report (2 are overdue)" in text(render(db, DAIRYMAN, "/compliance"))


def test_two_permits_limits_on_the_same_days_are_pointed_out(db):
    told = []
    db = replace(db, tell=told.append)
    first = PermitDetails("P-1", date(2025, 7, 1), date(2025, 12, 31))
    for details in (first, PermitDetails("P-2", date(2026, 1, 1), date(2026, 12, 31))):
        permit = issue_permit(db, OFFICER, "002", details)
        for figure in ("3000 mg/L", "2800 mg/L"):
            set_permit_limit(db, OFFICER, permit, "MH-2", "bod", {"max": figure})
    assert not told
    amend_permit(db, OFFICER, 1, first._replace(ends=date(2026, 1, 31)), "Extended")
    set_permit_limit(db, OFFICER, 1, "MH-2", "bod", {"max": "2600 mg/L"})
    assert told == [
        "BOD at MH-2 has two permit limits from 2026-01-01 to 2026-01-31. "
        f"That of {later} was entered later, so it applies, and that of {earlier} does not."
        for later, earlier in (("P-2", "P-1"), ("P-1", "P-2"))
    ]

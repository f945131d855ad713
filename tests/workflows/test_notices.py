"""The dairy's BOD of 2,500 on May 1, 8, 15 and 22 makes exceedances 1 to 4. Today is July 10."""

import json
from dataclasses import replace
from datetime import date

import pytest

from lab import InputError
from overstrength.documents.notice import letter_pdf, notice_pdf
from overstrength.views.actions import find_actions
from overstrength.views.attachments import attached_file
from overstrength.views.audit import find_audit_entries, verify
from overstrength.views.duties import find_due
from overstrength.views.exceedances import exceedance_file, exceedance_follow_up, find_exceedances
from overstrength.views.notices import (
    draft_notice,
    find_notices,
    notice_terms,
    notice_workload,
    served_notice,
    served_pdf,
)
from overstrength.workflows import accounts, exceedances, imports, notices, results
from overstrength.workflows.accounts import AccountDetails
from overstrength.workflows.actions import mark_read
from overstrength.workflows.settings import change_settings
from tests.command import run
from tests.documents.pdf import missing, pages, words
from tests.enforcement import serve, telling
from tests.utility import (
    ADMINISTRATOR,
    BREWER,
    DAIRYMAN,
    OFFICER,
    TECHNICIAN,
    add_results,
    execute,
    file,
    on,
    result_id,
)


def states(db, *numbers):
    return [exceedance_file(db, OFFICER, n).record.state for n in numbers]


def overdue(db, what):
    return [line.id for line in find_exceedances(db, OFFICER, overdue=what).rows]


def test_one_notice_covers_several_exceedances_and_marks_them_notified(db):
    notice = serve(db, 2, 1, resample_by=date(2025, 8, 1))
    assert states(db, 1, 2, 3) == ["notified", "notified", "open"]
    pdf = served_pdf(db, DAIRYMAN, notice.id).data
    assert not missing(
        pdf,
        "Notice: N-000001",
        "Tell us by July 20, 2025",  # July 10 + 10 days.
        "Collected May 1, 2025",
        "Collected May 8, 2025",
        "A new sample is due by August 1, 2025",
        "Compliance Officer",
    )
    assert "DRAFT" not in words(pdf)
    assert "DRAFT, not served" in words(notice_pdf(db, OFFICER, 3))


def test_a_served_notice_never_changes(db):
    notice = serve(db, 1)
    pdf, letter = notice_pdf(db, OFFICER, 1), served_notice(db, OFFICER, notice.id).letter
    later = on(db, "2025-09-01")
    results.correct_result(later, TECHNICIAN, result_id(db, "21"), "2600", "", "Typo")
    change_settings(later, ADMINISTRATOR, utility="Renamed Water")
    notices.set_notice_defaults(later, OFFICER, "Other words.", "Someone else", 5)
    exceedances.levy_penalty(later, OFFICER, 1)
    assert notice_pdf(later, OFFICER, 1) == served_pdf(later, DAIRYMAN, notice.id).data == pdf
    assert served_notice(later, DAIRYMAN, notice.id).letter == letter


@pytest.mark.tampers
def test_verify_finds_an_edited_notice(db):
    notice = serve(db, 1)
    execute(db, "UPDATE notice SET letter = replace(letter, '2500', '2501')")
    another = "SELECT compressed FROM storedfile WHERE id = 1"
    execute(db, f"UPDATE storedfile SET compressed = ({another}) WHERE id = {notice.file_id}")
    assert sorted(verify(db, OFFICER).faults) == [
        "table notice: row 1 was edited or removed",
        f"table storedfile: row {notice.file_id} was edited or removed",
    ]


def test_nothing_is_served_but_what_was_shown(db):
    terms = replace(notice_terms(db, OFFICER, [1]), signatory="Compliance Officer")
    shown = draft_notice(db, OFFICER, terms)
    results.correct_result(db, TECHNICIAN, result_id(db, "21"), "2600", "", "Typo")
    with pytest.raises(InputError, match="has changed since it was previewed"):
        notices.serve_notice(db, OFFICER, terms, shown, letter_pdf)
    assert find_notices(db, OFFICER).rows == ()


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"signatory": " "}, "a signatory is required"),
        ({"reply_by": None}, "a reply date is required"),
        ({"reply_by": date(2025, 7, 9)}, "which has passed"),
        ({"account": "001"}, "did not hold MH-2 on 2025-05-08"),
        ({"wording": "Dear {business.__class__}"}, "is not one of the blanks"),
        ({"wording": "Dear {business"}, "a brace stands alone"),
        ({"exceedance_ids": (1, 2)}, "N-000001 covers exceedance 1 already"),
        ({"exceedance_ids": ()}, "at least one"),
    ],
)
def test_a_notice_that_cannot_be_right_is_refused(db, terms, cause):
    serve(db, 1)
    with pytest.raises(InputError, match=cause):
        serve(db, 2, **terms)


def test_the_standing_wording_and_the_labs_remarks_are_printed_as_text(db):
    notices.set_notice_defaults(
        db, ADMINISTRATOR, "To <b>{business}</b> by {reply_by}", "Chief", 14
    )
    report = (
        "site,sample,date,analyte,value,unit,comments\nMH-1,Z,2025-07-01,Zinc,3,mg/L,Arrived warm"
    )
    imports.import_results(db, TECHNICIAN, [file(report)])
    assert notice_terms(db, OFFICER, [5]).signatory == "Chief"
    pdf = served_pdf(db, BREWER, serve(db, 5).id).data
    assert not missing(
        pdf, "To <b>Invented Brewery</b> by July 24, 2025", "of sample Z: Arrived warm"
    )


def test_a_shared_sewer_stays_open_until_each_account_has_its_own_notice(db):
    accounts.save_account(db, OFFICER, AccountDetails("003", "Deli", "aquatera-3246-d1", ["MH-2"]))
    with pytest.raises(InputError, match="say which account is served: 002, 003"):
        notice_terms(db, OFFICER, [1])
    db, told = telling(db)
    first = serve(db, 1, account="002")
    assert (states(db, 1), told) == (
        ["open"],
        ["Exceedance 1 stays open until Deli has a notice too."],
    )
    assert "Deli" not in words(served_pdf(db, DAIRYMAN, first.id).data)
    dairy, deli = pages(notice_pdf(db, OFFICER, 1))
    assert "N-000001" in dairy and "DRAFT" not in dairy and "DRAFT" in deli
    second = serve(db, 1, account="003")
    assert states(db, 1) == ["notified"]
    change_settings(db, ADMINISTRATOR, utility="Renamed Water")
    served = [page for n in (first, second) for page in pages(served_pdf(db, OFFICER, n.id).data)]
    assert pages(notice_pdf(db, OFFICER, 1)) == served


def test_a_notice_served_on_the_wrong_holder_of_a_site_is_flagged_once(db):
    notice = serve(db, 4)
    accounts.close_account(db, OFFICER, "002", date(2025, 5, 20))
    successor = AccountDetails(
        "003", "Deli", "aquatera-3246-d1", ["MH-2"], starts=date(2025, 5, 20)
    )
    accounts.save_account(db, OFFICER, successor)
    add_results(db, "MH-2,25,2025-06-02,grab,pH,7,pH")
    notes = [line.note for line in find_actions(db, OFFICER, notice_id=notice.id).rows]
    assert sum("did not hold the site" in note for note in notes) == 1
    assert states(db, 4) == ["open"]
    assert serve(db, 4).account_id != notice.account_id


@pytest.mark.parametrize("change", ["cleared", "dismissed"])
def test_the_officer_is_told_when_a_notice_covers_what_no_longer_stands(db, change):
    notice = serve(db, 1, 2)
    db, told = telling(db)
    if change == "cleared":
        results.void_result(db, TECHNICIAN, result_id(db, "21"), "Another site's bottle")
    else:
        exceedances.move_exceedance(db, OFFICER, 1, "dismissed", "Sampler fault")
    assert f"Exceedance 1 is {change}" in told[0] and "Notice N-000001 covers it" in told[0]
    assert notice_workload(db, OFFICER).unread == 1
    assert find_actions(db, DAIRYMAN).rows == ()

    notices.withdraw_notice(db, OFFICER, notice.id, "The bottle was not yours.")
    (seen,) = find_actions(db, DAIRYMAN).rows
    assert (seen.kind, seen.text) == ("withdrawal", "The bottle was not yours.")
    assert served_notice(db, DAIRYMAN, notice.id).state == "withdrawn"
    assert states(db, 1, 2) == [change, "open"]
    assert notice_workload(on(db, "2025-09-01"), OFFICER) == (0, 0, 0)
    with pytest.raises(InputError, match="has been withdrawn"):
        notices.answer_notice(db, DAIRYMAN, notice.id, "Too late")


def test_a_reply_is_due_then_overdue_and_an_answer_waits_to_be_read(db):
    notice = serve(db, 1)
    assert [due.due_on for due in find_due(db, DAIRYMAN).rows] == [date(2025, 7, 20)]
    assert served_notice(on(db, "2025-07-20"), DAIRYMAN, notice.id).state == "awaiting reply"
    late = on(db, "2025-07-21")
    assert [line.id for line in find_notices(late, OFFICER, "reply overdue").rows] == [notice.id]
    assert overdue(late, "reply") == [1]

    answer = notices.answer_notice(late, DAIRYMAN, notice.id, "A valve", [file("Fixed", "a.txt")])
    assert (overdue(late, "reply"), notice_workload(late, OFFICER)) == ([], (1, 0, 0))
    (line,) = find_actions(late, OFFICER, exceedance_id=1).rows
    assert attached_file(late, OFFICER, line.files[0].id).data == b"Fixed"
    mark_read(late, OFFICER, [answer])
    assert notice_workload(late, OFFICER).unread == 0


def test_an_answer_by_letter_has_the_day_on_which_it_came(db):
    notice, later = serve(db, 1), on(db, "2025-07-25")
    for received, cause in [(date(2025, 7, 9), "before N-000001"), (date(2025, 7, 26), "not come")]:
        with pytest.raises(InputError, match=cause):
            notices.answer_notice(later, OFFICER, notice.id, "By post", received=received)
    notices.answer_notice(later, OFFICER, notice.id, "By post", received=date(2025, 7, 18))
    assert [(a.day.day, a.state) for a in find_actions(later, OFFICER).rows] == [(18, "")]


def test_no_reply_is_chased_once_all_that_a_notice_covers_is_resolved(db):
    serve(db, 1, 2)
    late = on(db, "2025-07-25")
    exceedances.move_exceedance(late, OFFICER, 1, "resolved", "Fixed")
    assert overdue(late, "reply") == [2]
    exceedances.move_exceedance(late, OFFICER, 2, "resolved", "Fixed")
    assert served_notice(late, DAIRYMAN, 1).state == "served"


def test_a_resample_is_overdue_until_the_next_result(db):
    serve(db, 4, resample_by=date(2025, 7, 31))
    assert overdue(on(db, "2025-07-31"), "resample") == []
    late = on(db, "2025-08-05")
    assert overdue(late, "resample") == [4]
    add_results(late, "MH-2,25,2025-08-02,composite,BOD,900,mg/L")
    resample = exceedance_follow_up(late, OFFICER, 4).resample
    assert (overdue(late, "resample"), resample.passed, resample.late) == ([], True, True)


def test_the_officer_is_told_if_the_resample_that_they_ask_for_is_in_already(db):
    db, told = telling(db)
    serve(db, 1, resample_by=date(2025, 7, 31))
    assert "has been resampled already, on 2025-05-08" in told[0]


def test_a_customer_reaches_no_notice_of_another_account(db):
    notice = serve(db, 1)
    notices.answer_notice(db, DAIRYMAN, notice.id, "", [file("secret")])
    attached = find_actions(db, DAIRYMAN).rows[0].files[0].id
    for attempt in (
        lambda: served_notice(db, BREWER, notice.id),
        lambda: served_pdf(db, BREWER, notice.id),
        lambda: notices.answer_notice(db, BREWER, notice.id, "Hello"),
        lambda: find_actions(db, BREWER, notice_id=notice.id),
        lambda: find_notices(db, BREWER, account="002"),
        lambda: attached_file(db, BREWER, attached),
    ):
        with pytest.raises(InputError, match=r"^there is no"):
            attempt()
    assert find_notices(db, BREWER, exceedance_id=1).rows == ()
    assert find_actions(db, BREWER, exceedance_id=1).rows == ()


def test_the_whole_case_is_in_the_accounts_history(db):
    with db.work(OFFICER, *OFFICER.roles) as work:  # As an earlier format wrote it.
        work.audit("noted an exceedance", "exceedance 2: BOD at MH-2 on 2025-05-08")
    notice = serve(db, 1)
    notices.answer_notice(db, DAIRYMAN, notice.id, "A valve")
    exceedances.note_exceedance(db, OFFICER, 1, "Visited")
    history = [line.action for line in find_audit_entries(db, OFFICER, account="002").rows]
    assert history[:5] == [
        "noted an exceedance",
        "answered a notice",
        "served a notice",
        "marked an exceedance notified",
        "noted an exceedance",
    ]
    assert not find_audit_entries(db, OFFICER, "exceedance", account="001").rows


def test_the_commands_take_a_case_from_a_warning_to_a_penalty(db, location, tmp_path):
    def listed(what, key):
        return json.loads(run(f"{what} --format json --db {{}}", location).out)[key]

    draft, served = tmp_path / "draft.pdf", tmp_path / "served.pdf"
    run("notice defaults --signatory Chief --db {}", location)
    run("action add warning 002 --text Careful --exceedance 1 --db {}", location)
    run("notice serve 1 2 --draft {} --db {}", draft, location)
    assert listed("notice list", "notices") == []
    run("notice serve 1 2 --db {}", location)
    run("notice pdf N-000001 {} --db {}", served, location)
    run("notice answer 1 --text Sorry --file {} --db {}", draft, location)
    run("action add order 002 --text Fix --deadline 2099-01-01 --notice 1 --db {}", location)
    run("action complied 3 --db {}", location)
    run("action withdraw 1 --reason Mistake --db {}", location)
    run("exceedance levy 1 --text Repeated --db {}", location)
    run("notice withdraw 1 --reason Misaddressed --db {}", location)
    assert "DRAFT" in words(draft.read_bytes()) and "Chief" in words(served.read_bytes())
    assert [(n["exceedances"], n["state"]) for n in listed("notice list", "notices")] == [
        ("1 2", "withdrawn")
    ]
    kinds = "warning answer order compliance withdrawal penalty withdrawal"
    assert [action["kind"] for action in listed("action list", "actions")][::-1] == kinds.split()
    assert listed("action penalties", "penalties")[0]["amount"] == "7500.00"


def test_a_notice_asks_for_no_resample_that_is_past_or_can_never_come(db):
    def next_step(notice):
        (item,) = served_notice(db, OFFICER, notice.id).letter.items
        return dict(item.particulars)["What happens next"]

    exceedances.note_exceedance(db, OFFICER, 3, "Phoned", date(2025, 6, 1))
    assert next_step(serve(db, 3)).startswith(
        "A new sample was due by June 1, 2025. The next sample was taken on May"
    )
    accounts.close_account(db, OFFICER, "002", date(2025, 7, 1))
    db, told = telling(db)
    assert next_step(serve(db, 4, resample_by=date(2025, 8, 1))).startswith("No new sample is due")
    assert "has left the site, so nothing falls due on 2025-08-01" in told[0]

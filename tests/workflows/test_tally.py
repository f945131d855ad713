"""An import says how many of its results will count, for whom, and why the rest will not."""

from datetime import date

from overstrength.views.imports import preview_import
from overstrength.views.results import result_file
from overstrength.workflows import accounts, bills, review_requests, reviews
from tests.command import run
from tests.utility import BREWER, HEADER, JUNE, OFFICER, TECHNICIAN, file, history, totals


def tally(db, rows):
    return preview_import(db, TECHNICIAN, [file(HEADER + rows)]).tally


def test_every_new_result_counts_for_someone_or_has_its_reason(db):
    accounts.close_account(db, OFFICER, "002", date(2025, 6, 1))
    found = tally(
        db,
        "MH-1,A,2025-06-02,composite,BOD,640,mg/L\n"
        "MH-1,A,2025-06-02,composite,Gunk,1,mg/L\n"
        "MH-1,B,2025-06-03,,BOD,640,mg/L\n"
        "MH-2,C,2025-06-02,composite,BOD,640,mg/L\n"
        "MH-2,C,2025-06-02,composite,TSS,640,mg/L\n",
    )
    assert (found.billed, found.counting, found.not_counting) == (1, 2, 3)
    assert found.shares == (("001", "Invented Brewery", 2),)
    assert [(each.results, each.why, each.example.row) for each in found.unbilled] == [
        (2, "no account held the site on that day", 5),
        (1, "not in the analyte catalogue", 3),
        (1, "not known to be a composite", 4),
    ]


def test_samples_that_are_alike_are_each_counted_for_their_own_account(db):
    rows = [f"{site},A,2025-06-02,composite,BOD,640,mg/L\n" for site in ("MH-1", "MH-2")]
    found = tally(db, "".join(rows) + "MH-2,B,2025-06-02,grab,BOD,640,mg/L")
    assert (found.billed, [share.results for share in found.shares]) == (2, [1, 2])


def test_a_result_takes_the_kind_of_the_stored_sample_that_it_joins(db):
    assert tally(db, "MH-1,11,2025-05-01,,TSS,90,mg/L").billed == 1


def test_a_sample_that_a_review_excluded_is_not_said_to_be_billed(db):
    bills.issue_bills(db, OFFICER, JUNE)
    review = review_requests.request_review(db, BREWER, ["B-000001"], "A bad bottle")
    reviews.start_review(db, OFFICER, review)
    reviews.choose_sample(db, OFFICER, review, 1, counts=False, reason="Left in the sun")
    assert result_file(db, OFFICER, 1).line.reach.billed
    reviews.recalculate(db, OFFICER, review, "Agreed")
    reach = result_file(db, OFFICER, 1).line.reach
    assert (reach.billed, reach.why_not) == (False, "excluded by review 1: Left in the sun")
    (unbilled,) = tally(db, "MH-1,11,2025-05-01,composite,TSS,90,mg/L").unbilled
    assert unbilled.why == reach.why_not


def test_the_command_line_stores_an_unknown_kind_and_its_advice_settles_it(db, location, tmp_path):
    sheet = tmp_path / "sheet.csv"
    sheet.write_text("site,sample,date,analyte,value,unit\nMH-1,15,2025-05-29,BOD,2300,mg/L\n")
    command = "import results {} --db {} --format json"
    stored = run(command, sheet, location)
    assert (stored.json["added"], stored.json["billable"]) == (1, 0)
    assert "1 result will not count in bills" in stored.err
    assert "--kind composite" in stored.err
    assert totals(db)["001"] == "343.20"

    settled = run(f"{command} --kind composite", sheet, location).json
    assert (settled["added"], settled["billable"]) == (0, 1)
    assert settled["accounts"] == [{"account": "001", "name": "Invented Brewery", "results": 1}]
    assert (len(history(db)), totals(db)["001"]) == (9, "723.80")

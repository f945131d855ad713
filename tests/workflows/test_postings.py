"""In the town, 1,000 m³ at BOD 800 is 500 kg over the threshold at $0.50, so $250."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from lab import InputError
from overstrength.ledger.postings.batches import Previewed
from overstrength.ledger.postings.files import batch_text
from overstrength.ledger.postings.layout import PostingLayout
from overstrength.queries import QueryError
from overstrength.store.database import open_database
from overstrength.views import exports
from overstrength.views.audit import find_audit_entries, verify
from overstrength.views.loose_ends import unposted_loose_end
from overstrength.views.postings import (
    all_postings,
    posted_batch,
    posting_backlog,
    posting_of,
    preview_batch,
)
from overstrength.workflows import accounts, adjustments, backups, loose_ends, rules
from overstrength.workflows.postings import (
    mark_posted,
    post_batch,
    set_posting_layout,
    withdraw_mark,
)
from tests.town import tariff_file
from tests.utility import ADMINISTRATOR, OFFICER, execute, on

FIXTURES = Path(__file__).parent.parent / "fixtures"


@pytest.fixture
def april(town):
    """With April issued as B-000001, and May ready."""
    town.monthly("A", april=1000, may=1000)
    town.issue("2025-04")
    return town


def amounts(batch):
    return [(row.number, str(row.amount)) for row in batch.rows]


def test_a_late_credit_is_in_the_next_batch_and_each_line_is_posted_once(april):
    first = post_batch(april.db, OFFICER)
    april.volume("A", "2025-04", 600, supersede=True)  # 300 kg is $150, so $100 less.
    adjustments.issue_adjustments(april.db, OFFICER, "Misread meter")
    april.issue("2025-05")
    second = post_batch(april.db, OFFICER)
    assert (first.number, amounts(first)) == (1, [("B-000001", "250.00")])
    assert amounts(second) == [("A-000002", "-100.00"), ("B-000003", "250.00")]
    assert second.control == "2 rows, control total $150.00"
    exported = exports.export_billing(april.db, OFFICER)
    assert [row[:11] for row in (*first.rows, *second.rows)] == exported.rows
    assert post_batch(april.db, OFFICER).is_empty
    assert [each.number for each in all_postings(april.db, OFFICER)] == [1, 2]
    assert posting_of(april.db, OFFICER, "A-000002").number == 2
    entry = find_audit_entries(april.db, OFFICER, "posted a batch").rows[0]
    assert "A-000002 to B-000003" in entry.after and "$150.00" in entry.after


def test_a_batch_is_the_same_after_the_layout_and_the_name_have_changed(april):
    first = batch_text(post_batch(april.db, OFFICER))
    set_posting_layout(april.db, OFFICER, PostingLayout(separator=";", date_form="DD/MM/YY"))
    accounts.save_account(april.db, OFFICER, accounts.AccountDetails("A", "New", "town", ["MH-1"]))
    assert batch_text(posted_batch(april.db, OFFICER, 1)) == first


def test_each_currency_has_its_own_control_total(april):
    rules.add_rules(april.db, ADMINISTRATOR, tariff_file("yen", "50", "JPY"))
    april.terms("Y", "MH-2", tariff="yen")
    april.sample("MH-2", "01-15", 800)
    april.monthly("Y", april=1000)  # 500 kg × ¥50.
    april.issue("2025-04")
    assert post_batch(april.db, OFFICER).totals == {"CAD": 250, "JPY": 25_000}


def test_bills_of_nothing_make_no_batch_and_no_loose_end(town):
    town.monthly("A", april=0)
    town.issue("2025-04")
    assert post_batch(town.db, OFFICER).is_empty
    assert (all_postings(town.db, OFFICER), unposted_loose_end(town.db, OFFICER)) == ([], None)


def test_two_clerks_at_once_post_a_line_once(april):
    with ThreadPoolExecutor(4) as clerks:
        batches = list(clerks.map(lambda _: post_batch(april.db, OFFICER), range(4)))
    assert sorted(len(batch.rows) for batch in batches) == [0, 0, 0, 1]


def test_only_what_was_shown_is_posted(april):
    shown = Previewed(posting_backlog(april.db, OFFICER).run.ids, PostingLayout())
    april.issue("2025-05")
    with pytest.raises(InputError, match="layout has changed"):
        post_batch(april.db, OFFICER, as_shown=shown._replace(layout=PostingLayout("account")))
    assert amounts(post_batch(april.db, OFFICER, as_shown=shown)) == [("B-000001", "250.00")]
    with pytest.raises(InputError, match="has posted since you looked"):
        post_batch(april.db, OFFICER, as_shown=shown)
    assert amounts(preview_batch(april.db, OFFICER)) == [("B-000002", "250.00")]


def test_an_upgraded_database_does_not_hand_over_its_history_unasked(location):
    backups.restore(location, ADMINISTRATOR, FIXTURES / "format-0001.db")
    with closing(on(open_database(location), "2025-08-10")) as db:
        with pytest.raises(InputError, match="first posting would hand over B-000001 to A-000006"):
            post_batch(db, OFFICER)
        mark_posted(db, OFFICER, "B-000005", "By the export")
        assert post_batch(db, OFFICER).totals == {"CAD": Decimal("-228.80")}
        assert verify(db, OFFICER).faults == ()


def test_nor_does_one_that_has_long_gone_without_posting(april):
    later = on(april.db, "2025-10-01")
    with pytest.raises(InputError, match="--from-the-start"):
        post_batch(later, OFFICER)
    assert post_batch(later, OFFICER, from_the_start=True).totals == {"CAD": 250}


def test_a_mark_goes_by_the_day_of_issue_is_confirmed_and_can_be_withdrawn(april):
    april.db = db = on(april.db, "2025-07-11")
    april.issue("2025-05")
    for up_to, cause in [(date(2025, 4, 30), "day of issue"), (date(2025, 7, 12), "not come")]:
        with pytest.raises(InputError, match=cause):
            mark_posted(db, OFFICER, up_to, "By hand")
    with pytest.raises(QueryError, match=r"No batch will hold B-000001, issued .* \$250.00"):
        mark_posted(db, OFFICER, date(2025, 7, 10), "By hand", confirmed=())
    mistaken, _ = mark_posted(db, OFFICER, date(2025, 7, 11), "By hand")
    withdraw_mark(db, OFFICER, mistaken, "May was not")
    mark, _ = mark_posted(db, OFFICER, date(2025, 7, 10), "By hand")
    assert amounts(post_batch(db, OFFICER)) == [("B-000002", "250.00")]
    assert [each.state for each in all_postings(db, OFFICER)] == ["withdrawn", "marked", "posted"]
    for number, cause in [(mistaken, "already"), (mark, "has come after"), (3, "only a mark")]:
        with pytest.raises(InputError, match=cause):
            withdraw_mark(db, OFFICER, number, "Again")
    with pytest.raises(InputError, match="posted already"):
        mark_posted(db, OFFICER, "B-000002", "By hand")


def test_what_waits_is_one_loose_end_which_a_utility_that_never_posts_waives_once(april):
    april.terms("B", "MH-2")
    waiting = unposted_loose_end(april.db, OFFICER)
    assert (waiting.kind, waiting.holder.code) == ("unposted", "A")
    assert unposted_loose_end(april.db, OFFICER, "B") is None
    loose_ends.waive(april.db, OFFICER, [waiting.key], "We use the export")
    april.issue("2025-05")
    assert unposted_loose_end(april.db, OFFICER) is None
    assert post_batch(april.db, OFFICER).totals == {"CAD": 500}
    april.monthly("A", june=1000)
    april.issue("2025-06")
    assert "$250.00" in unposted_loose_end(april.db, OFFICER).message


@pytest.mark.tampers
@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (f"totals = '{json.dumps({'CAD': 1})}'", "$0.01, but its bills come to $250.00"),
        ("first_bill_id = 1", "batch 2 repeats bills"),
        ("row_count = 7", "counts 7 rows, but has 1"),
        ("totals = 'x'", "cannot be read"),
    ],
)
def test_verify_finds_a_batch_that_is_wrong(april, change, fault):
    post_batch(april.db, OFFICER)
    april.issue("2025-05")
    post_batch(april.db, OFFICER)
    execute(april.db, f"UPDATE posting SET {change} WHERE id = 2")
    assert fault in " ".join(verify(april.db, OFFICER).faults)

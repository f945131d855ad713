"""Handing what has been issued to the billing system, as numbered batches."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial

import streamlit as st

from dashboard.officer import posting_layout
from dashboard.ui import words
from dashboard.ui.blocks import (
    Tile,
    actions,
    nothing_yet,
    notice,
    numbered,
    paragraph,
    parameter,
    section,
    tiles,
    warnings,
)
from dashboard.ui.forms import day_input, folded_form, form
from dashboard.ui.markup import download, joined, link, link_button, stacked
from dashboard.ui.tables import Cells, listing, long_table
from lab import InputError
from lab.common.advice import on_a_page
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.explain import totals_text
from overstrength.ledger.postings.backlog import Backlog
from overstrength.ledger.postings.batches import Batch, Previewed
from overstrength.ledger.postings.codes import uncoded_warning
from overstrength.ledger.postings.rows import PostedRow
from overstrength.store.database import Database
from overstrength.store.work import local
from overstrength.views.postings import (
    PostingLine,
    find_postings,
    posted_batch,
    posting_backlog,
    posting_numbered,
    preview_batch,
)
from overstrength.workflows.postings import mark_posted, post_batch, withdraw_mark

_NOTHING = "Nothing waits to be posted. Bills and adjustments appear here once they are issued."
_FROM_THE_START = "The billing system has none of them: post them all"


def show(db: Database, actor: Actor) -> None:
    if parameter("layout"):
        posting_layout.show(db, actor)
    elif (number := numbered("batch")) is not None:
        _one(db, actor, posting_numbered(db, actor, number))
    else:
        _waiting(db, actor)
        section("Past batches")
        listing(partial(find_postings, db, actor), _posting_row, "Nothing has been posted yet.")


def _waiting(db: Database, actor: Actor) -> None:
    backlog = posting_backlog(db, actor)
    section("To post", "All that was issued since the last posting, whatever period it is for.")
    actions(link_button("Change the layout", "billing", tab="Posting", layout="edit"))
    if backlog is None:
        nothing_yet(_NOTHING)
        return
    if backlog.may_be_posted:
        notice(
            "warn",
            f"This first posting would hand over {backlog.words}. If the billing system has any "
            "of them already, mark those below, or they will be charged twice.",
        )
    if not backlog.may_be_posted or st.checkbox(_FROM_THE_START):
        _next_batch(db, actor, backlog)
    _mark(db, actor, is_open=backlog.may_be_posted)


def _next_batch(db: Database, actor: Actor, backlog: Backlog) -> None:
    batch = preview_batch(db, actor, backlog.run.ids)
    if batch.is_empty:
        nothing_yet(_NOTHING)
        warnings(batch.notes)
        return
    _figures(batch, backlog.run.numbers)
    if warning := uncoded_warning(batch):
        warnings([on_a_page(warning)])
    with form("post", border=False) as this:
        paragraph("Posting records the batch, and then gives you its file.", quiet=True)
        shown = this.shown(Previewed(backlog.run.ids, batch.layout))
        if this.pressed("Post this batch"):
            posted = post_batch(db, actor, from_the_start=backlog.may_be_posted, as_shown=shown)
            news = f"Posted batch {posted.number}. Download it, and load it in the billing system."
            this.done(news, tab="Posting", batch=posted.number)
    _rows(batch)


def _figures(batch: Batch, bills: str) -> None:
    tiles(
        Tile("Batch", batch.number, bills),
        Tile("Rows", len(batch.rows)),
        Tile("Control total", totals_text(batch.totals.items()), "charges less credits"),
    )
    for note in batch.notes:
        notice("info", note)


def _rows(batch: Batch) -> None:
    def listed(key: str, rows: Sequence[PostedRow]) -> None:
        long_table(f"{key} {batch.number}", rows, partial(_row, unit=batch.layout.rate_unit))

    listed("batch", batch.rows)
    if batch.by_hand:
        section("To enter by hand", "The file has no column for an amount, so it lacks these.")
        listed("by hand", batch.by_hand)


def _row(row: PostedRow, unit: str) -> Cells:
    bills = (link(f"{number} ", "statement", number=number) for number in row.number.split())
    return {
        "Account": stacked(row.name, row.account),
        "Bill": joined(*bills),
        "Period": Period(row.period_start, row.period_end).words,
        "Line": row.description,
        "Fee code": row.code,
        "Rate": "" if row.rate is None else words.quantity(row.rate, f"per {unit}", places=12),
        "Amount": words.charged(row.amount, row.currency),
    }


def _mark(db: Database, actor: Actor, *, is_open: bool) -> None:
    with folded_form("Mark what the billing system has already", is_open=is_open) as this:
        paragraph("No batch will hold what you mark. Give a day or a bill.", quiet=True)
        left, right = st.columns(2)
        with left:
            day = day_input("All that was issued up to this day")
        bill = right.text_input("Or all up to this bill", placeholder="B-000120").strip()
        reason = st.text_input("How they were posted", placeholder="From the monthly exports")
        confirmed = this.confirmed()
        if this.pressed("Mark as posted"):
            if bool(day) == bool(bill):
                raise InputError("give either a day or a bill")
            number, _ = mark_posted(db, actor, day or bill, reason, confirmed)
            this.done(f"Marked as posted, as batch {number}.")


def _posting_row(posting: PostingLine) -> Cells:
    return {
        "Batch": link(f"Batch {posting.number}", "billing", tab="Posting", batch=posting.number),
        "State": words.state(posting.state),
        "When": stacked(words.day(local(posting.posted_at).date()), posting.posted_by),
        "Bills": posting.bills.numbers,
        "Rows": words.quantity(posting.row_count) if posting.row_count else "",
        "Control total": _total(posting.totals),
    }


def _total(totals: Mapping[str, Decimal]) -> words.Figure:
    if len(totals) == 1:
        ((currency, amount),) = totals.items()
        return words.money(amount, currency)
    return words.Figure(totals_text(totals.items()))


def _one(db: Database, actor: Actor, posting: PostingLine) -> None:
    paragraph(link("← All batches", "billing", tab="Posting"))
    done = f"{words.moment(posting.posted_at)}, by {posting.posted_by}"
    section(f"Batch {posting.number}", f"{'Marked' if posting.marked_because else 'Posted'} {done}")
    if posting.marked_because:
        _one_mark(db, actor, posting)
        return
    batch = posted_batch(db, actor, posting.number)
    _figures(batch, posting.bills.numbers)
    actions(
        download("For the billing system (CSV)", f"batch/{batch.number}.csv"),
        download("For the billing system (Excel)", f"batch/{batch.number}.xlsx"),
    )
    _rows(batch)


def _one_mark(db: Database, actor: Actor, mark: PostingLine) -> None:
    if mark.withdrawn:
        notice("info", f"This mark of {mark.bills.numbers} was withdrawn.")
        return
    paragraph(f"The billing system had {mark.bills.numbers} already: {mark.marked_because}")
    with folded_form("Withdraw this mark", mark.number) as this:
        reason = st.text_input("Reason")
        if this.pressed("Withdraw the mark"):
            withdraw_mark(db, actor, mark.number, reason)
            this.done("The mark is withdrawn, and its bills wait to be posted.", tab="Posting")

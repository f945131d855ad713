"""A period's billing: draft it, look at what needs attention, and issue it."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

import streamlit as st

from dashboard.common.exports import export_links
from dashboard.common.statement import bill_row
from dashboard.common.workings import show_bill
from dashboard.officer import adjustments, hold_outs, loose_ends, posting, statements_of_run
from dashboard.officer.issuing import BY_CYCLE, draft_or_issue
from dashboard.ui import words
from dashboard.ui.blocks import Tile, actions, nothing_yet, parameter, tabs, tiles, title, warnings
from dashboard.ui.markup import Html, joined, link, link_button, stacked
from dashboard.ui.pickers import choice, pick_period, search_box
from dashboard.ui.tables import Cells, listing
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.explain import total_text, totals_text
from overstrength.ledger.bills.attention import Concern
from overstrength.ledger.bills.runs import is_a_month
from overstrength.store.database import Database
from overstrength.views.bills import (
    DraftLine,
    RunSummary,
    Showing,
    draft_bill,
    draft_lines,
    find_bills,
    run_summary,
)
from overstrength.views.read_cycles import cycle_members, recorded_cycles
from overstrength.views.scope import Holder
from surcharge import Bill

_SHOWING: dict[str, Showing] = {
    "Every account": "all",
    "Needs attention": "attention",
    "Ready to issue": "draft",
    "Held back": "held",
    "Issued": "issued",
}


def show(db: Database, actor: Actor) -> None:
    if code := parameter("account"):
        _one(db, actor, code)
        return
    title("Billing")
    parts = {
        "Billing run": _run,
        "Issued": _issued,
        "Adjustments due": adjustments.show,
        "Posting": posting.show,
    }
    tabs("billing", {name: partial(part, db, actor) for name, part in parts.items()})


def _run(db: Database, actor: Actor) -> None:
    with st.container(width=440):
        period = pick_period(db, actor, "billing period")
    only = _accounts_of_cycle(db, actor, period)
    by_cycle = [BY_CYCLE] if is_a_month(period) and recorded_cycles(db, actor, period) else []
    if not (run := run_summary(db, actor, period)):
        nothing_yet(f"{period.words} has not been drafted. A draft charges nobody.")
        draft_or_issue(db, actor, period, drafts=["Draft the bills", *by_cycle], only=only)
        loose_ends.summary(db, actor, period)
        return
    total = totals_text(run.totals)
    tiles(
        Tile("Total", total or "not assessed", f"as of {words.moment(run.drafted_at)}"),
        Tile("Ready to issue", run.ready),
        Tile("Need attention", run.attention, f"{run.held:,} held back"),
        Tile("Issued", run.issued),
    )
    issue = f"Issue {words.counted(run.ready, 'bill')}" if run.ready else ""
    if run.expired and not issue:  # They were held back, for want of the acknowledgement.
        issue = "Issue the rest"
    _under_review(db, actor, run, period)
    again = [*by_cycle, "Draft by calendar month"] if run.has_cycles else ["Draft again", *by_cycle]
    draft_or_issue(
        db, actor, period, drafts=again, issue=issue, expired=bool(run.expired), only=only
    )
    _lines(db, actor, period, run)
    statements_of_run.offer(db, actor, period)
    if run.ready:
        hold_outs.hold_one_out(db, actor, period)
    loose_ends.summary(db, actor, period)


def _accounts_of_cycle(db: Database, actor: Actor, period: Period) -> Sequence[str]:
    """Those that a read cycle's run is for. With none named, a run is for all."""
    if period not in recorded_cycles(db, actor):
        return ()
    members, others = cycle_members(db, actor, period)
    leave_out = f"Leave out the {words.counted(len(others), 'account')} read on other days"
    return members if others and st.checkbox(leave_out, value=True) else ()


def _under_review(db: Database, actor: Actor, run: RunSummary, period: Period) -> None:
    def workings(holder: Holder) -> Html:
        days = draft_lines(db, actor, period, account=holder.code).rows[0].period
        return link(holder.name, "billing", account=holder.code, period=days)

    warnings(
        joined(
            workings(holder),
            " is under review (",
            link(f"review {number}", "reviews", request=number),
            "). Its bill is issued with the rest, unless you hold it out.",
        )
        for holder, number in run.under_review
    )


def _lines(db: Database, actor: Actor, period: Period, run: RunSummary) -> None:
    left, right = st.columns([2, 1])
    with left:
        search = search_box("Account", "run search")
    with right:
        showing = choice("Show", _SHOWING, "run showing")
    listing(
        partial(draft_lines, db, actor, period, showing, search),
        partial(_draft_row, period=period),
        "No account in this run matches.",
    )
    if run.issued:
        actions(
            link_button("Post to the billing system", "billing", tab="Posting"),
            export_links("workings", "Workings", period=period),
        )


def _draft_row(line: DraftLine, period: Period) -> Cells:
    name = link(line.holder.name, "billing", account=line.holder.code, period=line.period)
    moved = ""
    if line.total is not None and line.previous is not None:
        moved = words.change(line.total - line.previous, line.currency)
    return {
        "Account": stacked(name, line.holder.code),
        "Days": "" if line.period == period else line.period.words,
        "Amount": words.money(line.total, line.currency) if line.priced else "not priced",
        "From last bill": moved,
        "Status": words.state(line.status),
        "Attention": line.attention,
    }


def _one(db: Database, actor: Actor, code: str) -> None:
    heading = st.container()
    with st.container(width=440):
        period = pick_period(db, actor, "billing period")
    entry = draft_bill(db, actor, code, period)
    with heading:
        title(
            f"{entry.name if entry else code}, {period.words}",
            link(f"Account {code}", "accounts", account=code),
            entry and words.state("issued" if entry.number else entry.status),
            back=("Billing", "billing"),
        )
    if entry is None:
        nothing_yet("The account was not open in this period.")
        return
    warnings(item.text for item in entry.attention)
    if is_held_out := entry.has(Concern.HELD_OUT):
        hold_outs.put_one_back(db, actor, period, code)
    if not (bill := entry.bill):
        actions(link_button("Record a volume", "accounts", account=code, tab="Volumes"))
        return
    tiles(*_figures(bill, entry.previous))
    if entry.number:
        actions(link_button(f"Statement {entry.number}", "statement", number=entry.number))
    elif not is_held_out:
        _issue_one(db, actor, code, period, bill)
    show_bill(bill)


def _issue_one(db: Database, actor: Actor, code: str, period: Period, bill: Bill) -> None:
    if _is_in_the_draft(db, actor, code, period, bill):
        draft_or_issue(
            db, actor, period, issue="Issue this bill", expired=bill.expired, only=[code]
        )
    else:
        draft_or_issue(db, actor, period, drafts=["Put this amount in the draft"], only=[code])
    hold_outs.hold_one_out(db, actor, period, code)


def _figures(bill: Bill, previous: Decimal | None) -> list[Tile]:
    figures = [Tile("Amount", total_text(bill), bill.currency if bill.assessed else "")]
    if previous is not None and bill.assessed:
        moved = words.change(bill.total - previous, bill.currency)
        figures.append(Tile("From the last bill", moved))
    if bill.volume is not None:
        figures.append(Tile("Volume", bill.units.volume_words(bill.volume, 1), bill.volume_note))
    return figures


def _is_in_the_draft(db: Database, actor: Actor, code: str, period: Period, bill: Bill) -> bool:
    drafted = draft_lines(db, actor, period, account=code).rows
    return any(
        line.priced and (line.period, line.total or 0) == (period, bill.total) for line in drafted
    )


def _issued(db: Database, actor: Actor) -> None:
    listing(
        partial(find_bills, db, actor, search_box("Account or bill number", "bills search")),
        partial(bill_row, named=True),
        "No bill matches. Bills are issued from a billing run.",
    )

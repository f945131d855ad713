"""The officer's side of a review: the checklist, the choice of samples, and the decision."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from dashboard.common import applying, review
from dashboard.common.arranged import arrangement_fields
from dashboard.common.workings import show_comparison
from dashboard.officer import reports
from dashboard.ui import words
from dashboard.ui.blocks import nothing_yet, numbered, parameter, section, tabs, title, warnings
from dashboard.ui.drafts import draft_form
from dashboard.ui.forms import form
from dashboard.ui.markup import joined, link
from dashboard.ui.pickers import pick_account, search_box
from dashboard.ui.tables import listing, table
from lab import InputError, Result, analyte_name
from overstrength.access import Actor
from overstrength.ledger.adjustments import Adjustment
from overstrength.ledger.reviews.evidence import ReviewSample
from overstrength.ledger.reviews.states import may_become
from overstrength.store.database import Database
from overstrength.store.tables import Review
from overstrength.views.accounts import account_file
from overstrength.views.reviews import ReviewFile, find_reviews, review_file, try_recalculating
from overstrength.workflows import reviews

Decide = Callable[[Database, Actor, int, str], object]

# By kind of request, then by the state that it leads to: a button's label, and what it does.
_DECISIONS: dict[str, dict[str, tuple[str, Decide]]] = {
    "review": {
        "recalculated": ("Recalculate and issue", reviews.recalculate),
        "upheld": ("Leave the bills unchanged", reviews.uphold),
        "sampling arranged": ("Arrange more sampling", reviews.arrange_sampling),
        "more information needed": ("Ask for more information", reviews.ask_for_more),
    },
    "sampling": {
        "sampling arranged": ("Arrange more sampling", reviews.arrange_sampling),
        "upheld": ("Decline", reviews.uphold),
        "more information needed": ("Ask for more information", reviews.ask_for_more),
    },
}


def show(db: Database, actor: Actor) -> None:
    if review_id := numbered("request"):
        _one(db, actor, review_file(db, actor, review_id))
        return
    if report_id := numbered("report"):
        reports.one(db, actor, report_id)
        return
    title("Reviews", "Customers’ requests, and their self-monitoring reports.")
    parts = {
        "Requests": _requests,
        "Enter a request": _enter,
        "Reports": reports.listed,
        "Enter a report": reports.enter,
    }
    tabs("reviews", {name: partial(part, db, actor) for name, part in parts.items()})


def _requests(db: Database, actor: Actor) -> None:
    listing(
        partial(find_reviews, db, actor, search_box("Account", "reviews search")),
        partial(review.review_row, path="reviews", named=True),
        "No request matches. Customers send them from their own pages, or you can enter one.",
    )


def _enter(db: Database, actor: Actor) -> None:
    if not (code := parameter("account") or pick_account(db, actor, "applicant")):
        nothing_yet("For a request that came by letter, choose the account.")
        return
    section(account_file(db, actor, code).name)
    forms = {"A review": applying.ask_for_review, "More sampling": applying.ask_for_sampling}
    asked_for = st.radio("The customer asks for", list(forms), horizontal=True)
    forms[asked_for](db, actor, code)


def _one(db: Database, actor: Actor, file: ReviewFile) -> None:
    record = file.record
    account = link(file.account.name, "accounts", account=file.account.code)
    review.review_title(file, account, back=("Reviews", "reviews"))
    if "under review" in may_become(record):
        with form(f"start {record.id}", border=False) as this:
            if this.pressed("Start the review" if record.state == "submitted" else "Resume"):
                reviews.start_review(db, actor, record.id)
                this.done("The request is under review.")
    parts = review.review_tabs(db, actor, file)
    if _may_recalculate(file) and file.samples:
        parts["Samples"] = partial(_samples, db, actor, file)
    if _offered(record):
        parts["Decide"] = partial(_decide, db, actor, file)
    tabs("reviews", parts, request=record.id)


def _may_recalculate(file: ReviewFile) -> bool:
    return file.record.state == "under review" and bool(file.bills)


def _samples(db: Database, actor: Actor, file: ReviewFile) -> None:
    review.show_samples(db, actor, file)
    theirs_first = sorted(file.samples, key=lambda each: not each.sample.by_customer)
    several_sites = len({each.sample.site for each in file.samples}) > 1
    labels = {each.id: _label(each, with_site=several_sites) for each in theirs_first}
    effect = link("See what they do to the bills", "reviews", request=file.record.id, tab="Decide")
    section(
        "Admit or exclude samples", joined("Your choices count only if you recalculate. ", effect)
    )
    table(
        {"Sample": labels[each.id], "Reason": each.reason} for each in theirs_first if each.reason
    )
    with form(f"choose {file.record.id}") as this:
        chosen = st.multiselect("Samples", list(labels), format_func=labels.__getitem__)
        reason = st.text_input("Reason")
        admit, exclude = "Admit", "Exclude"
        if pressed := this.pressed(admit, exclude):
            if not chosen:
                raise InputError("choose at least one sample")
            counts = pressed == admit
            for sample_id in chosen:
                reviews.choose_sample(
                    db, actor, file.record.id, sample_id, counts=counts, reason=reason
                )
            verb = "Admitted" if counts else "Excluded"
            this.done(f"{verb} {words.counted(len(chosen), 'sample')}.")


def _label(each: ReviewSample, *, with_site: bool) -> str:
    """Such as "S12 · May 8, 2025 · composite · on record · BOD 900 mg/L, TSS 410 mg/L"."""
    sample = each.sample
    site = sample.site if with_site else ""
    about = [sample.id, site, words.day(sample.date), sample.kind, review.standing(each)]
    return " · ".join(filter(None, [*about, ", ".join(map(_value, each.results))]))


def _value(result: Result) -> str:
    """`BOD 450 mg/L`, or `pH 7.2`."""
    name = "" if result.unit == "pH" else analyte_name(result.analyte)
    return f"{name} {words.measured(result)}".strip()


def _before_and_after(due: Sequence[Adjustment]) -> None:
    for each in due:
        section(f"Before and after: {each.comparison.after.period.words}")
        warnings(filter(None, (each.barred, each.attention)))
        show_comparison(each.comparison, "As billed", "If recalculated")


def _offered(record: Review) -> dict[str, Decide]:
    return {
        label: decide
        for state, (label, decide) in _DECISIONS[record.kind].items()
        if state in may_become(record)
    }


def _decide(db: Database, actor: Actor, file: ReviewFile) -> None:
    record, offered = file.record, _offered(file.record)
    due = try_recalculating(db, actor, record.id) if _may_recalculate(file) else []
    _before_and_after(due)
    section("Decide")
    with draft_form(db, actor, f"decide {record.id}") as this:
        shown = this.shown({each.adjusts.id: each.cents for each in due})
        text = st.text_area(
            "Your reasons or your question, as the customer will read them", key=this.kept("text")
        )
        wanted = None
        if "sampling arranged" in may_become(record):
            with st.expander("If you arrange more sampling", record.kind == "sampling"):
                wanted = arrangement_fields(db, actor, file.account.code)
        # The amounts are in the key, so the tick is gone if they move while it is being written.
        is_final = st.checkbox(
            "This is my decision, and it cannot be changed afterwards",
            key=this.key(f"final {shown}"),
        )
        if pressed := this.pressed(*offered):
            if offered[pressed] is not reviews.ask_for_more and not is_final:
                raise InputError("tick the box to confirm the decision")
            if offered[pressed] is reviews.recalculate:
                reviews.recalculate(db, actor, record.id, text, as_shown=shown)
            elif offered[pressed] is reviews.arrange_sampling:
                reviews.arrange_sampling(db, actor, record.id, text, wanted)
            else:
                offered[pressed](db, actor, record.id, text)
            this.done("Recorded. The customer can see it now.")

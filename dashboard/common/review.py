"""The parts of a review that both parties see."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from textwrap import shorten

import streamlit as st

from dashboard.common.applying import add_or_withdraw
from dashboard.common.arranged import show_arranged
from dashboard.common.bottles import show_review_quality
from dashboard.common.workings import show_comparison
from dashboard.ui import words
from dashboard.ui.blocks import actions, facts, nothing_yet, notice, paragraph, section, title
from dashboard.ui.charts import samples_chart
from dashboard.ui.glossary import explain_analytes
from dashboard.ui.markup import download, joined, link, stacked, tag
from dashboard.ui.tables import Cells, table
from lab import ANALYTES, Result, analyte_name
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.ledger.reviews.evidence import ReviewSample
from overstrength.ledger.reviews.wording import note_words, state_words
from overstrength.store.cents import from_cents
from overstrength.store.database import Database
from overstrength.store.tables import Note
from overstrength.store.work import local
from overstrength.views.reviews import ReviewFile, ReviewLine
from overstrength.views.statements import statement
from surcharge import Mean

KINDS = {"review": "Review", "sampling": "Sampling request"}
_LONGEST_GROUNDS = 160


def review_row(line: ReviewLine, path: str, *, named: bool) -> Cells:
    return {
        "Request": link(f"{KINDS[line.kind]}\xa0{line.id}", path, request=line.id),
        "Account": stacked(line.holder.name, line.holder.code) if named else "",
        "Status": words.state(state_words(line.kind, line.state)),
        "Submitted": words.day(local(line.submitted_at)),
        "Grounds": shorten(line.grounds, _LONGEST_GROUNDS, placeholder="…"),
    }


def review_title(file: ReviewFile, account: object, back: tuple[str, str]) -> None:
    record = file.record
    state = words.state(state_words(record.kind, record.state))
    title(f"{KINDS[record.kind]} {record.id}", account, state, back=back)


def review_tabs(db: Database, actor: Actor, file: ReviewFile) -> dict[str, Callable[[], object]]:
    """A decided request opens on its outcome. One without samples has no tab for them."""
    parts: dict[str, Callable[[], object]] = {}
    if file.record.decided_at:
        parts["Outcome"] = partial(_decision, db, actor, file)
    parts["Request"] = partial(_request, db, actor, file)
    if file.samples:
        parts["Samples"] = partial(show_samples, db, actor, file)
    parts["Messages"] = partial(_messages, db, actor, file)
    return parts


def _request(db: Database, actor: Actor, file: ReviewFile) -> None:
    record = file.record
    section("The request")
    paragraph(record.grounds)
    bills = (
        tag("div", link(Period(b.starts, b.ends).words, "statement", number=b.number))
        for b in file.bills
    )
    facts(
        {
            "Submitted": f"{words.moment(record.submitted_at)} by {record.submitted_by}",
            "Bills": joined(*bills),
            "Charges": ", ".join(file.charges),
            "Under": file.section,
        }
    )
    if file.attachments:
        actions(*(download(a.name, f"attachment/{record.id}/{a.id}") for a in file.attachments))
    if file.checks:
        section("What the bylaw asks for")
        table(
            {
                "Requirement": stacked(check.requirement, check.detail),
                "Status": words.state("met" if check.met else "not met"),
            }
            for check in file.checks
        )
    show_review_quality(db, actor, record.id)


def _decision(db: Database, actor: Actor, file: ReviewFile) -> None:
    record = file.record
    assert record.decided_at is not None
    section("The outcome", f"{words.moment(record.decided_at)} by {record.decided_by}")
    outcome = state_words(record.kind, record.state)
    notice("info", f"{outcome.capitalize()}. {record.decision}")
    if record.state != "withdrawn":
        actions(download("Decision (PDF)", f"decision/{record.id}"))
    show_arranged(db, actor, record.id)
    for document, comparison in file.outcomes:
        amount = words.charged(from_cents(document.cents), document.currency)
        adjustment = link(f"Adjustment {document.number}", "statement", number=document.number)
        section(f"{comparison.after.period.words}: {amount}", adjustment)
        show_comparison(comparison, "As billed", "Recalculated")
    explain_analytes(mean.analyte for _, each in file.outcomes for mean in each.after.means)


def show_samples(db: Database, actor: Actor, file: ReviewFile) -> None:
    """Both parties' data on one chart, and the same in a table."""
    if not (analytes := _analytes_in(file.samples)):
        nothing_yet("These samples have no result that can be drawn on a chart.")
        return
    section("Both parties’ samples")
    sites = sorted({each.sample.site for each in file.samples})
    with st.container(horizontal=True):
        analyte = st.selectbox("Analyte", analytes, format_func=analyte_name, width=260)
        site = st.selectbox("Site", sites, width=260) if len(sites) > 1 else sites[0]
    means = list(_billed_means(db, actor, file, site, analyte))
    points: list[tuple[Result, str]] = []
    rows: list[Cells] = []
    for each in file.samples:
        for result in each.results:
            if (result.sample.site, result.analyte) == (site, analyte):
                left_out = _why_left_out(each, means)
                points.append((result, left_out))
                rows.append(_sample_row(each, result, left_out))
    samples_chart(points, ANALYTES[analyte].dimension, key="review")
    with st.expander("The same as a table"):
        table(rows)
    if actor.is_customer:
        explain_analytes(analytes)


def _analytes_in(samples: Sequence[ReviewSample]) -> list[str]:
    """Those that the catalogue knows, in its order."""
    measured = {result.analyte for each in samples for result in each.results}
    return [key for key in ANALYTES if key in measured]


def _billed_means(
    db: Database, actor: Actor, file: ReviewFile, site: str, analyte: str
) -> Iterator[Mean]:
    for bill in file.bills:
        for mean in statement(db, actor, bill.number).bill.means:
            if (mean.site, mean.analyte) == (site, analyte):
                yield mean


def _sample_row(each: ReviewSample, result: Result, left_out: str) -> Cells:
    return {
        "Sample": stacked(each.sample.id, each.sample.kind.capitalize()),
        "Date": words.day(each.sample.date),
        analyte_name(result.analyte): words.measured(result),
        "Status": stacked(words.state(standing(each)), each.reason or left_out),
    }


def _why_left_out(each: ReviewSample, means: Sequence[Mean]) -> str:
    """By the officer's choice, or as the bills under review left it out."""
    if not each.counts:
        return each.reason or "Not admitted"
    bottle = (each.sample.id, each.sample.date)
    used_bottles = {(used.sample, used.date) for mean in means for used in mean.used}
    if each.reason or bottle in used_bottles:
        return ""
    for mean in means:
        for left_out in mean.left_out:
            if (left_out.sample, left_out.date) == bottle:
                return words.sentence_case(left_out.reason)
    return ""


def standing(each: ReviewSample) -> str:
    if each.sample.by_customer and not each.sample.self_reported:
        return "admitted" if each.counts else "not admitted"
    return "on record" if each.counts else "excluded"


def _messages(db: Database, actor: Actor, file: ReviewFile) -> None:
    record = file.record
    table(
        (
            {"When": words.moment(n.at), "Who": n.author, "Note": note_words(record, n.text)}
            for n in file.notes
        ),
        "There are no messages yet.",
    )
    if not record.decided_at:
        add_or_withdraw(db, actor, record.id, is_open=actor.is_customer)


def show_notes(notes: tuple[Note, ...], heading: str) -> None:
    if notes:
        section(heading)
        table({"When": words.moment(n.at), "Who": n.author, "Note": n.text} for n in notes)

"""The parts of a review that both parties see."""

from collections.abc import Iterator, Sequence
from textwrap import shorten

import streamlit as st

from dashboard.common.workings import show_comparison
from dashboard.ui import words
from dashboard.ui.blocks import actions, facts, notice, paragraph, section
from dashboard.ui.charts import samples_chart
from dashboard.ui.markup import download, joined, link, stacked, tag
from dashboard.ui.tables import Cells, table
from lab import ANALYTES, Result, analyte_name
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.ledger.reviews.evidence import ReviewSample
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
        "Status": words.state(line.state),
        "Submitted": words.day(local(line.submitted_at)),
        "Grounds": shorten(line.grounds, _LONGEST_GROUNDS, placeholder="…"),
    }


def show_request(file: ReviewFile) -> None:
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


def show_decision(file: ReviewFile) -> None:
    record = file.record
    if not record.decided_at:
        return
    section("The outcome", f"{words.moment(record.decided_at)} by {record.decided_by}")
    notice("info", f"{record.state.capitalize()}. {record.decision}")
    if record.state != "withdrawn":
        actions(download("Decision (PDF)", f"decision/{record.id}"))
    for document, comparison in file.outcomes:
        amount = words.charged(from_cents(document.cents), document.currency)
        adjustment = link(f"Adjustment {document.number}", "statement", number=document.number)
        section(f"{comparison.after.period.words}: {amount}", adjustment)
        show_comparison(comparison, "As billed", "Recalculated")


def show_samples(db: Database, actor: Actor, file: ReviewFile) -> None:
    """Both parties' data on one chart, and the same in a table."""
    if not (analytes := _analytes_in(file.samples)):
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
    if each.sample.by_customer:
        return "admitted" if each.counts else "not admitted"
    return "on record" if each.counts else "excluded"


def show_notes(notes: tuple[Note, ...], heading: str) -> None:
    if notes:
        section(heading)
        table({"When": words.moment(n.at), "Who": n.author, "Note": n.text} for n in notes)

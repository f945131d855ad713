"""The parts of a review that both parties see."""

from collections.abc import Sequence
from textwrap import shorten

import streamlit as st

from dashboard.common.workings import show_comparison
from dashboard.ui import words
from dashboard.ui.blocks import actions, facts, notice, paragraph, section
from dashboard.ui.charts import samples_chart
from dashboard.ui.markup import download, joined, link, stacked, tag
from dashboard.ui.tables import Cells, table
from lab import ANALYTES, analyte_name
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
    results = [(result, each) for each in file.samples for result in each.results]
    measured = {result.analyte for result, _ in results}
    if not (analytes := [key for key in ANALYTES if key in measured]):
        return
    section("Both parties’ samples")
    sites = sorted({each.sample.site for each in file.samples})
    with st.container(horizontal=True):
        analyte = st.selectbox("Analyte", analytes, format_func=analyte_name, width=260)
        site = st.selectbox("Site", sites, width=260) if sites[1:] else sites[0]
    shown = [(r, each) for r, each in results if (r.analyte, r.sample.site) == (analyte, site)]
    means = [
        mean
        for bill in file.bills
        for mean in statement(db, actor, bill.number).bill.means
        if (mean.site, mean.analyte) == (site, analyte)
    ]
    points = [(result, _why_left_out(each, means)) for result, each in shown]
    samples_chart(points, ANALYTES[analyte].dimension, key="review")
    with st.expander("The same as a table"):
        table(
            {
                "Sample": stacked(each.sample.id, each.sample.kind.capitalize()),
                "Date": words.day(each.sample.date),
                analyte_name(analyte): words.measured(result),
                "Status": stacked(words.state(standing(each)), each.reason or why),
            }
            for (result, each), (_, why) in zip(shown, points, strict=True)
        )


def _why_left_out(each: ReviewSample, means: Sequence[Mean]) -> str:
    """By the officer's choice, or as the bills under review left it out."""
    if not each.counts:
        return each.reason or "Not admitted"
    bottle = (each.sample.id, each.sample.date)
    if each.reason or any((u.sample, u.date) == bottle for mean in means for u in mean.used):
        return ""
    reasons = (o.reason for mean in means for o in mean.left_out if (o.sample, o.date) == bottle)
    return words.sentence_case(next(reasons, ""))


def standing(each: ReviewSample) -> str:
    if each.sample.by_customer:
        return "admitted" if each.counts else "not admitted"
    return "on record" if each.counts else "excluded"


def show_notes(notes: tuple[Note, ...], heading: str) -> None:
    if notes:
        section(heading)
        table({"When": words.moment(n.at), "Who": n.author, "Note": n.text} for n in notes)

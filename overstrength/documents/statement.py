"""A bill or an adjustment, with everything that a customer needs to check it."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from overstrength import explain
from overstrength.access import Actor
from overstrength.documents import layout, parts
from overstrength.documents.layout import Story, bullets, heading, paragraphs, table, text
from overstrength.documents.parts import long_date
from overstrength.explain import TextTable
from overstrength.ledger.settings import Settings
from overstrength.plain_words import in_plain_words
from overstrength.step_words import step_texts
from overstrength.store.database import Database
from overstrength.store.work import local
from overstrength.views.settings import get_settings
from overstrength.views.statements import Statement, statement
from surcharge import Bill, Comparison, Line, Mean, money
from surcharge.tariff import ReviewRule

_ANALYTES_ACROSS = 6
_NEEDS = {
    "period": "be from the time that the surcharge covers",
    "monitoring_point": "be from your monitoring point",
    "composites": "be of composite samples, not grabs",
    "qc_data": "come with data on the accuracy and precision of the analyses",
}


def statement_pdf(db: Database, actor: Actor, number: str) -> bytes:
    """The bill or adjustment of this number, as it was issued."""
    return statement_alone(statement(db, actor, number), get_settings(db, actor))


def statement_alone(issued: Statement, settings: Settings) -> bytes:
    piece = statement_piece(issued, settings)
    return layout.bind(piece.title, settings.utility, [piece])


def statement_piece(issued: Statement, settings: Settings) -> layout.Piece:
    return layout.Piece(f"{_kind(issued)} {issued.record.number}", _story(issued, settings))


def _kind(issued: Statement) -> str:
    if issued.adjusts:
        return "Adjustment"
    return "Wastewater bill" if issued.bill.full else "Surcharge statement"


def _story(issued: Statement, settings: Settings) -> Story:
    record, bill = issued.record, issued.bill
    references = {
        "Number": record.number,
        "Account": issued.account.code,
        "Issued": long_date(local(record.issued_at).date()),
    }
    yield from parts.letterhead(settings, _kind(issued))
    yield from parts.addressed(record.addressee, issued.account.contact, references)
    yield layout.panel(*_headline(issued))
    yield layout.particulars(
        [
            ("Period", bill.period.words),
            ("Monitoring point", bill.site),
            ("Volume", explain.volume_text(bill)),
            ("Rates", bill.tariff_title),
        ]
    )
    yield from _adjustment(issued, issued.before) if issued.before else _charges(bill)
    if notes := list(_notes(issued)):
        yield from heading("Please note")
        yield from bullets(notes)
    yield from _how_to_ask_for_a_review(issued, issued.review, settings)
    for site, means in explain.means_by_site(bill).items():
        yield from _samples(site, means, bill)
    if bill.lines:
        yield from heading("How each charge is worked out")
    for line in bill.lines:
        yield from _workings(line, bill)
    yield from parts.analytes_explained(mean.analyte for mean in bill.means)


def _headline(issued: Statement) -> tuple[str, str, str]:
    bill = issued.bill
    caption = f"In {bill.currency}."
    if not bill.full:
        caption += " Ordinary service and usage charges are billed separately."
    if bill.unassessed:
        caption += f" {'Part of your' if bill.assessed else 'Your'} discharge is not assessed."
    if not issued.adjusts:
        total = money(bill.total, bill.currency) if bill.assessed else "Not assessed"
        return f"Amount for {bill.period.words}", caption, total
    kind = "Credit" if issued.amount < 0 else "Further charge"
    caption = f"This adjusts {issued.adjusts.number}. {caption}"
    return f"{kind} for {bill.period.words}", caption, money(issued.amount, bill.currency)


def _charges(bill: Bill) -> Story:
    yield from heading("Why this amount")
    yield from bullets(in_plain_words(bill))
    if bill.lines:
        rows = [[line.title, explain.line_text(line, bill.currency)] for line in bill.lines]
        rows.append(["Total", explain.total_text(bill)])
        yield table(TextTable(["Charge", "Amount"], rows), (3, 1), right=[1], total=True)


def _adjustment(issued: Statement, before: Bill) -> Story:
    yield from heading("Why this amount")
    yield from paragraphs(issued.record.reason)
    yield from parts.before_and_after(Comparison(before, issued.bill))
    yield from heading("The period as it now stands")
    yield from bullets(in_plain_words(issued.bill))


def _notes(issued: Statement) -> Iterator[str]:
    if issued.adjusted_by:
        numbers = ", ".join(later.number for later in issued.adjusted_by)
        yield f"This period has since been adjusted: see {numbers}."
    if issued.record.reason and not issued.adjusts:
        yield issued.record.reason
    yield from issued.bill.warnings


def _how_to_ask_for_a_review(issued: Statement, rule: ReviewRule, settings: Settings) -> Story:
    words = "You may ask for a review"
    if rule.section:
        words += f" ({rule.section})"
    if rule.deadline_days:
        last_day = local(issued.record.issued_at).date() + timedelta(days=rule.deadline_days)
        words += f" within {rule.deadline_days} days, that is by {long_date(last_day)}"
    words += (
        f". Quote {issued.record.number}, name the charges that you question, and give your "
        f"grounds. Write to {parts.where_to_write(settings)}"
    )
    yield from heading("If you think this is wrong")
    yield text(words.removesuffix(".") + ".")
    if rule.needs:
        yield text("Send results of your own with the request. They have to:")
        yield from bullets(_NEEDS[need] for need in rule.needs)


def _samples(site: str, means: Sequence[Mean], bill: Bill) -> Story:
    title = f"Samples used at {site}" if site else "Strength"
    yield from heading(explain.titled_with_unit(title, means))
    for first in range(0, len(means), _ANALYTES_ACROSS):
        some = means[first : first + _ANALYTES_ACROSS]
        widths = (0.85, 1.1, *[1] * len(some))
        used = explain.samples_used(some, bill.units)
        yield table(used, widths, right=range(2, len(widths)), total=True)
    yield text(" ".join([bill.averaging, *explain.mean_notes(means)]), layout.SMALL)
    if (left_out := explain.samples_left_out(means)).rows:
        yield from heading("Left out", minor=True)
        yield table(left_out, (0.88, 1, 3.2, 2.75))


def _workings(line: Line, bill: Bill) -> Story:
    rows = []
    for step in step_texts(line, bill):
        working = "\n".join(filter(None, (step.answer, step.how, step.priced)))
        rows.append([step.label, working, step.section, step.amount])
    rows.append(["Total", "", "", explain.line_text(line, bill.currency)])
    yield from heading(line.title, minor=True)
    workings = TextTable(["Item", "Working", "Section", "Amount"], rows)
    yield table(workings, (1.15, 4.1, 1.2, 0.85), right=[3], total=True)
    if line.note:
        yield text(line.note, layout.SMALL)

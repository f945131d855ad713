"""The decision on a customer's review, with what it rests on."""

from lab import InputError, Result, analyte_name
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.documents import layout, parts
from overstrength.documents.layout import Story, heading, paragraphs, table, text
from overstrength.documents.parts import long_date
from overstrength.explain import TextTable, totals_text
from overstrength.ledger.reviews.evidence import ReviewSample
from overstrength.ledger.settings import Settings
from overstrength.store.database import Database
from overstrength.store.work import local
from overstrength.views.reviews import ReviewFile, review_file
from overstrength.views.settings import get_settings

_DECIDED = ("upheld", "recalculated", "sampling arranged")


def decision_pdf(db: Database, actor: Actor, review_id: int) -> bytes:
    """Refused while the review is open, and if it was withdrawn."""
    file, settings = review_file(db, actor, review_id), get_settings(db, actor)
    if file.record.state not in _DECIDED:
        raise InputError(f'review {review_id} is "{file.record.state}", so it has no decision')
    return layout.render(
        f"Decision on review {review_id}", settings.utility, _story(file, settings)
    )


def _story(file: ReviewFile, settings: Settings) -> Story:
    review, account = file.record, file.account
    assert review.decided_at is not None
    decided = long_date(local(review.decided_at).date())
    references = {"Review": str(review.id), "Account": account.code, "Decided": decided}
    yield from parts.letterhead(settings, "Review decision")
    yield from parts.addressed(account.name, account.contact, references)
    yield layout.panel(*_headline(file))
    yield from heading("Our decision")
    yield from paragraphs(review.decision)
    yield from _request(file)
    if file.checks:
        rows = [[c.requirement, "Met" if c.met else "Not met", c.detail] for c in file.checks]
        yield from heading("What the bylaw requires of a request")
        yield table(TextTable(["Requirement", "Finding", "Detail"], rows), (4, 1, 4))
    yield from _samples(file)
    for adjustment, comparison in file.outcomes:
        yield from heading(f"{comparison.after.period.words}: adjustment {adjustment.number}")
        yield from parts.before_and_after(comparison)
    named = (result.analyte for each in _ruled_on(file) for result in each.results)
    billed = (mean.analyte for _, comparison in file.outcomes for mean in comparison.after.means)
    yield from parts.analytes_explained([*named, *billed])
    yield from heading("Questions")
    yield text(f"Quote review {review.id} and write to {parts.where_to_write(settings)}")


def _headline(file: ReviewFile) -> tuple[str, str, str]:
    if file.record.state == "sampling arranged":
        return "Your request for more sampling", "The arrangements are below.", "Arranged"
    if file.record.kind == "sampling":
        return "Your request for more sampling", "Our reasons are below.", "Declined"
    if file.record.state == "upheld":
        return (
            "Your request for a review",
            "The bills stand as they were issued.",
            "Bills unchanged",
        )
    if not file.outcomes:
        return "The charges are recalculated", "No adjustment follows from it.", "No change"
    changes = [(document.currency, comparison.change) for document, comparison in file.outcomes]
    numbers = ", ".join(adjustment.number for adjustment, _ in file.outcomes)
    if len({currency for currency, _ in changes}) > 1:
        made = "A change in each currency"
    else:
        made = "A credit" if sum(change for _, change in changes) < 0 else "A further charge"
    return "The charges are recalculated", f"{made} is made by {numbers}.", totals_text(changes)


def _request(file: ReviewFile) -> Story:
    bills = (f"{bill.number} ({Period(bill.starts, bill.ends).words})" for bill in file.bills)
    yield from heading("Your request")
    yield from paragraphs(file.record.grounds)
    yield layout.particulars(
        [
            ("Received", long_date(local(file.record.submitted_at).date())),
            ("Under", file.section),
            ("Bills", ", ".join(bills)),
            ("Charges", ", ".join(file.charges)),
            ("Documents", ", ".join(attachment.name for attachment in file.attachments)),
        ]
    )


def _ruled_on(file: ReviewFile) -> list[ReviewSample]:
    """The customer's samples, and those of the utility's on which the officer made a choice."""
    return [each for each in file.samples if each.sample.by_customer or each.reason]


def _samples(file: ReviewFile) -> Story:
    if not (ruled_on := _ruled_on(file)):
        return
    yield from heading("Samples admitted and excluded")
    header = ["Date", "Sample", "Results", "Ruling", "Reason"]
    rows = [_row(each) for each in ruled_on]
    yield table(TextTable(header, rows), (0.85, 1.6, 2.5, 0.7, 2.1))
    if file.record.state == "recalculated":
        yield text("Our other samples count as they did before.", layout.SMALL)
    else:
        yield text("Nothing is recalculated, so these rulings change no bill.", layout.SMALL)


def _row(each: ReviewSample) -> list[str]:
    sample = each.sample
    return [
        str(sample.date),
        f"{sample.id}\n{sample.site}, {sample.kind}",
        ", ".join(map(_measured, each.results)),
        "Admitted" if each.counts else "Excluded",
        each.reason or "A customer's sample counts only once a review admits it.",
    ]


def _measured(result: Result) -> str:
    """`BOD 450 mg/L`, or `pH 7.2`."""
    text = f"{analyte_name(result.analyte)} {result.shown}"
    return text if result.unit == "pH" else f"{text} {result.unit}"

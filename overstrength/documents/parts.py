"""What several documents have in common."""

from base64 import b64decode
from collections.abc import Iterable, Mapping
from datetime import date

from lab.glossary import glossary
from overstrength import explain
from overstrength.bill_changes import figures_moved, samples_moved
from overstrength.documents import layout
from overstrength.documents.binding import OnPaper
from overstrength.documents.layout import Story, heading, side_by_side, table, text
from overstrength.explain import TextTable
from overstrength.ledger.settings import Settings
from surcharge import Bill, Comparison, money


def long_date(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"


def letterhead(settings: Settings, title: str) -> Story:
    """Every document starts with this, which gives it the utility's logo and size of paper."""
    sender = [text(settings.utility, layout.NAME), text(settings.contact, layout.QUIET)]
    yield OnPaper(settings.paper)
    yield layout.masthead(b64decode(settings.logo), sender, text(title, layout.NAME, right=True))


def addressed(name: str, contact: str, references: Mapping[str, str]) -> Story:
    """The recipient, beside the numbers to quote."""
    lines = "\n".join(f"{label}: {value}" for label, value in references.items() if value)
    recipient = [text(name, layout.STRONG), text(contact)]
    yield side_by_side(recipient, [text(lines, right=True)])


def where_to_write(settings: Settings) -> str:
    return ", ".join(filter(None, [settings.utility, *settings.contact.splitlines()])) or "us"


def analytes_explained(analytes: Iterable[str]) -> Story:
    """What BOD, TSS and the like are. Give it the analytes that the document names."""
    if explained := glossary(analytes):
        yield from heading("What the terms mean", minor=True)
        yield layout.particulars(explained.items())


def before_and_after(comparison: Comparison) -> Story:
    """Each line as it had been billed and as it is now, and the figures that moved."""
    before, after = comparison.before, comparison.after
    rows = [
        [
            line.title,
            _line_text(before, line.key),
            _line_text(after, line.key),
            money(line.change, after.currency),
        ]
        for line in comparison.lines
    ]
    totals = [explain.total_text(before), explain.total_text(after)]
    rows.append(["Total", *totals, money(comparison.change, after.currency)])
    amounts = TextTable(["Charge", "Before", "After", "Change"], rows)
    yield table(amounts, (3, 1.2, 1.2, 1.2), right=(1, 2, 3), total=True)

    if moved := [*figures_moved(comparison), *samples_moved(comparison)]:
        yield from heading("The figures that changed", minor=True)
        figures = TextTable(["Figure", "Before", "After"], moved)
        yield table(figures, (3, 1.8, 1.8), right=(1, 2))


def _line_text(bill: Bill, key: str) -> str:
    amounts = (explain.line_text(line, bill.currency) for line in bill.lines if line.key == key)
    return next(amounts, "none")

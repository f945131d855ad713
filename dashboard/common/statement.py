"""One issued bill or adjustment, the same for the officer as for the customer."""

from dashboard.common.bottles import show_statement_bottles
from dashboard.common.emails import emailed
from dashboard.common.workings import show_bill, show_comparison
from dashboard.ui import words
from dashboard.ui.blocks import Tile, actions, facts, notice, parameter, section, tiles, title
from dashboard.ui.markup import Html, download, link, link_button, stacked
from dashboard.ui.tables import Cells
from overstrength import explain
from overstrength.access import Actor
from overstrength.store.cents import from_cents
from overstrength.store.database import Database
from overstrength.store.work import local
from overstrength.views.bills import BillLine
from overstrength.views.postings import posting_of
from overstrength.views.statements import Statement, statement
from surcharge import Comparison


def show(db: Database, actor: Actor) -> None:
    found = statement(db, actor, parameter("number"))
    record, bill, adjusts = found.record, found.bill, found.adjusts
    _heading(actor, found)
    for later in found.adjusted_by:
        amount = words.charged(from_cents(later.cents), later.currency)
        named = link(later.number, "statement", number=later.number)
        notice("info", "This period was adjusted by ", named, f": {amount}.")
    amount_tiles(found)
    _actions(actor, found)
    facts(
        {
            "Account": found.account.code,
            "Issued": words.moment(record.issued_at),
            "Tariff": bill.tariff_title,
            "Adjusts": adjusts and link(adjusts.number, "statement", number=adjusts.number),
            "Emailed": emailed(db, actor, "adjustment" if adjusts else "statement", record.number),
            "Posted": None if actor.is_customer else _posting(db, actor, found),
        }
    )
    if record.reason:
        notice("info", record.reason)
    if found.before:
        section("What changed")
        show_comparison(Comparison(found.before, bill), "As billed", "Now")
    show_bill(bill, unfolded=not actor.is_customer)
    show_statement_bottles(db, actor, record.number)


def _posting(db: Database, actor: Actor, found: Statement) -> Html | str:
    """Which batch carried it to the billing system."""
    if not (posting := posting_of(db, actor, found.record.number)):
        return link("Not yet", "billing", tab="Posting") if found.amount else "Nothing to post"
    batch = link(f"Batch {posting.number}", "billing", tab="Posting", batch=posting.number)
    how = "Marked as posted" if posting.marked_because else ""
    return stacked(batch, how, words.moment(posting.posted_at))


def _heading(actor: Actor, found: Statement) -> None:
    record = found.record
    text = f"{'Adjustment' if found.adjusts else 'Statement'} for {found.bill.period.words}"
    if actor.is_customer:
        title(text, record.addressee, record.number, back=("Statements", "statements"))
    else:
        account = link(record.addressee, "accounts", account=found.account.code)
        title(text, account, record.number, back=("Billing", "billing"))


def _actions(actor: Actor, found: Statement) -> None:
    number = found.record.number
    pdf = download("Statement (PDF)", "statement", number=number)
    this_bill = {"account": found.account.code, "number": number}
    if actor.is_customer:
        ask = link_button("Ask for a review", "requests", tab="Ask for a review", **this_bill)
        actions(pdf, link_button("What if?", "what-if", number=number), ask)
    else:
        label = "Enter a request for a review"
        actions(pdf, link_button(label, "reviews", tab="Enter a request", **this_bill))


def amount_tiles(found: Statement) -> None:
    bill = found.bill
    shown = [Tile("Amount", explain.total_text(bill), bill.currency if bill.assessed else "")]
    if found.adjusts:
        shown = [
            Tile("Adjustment", words.charged(found.amount, bill.currency), bill.currency),
            Tile("The period now comes to", explain.total_text(bill)),
        ]
    if bill.volume is not None:
        shown.append(Tile("Volume", bill.units.volume_words(bill.volume, 1), bill.volume_note))
    tiles(*shown)


def bill_row(line: BillLine, *, named: bool = False) -> Cells:
    label = f"{line.period.words}, adjustment" if line.is_adjustment else line.period.words
    issued = f"{line.number}, issued {words.day(local(line.issued_at))}"
    return {
        "Statement": stacked(link(label, "statement", number=line.number), issued),
        "Account": stacked(line.holder.name, line.holder.code) if named else "",
        "Amount": words.charged(line.amount, line.currency),
    }

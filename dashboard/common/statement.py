"""One issued bill or adjustment, the same for the officer as for the customer."""

from dashboard.common.workings import show_bill, show_comparison
from dashboard.ui import words
from dashboard.ui.blocks import Tile, actions, facts, notice, parameter, section, tiles, title
from dashboard.ui.markup import download, link, link_button, stacked
from dashboard.ui.tables import Cells
from overstrength import explain
from overstrength.access import Actor
from overstrength.store.cents import from_cents
from overstrength.store.database import Database
from overstrength.store.work import local
from overstrength.views.bills import BillLine
from overstrength.views.statements import Statement, statement
from surcharge import Comparison


def show(db: Database, actor: Actor) -> None:
    found = statement(db, actor, parameter("number"))
    record, bill, account = found.record, found.bill, found.account
    title(
        f"{'Adjustment' if found.adjusts else 'Statement'} for {bill.period.words}",
        record.addressee
        if actor.is_customer
        else link(record.addressee, "accounts", account=account.code),
        record.number,
        back=("Statements", "statements") if actor.is_customer else ("Billing", "billing"),
    )
    for later in found.adjusted_by:
        amount = words.charged(from_cents(later.cents), later.currency)
        named = link(later.number, "statement", number=later.number)
        notice("info", "This period was adjusted by ", named, f": {amount}.")
    amount_tiles(found)
    actions(
        download("Statement (PDF)", "statement", number=record.number),
        link_button("What if?", "what-if", number=record.number) if actor.is_customer else None,
        link_button(
            "Ask for a review" if actor.is_customer else "Enter a request for a review",
            "requests" if actor.is_customer else "reviews",
            tab="Ask for a review" if actor.is_customer else "Enter a request",
            account=account.code,
            number=record.number,
        ),
    )
    facts(
        {
            "Account": account.code,
            "Issued": words.moment(record.issued_at),
            "Tariff": bill.tariff_title,
            "Adjusts": found.adjusts
            and link(found.adjusts.number, "statement", number=found.adjusts.number),
        }
    )
    if record.reason:
        notice("info", record.reason)
    if found.before:
        section("What changed")
        show_comparison(Comparison(found.before, bill), "As billed", "Now")
    show_bill(bill, unfolded=not actor.is_customer)


def amount_tiles(found: Statement) -> None:
    bill = found.bill
    shown = [Tile("Amount", explain.total_text(bill), bill.currency if bill.assessed else "")]
    if found.adjusts:
        shown = [
            Tile("Adjustment", words.charged(found.amount, bill.currency), bill.currency),
            Tile("The period now comes to", explain.total_text(bill)),
        ]
    if bill.volume is not None:
        shown.append(Tile("Volume", words.quantity(bill.volume, "m³"), bill.volume_note))
    tiles(*shown)


def bill_row(line: BillLine, *, named: bool = False) -> Cells:
    label = f"{line.period.words}{', adjustment' * line.is_adjustment}"
    issued = f"{line.number}, issued {words.day(local(line.issued_at))}"
    return {
        "Statement": stacked(link(label, "statement", number=line.number), issued),
        "Account": stacked(line.holder.name, line.holder.code) if named else "",
        "Amount": words.charged(line.amount, line.currency),
    }

"""What a decision on a report does to exceedances and bills, in words for the officer."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import select
from sqlmodel import col

from lab.common.periods import Period
from overstrength.finding_words import as_shown, days_words
from overstrength.ledger.accounts.lookup import site_names, sites_of
from overstrength.ledger.exceedances.records import finding_from
from overstrength.ledger.units import units_of_account
from overstrength.store.cents import from_cents
from overstrength.store.tables import AdjustmentDue, Exceedance, IssuedBill
from overstrength.store.work import Work
from surcharge import money


@contextmanager
def effects_noted(work: Work, account_id: int) -> Iterator[list[str]]:
    """Gives a list, which holds a sentence for each effect once the change inside is made."""
    effects: list[str] = []
    exceedances, adjustments = _exceedances(work, account_id), _adjustments(work, account_id)
    yield effects
    now = _exceedances(work, account_id)
    for number, words in now.items():
        if number not in exceedances:
            effects.append(f"Opens an exceedance. {words}.")
        elif words != exceedances[number]:
            effects.append(f"Changes exceedance {number}. {words}.")
    effects += (f"Clears exceedance {n}. {exceedances[n]}." for n in exceedances if n not in now)
    due = _adjustments(work, account_id)
    for bill_id in sorted({*adjustments, *due}):
        if due.get(bill_id) != adjustments.get(bill_id):
            effects.append(_adjustment_words(work.get(IssuedBill, bill_id, "bill"), due))
    effects += work.notices


def _exceedances(work: Work, account_id: int) -> dict[int, str]:
    sites, units = (
        site_names(work, sites_of(work, [account_id])),
        units_of_account(work, account_id),
    )
    standing = (col(Exceedance.site_id).in_(sites), col(Exceedance.state) != "cleared")

    def words(row: Any) -> str:
        finding = as_shown(finding_from(row, sites[row.site_id], None, work.today), units)
        return f"{finding.site}, {days_words(finding, str)}: {finding}"

    query = select(Exceedance).where(*standing).order_by(col(Exceedance.id))
    return {row.id: words(row) for row in work.rows(query)}


def _adjustments(work: Work, account_id: int) -> dict[int, int]:
    """Cents, by the number of the bill."""
    query = select(col(AdjustmentDue.bill_id), col(AdjustmentDue.cents))
    return dict(work.plain_rows(query.where(col(AdjustmentDue.account_id) == account_id)))


def _adjustment_words(bill: IssuedBill, due: dict[int, int]) -> str:
    named = f"{bill.number} for {Period(bill.starts, bill.ends).words}"
    if not (cents := due.get(bill.id)):
        return f"{named} no longer needs an adjustment."
    amount = money(from_cents(abs(cents)), bill.currency)
    return f"{named} is due {'a back-bill' if cents > 0 else 'a credit'} of {amount}."

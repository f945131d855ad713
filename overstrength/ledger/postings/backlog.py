"""What has been issued since the last posting."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

from sqlalchemy import func, select
from sqlmodel import col

from lab.common.periods import Period
from overstrength.explain import totals_text
from overstrength.ledger.postings.rows import among
from overstrength.store.cents import in_currency
from overstrength.store.tables import IssuedBill, Posting
from overstrength.store.work import Snapshot, local

_FIRST_FORMAT_WITH_POSTINGS = "0004"
_LONGER_THAN_A_CYCLE = timedelta(days=45)


@dataclass(frozen=True)
class BillRun:
    """Bills and adjustments with consecutive numbers."""

    ids: range
    first_number: str
    last_number: str
    issued: Period

    @property
    def numbers(self) -> str:
        """`B-000001 to A-000012`."""
        return " to ".join(dict.fromkeys((self.first_number, self.last_number)))


@dataclass(frozen=True)
class Backlog:
    run: BillRun
    totals: Mapping[str, Decimal]
    """By currency. It is empty if none of them charges or credits anything."""
    is_first: bool
    """Nothing has been posted, or marked as posted."""
    may_be_posted: bool
    """They go back so far that the billing system may have had some of them from an export."""

    @property
    def words(self) -> str:
        """`B-000001 to A-000012, issued 2025-07-10, for $1,200.00 in all`."""
        total = totals_text(self.totals.items()) or "nothing"
        days = " to ".join(map(str, sorted({self.run.issued.start, self.run.issued.end})))
        return f"{self.run.numbers}, issued {days}, for {total} in all"


def last_posting(snapshot: Snapshot) -> Posting | None:
    standing = select(Posting).where(~col(Posting.withdrawn))
    return snapshot.session.scalar(standing.order_by(col(Posting.id).desc()).limit(1))


def unposted_ids(snapshot: Snapshot) -> range:
    posting = last_posting(snapshot)
    newest = snapshot.session.scalar(select(func.max(IssuedBill.id))) or 0
    return range((posting.last_bill_id if posting else 0) + 1, newest + 1)


def ids_in(posting: Posting) -> range:
    return range(posting.first_bill_id, posting.last_bill_id + 1)


def run_of(snapshot: Snapshot, bill_ids: range) -> BillRun:
    first, last = (snapshot.get(IssuedBill, n, "bill") for n in (bill_ids[0], bill_ids[-1]))
    days = sorted(local(each.issued_at).date() for each in (first, last))
    return BillRun(bill_ids, first.number, last.number, Period(*days))


def backlog_of(snapshot: Snapshot, bill_ids: range) -> Backlog:
    """Sum up some unposted bills, of which there must be at least one."""
    run, is_first = run_of(snapshot, bill_ids), last_posting(snapshot) is None
    oldest = snapshot.get(IssuedBill, bill_ids[0], "bill")
    is_old = (
        oldest.format < _FIRST_FORMAT_WITH_POSTINGS
        or snapshot.now - oldest.issued_at > _LONGER_THAN_A_CYCLE
    )
    totals = charged_by(snapshot, bill_ids)
    may_be_posted = is_first and is_old and bool(totals)
    return Backlog(run, totals, is_first=is_first, may_be_posted=may_be_posted)


def charged_by(snapshot: Snapshot, bill_ids: range) -> dict[str, Decimal]:
    """What the bills charge, less what they credit, in each currency."""
    query = select(col(IssuedBill.currency), func.sum(IssuedBill.cents))
    query = query.where(among(bill_ids), col(IssuedBill.cents) != 0)
    sums = sorted(snapshot.rows(query.group_by(col(IssuedBill.currency))))
    return {currency: in_currency(int(cents), currency) for currency, cents in sums}

"""Issued bills as rows for a billing system: one for each line, or for each account."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Select, func, select
from sqlmodel import col

from overstrength.store.cents import in_currency
from overstrength.store.moments import with_offset
from overstrength.store.tables import AccountRow, BillShare, IssuedBill
from overstrength.store.work import Snapshot


class PostedRow(NamedTuple):
    """Stored batches hold these by position, so fields are only added at the end."""

    number: str
    account: str
    name: str
    period_start: date
    period_end: date
    revision: int
    issued: datetime
    line: str
    description: str
    amount: Decimal
    """What it charges or, if it has a `rate`, what that stands for. A credit is negative."""
    currency: str
    code: str = ""
    rate: Decimal | None = None
    volume: Decimal | None = None


def among(bill_ids: range) -> ColumnElement[bool]:
    return col(IssuedBill.id).between(bill_ids.start, bill_ids.stop - 1)


def lines_query() -> Select[Any]:
    """Each line of each document that charges or credits something, for `line_rows`."""
    cents = func.sum(BillShare.cents)
    columns: tuple[Any, ...] = (
        IssuedBill.number,
        AccountRow.code,
        IssuedBill.addressee,
        IssuedBill.starts,
        IssuedBill.ends,
        IssuedBill.revision,
        IssuedBill.issued_at,
        BillShare.line,
        func.min(BillShare.title),
        cents,
        IssuedBill.currency,
    )
    query = select(*columns).select_from(BillShare).join(IssuedBill).join(AccountRow)
    query = query.group_by(col(IssuedBill.id), col(AccountRow.id), col(BillShare.line))
    return query.having(cents != 0).order_by(col(IssuedBill.id), func.min(BillShare.id))


def line_rows(snapshot: Snapshot, query: Select[Any]) -> list[PostedRow]:
    rows = []
    for *document, issued, line, title, cents, currency in snapshot.rows(query):
        amount = in_currency(int(cents), currency)
        fields: tuple[Any, ...] = (*document, with_offset(issued), line, title, amount, currency)
        rows.append(PostedRow(*fields))
    return rows


def account_rows(lines: Iterable[PostedRow]) -> list[PostedRow]:
    """Each account's lines added up, but never across currencies or fee codes."""
    groups: dict[tuple[str, str, str], list[PostedRow]] = defaultdict(list)
    for row in lines:
        groups[row.account, row.currency, row.code].append(row)
    return list(map(_added_up, groups.values()))


def _added_up(rows: Sequence[PostedRow]) -> PostedRow:
    return rows[-1]._replace(
        number=" ".join(dict.fromkeys(row.number for row in rows)),
        period_start=min(row.period_start for row in rows),
        period_end=max(row.period_end for row in rows),
        revision=max(row.revision for row in rows),
        line=" ".join(dict.fromkeys(row.line for row in rows)),
        description=" + ".join(dict.fromkeys(row.description for row in rows)),
        amount=sum((row.amount for row in rows), Decimal(0)),
    )


def totals_of(rows: Iterable[PostedRow]) -> dict[str, Decimal]:
    """By currency."""
    totals: dict[str, Decimal] = defaultdict(Decimal)
    for row in rows:
        totals[row.currency] += row.amount
    return dict(sorted(totals.items()))

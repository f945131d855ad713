"""The records as rows, for spreadsheets, scripts and billing systems."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple, cast

from sqlalchemy import ColumnElement, DateTime, Select, and_, case, func, select
from sqlmodel import col

from lab.common.periods import Period
from overstrength.access import LAB_STAFF, Actor, Role
from overstrength.exports import FINDING_COLUMNS
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.accounts.timeline import Timeline, held_by
from overstrength.ledger.bills.issued import workings_of
from overstrength.ledger.exceedances.records import is_provisional, status_on
from overstrength.ledger.imports.of_account import bears_on
from overstrength.ledger.postings.layout import BILLING_FIELDS
from overstrength.ledger.postings.rows import line_rows, lines_query
from overstrength.ledger.results.loading import CHECKED, SELF_REPORTED, STANDING
from overstrength.ledger.results.remarks import remarks_of
from overstrength.ledger.rules import currency_of
from overstrength.spreadsheets import Cell
from overstrength.store.cents import in_currency
from overstrength.store.database import Database
from overstrength.store.moments import start_after, start_of, with_offset
from overstrength.store.tables import (
    AccountRow,
    AddedCharge,
    AnalystRow,
    AuditEntry,
    Exceedance,
    Import,
    IssuedBill,
    Report,
    ResultRow,
    Review,
    SampleRow,
    Site,
)
from overstrength.store.work import Snapshot
from surcharge import Bill


class Export(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


class Selection(NamedTuple):
    """Which records to export. By default, all."""

    account: str = ""
    period: Period | None = None

    def narrow(
        self, snapshot: Snapshot, query: Any, *, day: Any, account: Any = None, site: Any = None
    ) -> Any:
        """Keep the period's rows, and the account's own or those from its days at its sites."""
        if self.period:
            query = query.where(_during(day, self.period))
        if not self.account:
            return query
        account_id = account_coded(snapshot, self.account).id
        if site is not None:
            return query.where(held_by(snapshot, account_id, site, day))
        return query.where(col(account) == account_id)


EVERYTHING = Selection()


def _during(column: Any, period: Period) -> ColumnElement[bool]:
    """Moments are stored in UTC, and a period is made of the utility's own days."""
    if not _holds_moments(column):
        return col(column).between(period.start, period.end)
    return and_(column >= start_of(period.start), column < start_after(period.end))


def _holds_moments(column: Any) -> bool:
    return isinstance(column.type, DateTime)


def export_results(
    db: Database, actor: Actor, selection: Selection = EVERYTHING, *, history: bool = False
) -> Export:
    """The results that count. With `history`, every one, with its number, source and standing.

    Once any result has remarks, they are a further column. Then, once any is self-reported, a
    column says which. Last of all, the history has the analyst.
    """
    columns: dict[str, Any] = {
        "site": Site.name,
        "sample": SampleRow.label,
        "date": SampleRow.day,
        "kind": SampleRow.kind,
    } | {name: getattr(ResultRow, name) for name in ("analyte", "qualifier", "value", "unit")}
    if history:
        typed = (
            "id",
            "sample_id",
            "typed_name",
            "typed_value",
            "typed_unit",
            "file",
            "file_row",
            "method",
        )
        columns |= {name: getattr(ResultRow, name) for name in typed}
        columns |= {"standing": STANDING, "import": Import.id, "entered_by": Import.entered_by}
        columns |= {
            "entered_as": Import.title,
            "collector": SampleRow.collector,
            "lab": SampleRow.lab,
        }
    query = _select(columns).select_from(ResultRow).join(SampleRow).join(Site).join(Import)
    query = query.where(CHECKED).order_by(col(ResultRow.id))
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        query = selection.narrow(snapshot, query, day=SampleRow.day, site=SampleRow.site_id)
        if not history:
            query = query.where(STANDING == "")
        if remarks := remarks_of(snapshot):
            query = query.add_columns(col(ResultRow.id).label("remarks"))
        if snapshot.rows(select(col(Report.id)).where(col(Report.batch_id) > 0).limit(1)):
            # Under this heading the reader leaves them out, should the file be imported.
            query = query.add_columns(case((SELF_REPORTED, "yes"), else_="no").label("by_customer"))
        if history:
            query = query.outerjoin(AnalystRow, col(AnalystRow.result_id) == ResultRow.id)
            query = query.add_columns(func.coalesce(AnalystRow.name, "").label("analyst"))
        header, rows = _export(snapshot, query, figures=["value"])
    if remarks:
        at = header.index("remarks")
        rows = [[*row[:at], remarks.get(cast(int, row[at]), ""), *row[at + 1 :]] for row in rows]
    return Export(header, rows)


def export_findings(db: Database, actor: Actor, selection: Selection = EVERYTHING) -> Export:
    """The exceedances and indeterminate results that still stand as findings."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        query = _findings_query(snapshot.today)
        query = selection.narrow(snapshot, query, day=Exceedance.day, site=Exceedance.site_id)
        return _export(snapshot, query, figures=["value", "limit"])


def _findings_query(today: date) -> Select[Any]:
    renamed: dict[str, Any] = {
        "site": Site.name,
        "sample": func.coalesce(SampleRow.label, Exceedance.basis),
        "date": Exceedance.day,
        "limit": Exceedance.limit_value,
        "status": status_on(today),
        "provisional": is_provisional(today),
    }
    # Scripts may read the columns by position, so those that were added later come last.
    later = ("unit", "name", "limit_kind", "strict", "provisional")
    first = (name for name in FINDING_COLUMNS if name not in later)
    names = (*first, "id", "state", "resample_due", *later)
    columns = {
        name: renamed[name] if name in renamed else getattr(Exceedance, name) for name in names
    }
    query = _select(columns).select_from(Exceedance).join(Site, col(Site.id) == Exceedance.site_id)
    query = query.outerjoin(SampleRow, col(SampleRow.id) == Exceedance.sample_id)
    return query.where(col(Exceedance.state) != "cleared").order_by(col(Exceedance.id))


def export_bills(
    db: Database, actor: Actor, selection: Selection = EVERYTHING
) -> list[tuple[dict[str, str], Bill]]:
    """Each issued bill and adjustment with its workings. `charged` is what the document charges."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        query = select(IssuedBill, AccountRow).join(AccountRow).order_by(col(IssuedBill.id))
        query = selection.narrow(
            snapshot, query, day=IssuedBill.ends, account=IssuedBill.account_id
        )
        return [
            (
                {
                    "account": account.code,
                    "name": record.addressee,
                    "number": record.number,
                    "kind": "adjustment" if record.revision else "bill",
                    "issued": with_offset(record.issued_at).isoformat(),
                    "charged": str(in_currency(record.cents, record.currency)),
                },
                workings_of(snapshot, record),
            )
            for record, account in snapshot.session.execute(query)
        ]


def export_billing(db: Database, actor: Actor, selection: Selection = EVERYTHING) -> Export:
    """A row for each line of each document. `post_batch` gives each of them just once."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        query = selection.narrow(
            snapshot, lines_query(), day=IssuedBill.ends, account=IssuedBill.account_id
        )
        rows = line_rows(snapshot, query)
    return Export(BILLING_FIELDS, [row[: len(BILLING_FIELDS)] for row in rows])


def export_charges(db: Database, actor: Actor, selection: Selection = EVERYTHING) -> Export:
    """The fees, penalties, lab costs and hauled loads that officers have added."""
    columns: dict[str, Any] = {
        "id": AddedCharge.id,
        "account": AccountRow.code,
        "date": AddedCharge.day,
        "amount": AddedCharge.cents,
    }
    columns |= {
        name: getattr(AddedCharge, name)
        for name in ("kind", "title", "section", "axles", "settleable_solids")
    }
    query = (
        _select(columns)
        .select_from(AddedCharge)
        .join(AccountRow)
        .where(~col(AddedCharge.cancelled))
        .order_by(col(AddedCharge.id))
    )
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        query = selection.narrow(
            snapshot, query, day=AddedCharge.day, account=AddedCharge.account_id
        )
        dated = snapshot.rows(query.with_only_columns(AddedCharge.account_id, AddedCharge.day))
        timeline = Timeline.of_accounts(snapshot, {account_id for account_id, _ in dated})
        currencies = [currency_of(snapshot, timeline, *each) for each in dated]
        return _in_money(_export(snapshot, query), currencies)


def _in_money(export: Export, currencies: Sequence[str]) -> Export:
    """Turn the column `amount` from cents into money, given each row's currency."""
    column = export.header.index("amount")
    rows = [list(row) for row in export.rows]
    for row, currency in zip(rows, currencies, strict=True):
        row[column] = in_currency(int(str(row[column])), currency)
    return Export(export.header, rows)


def export_reviews(db: Database, actor: Actor, selection: Selection = EVERYTHING) -> Export:
    names = (
        "kind",
        "state",
        "submitted_at",
        "submitted_by",
        "grounds",
        "decided_at",
        "decided_by",
        "decision",
    )
    columns: dict[str, Any] = {"id": Review.id, "account": AccountRow.code}
    query = (
        _select(columns | {name: getattr(Review, name) for name in names})
        .select_from(Review)
        .join(AccountRow)
    )
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        query = selection.narrow(
            snapshot, query, day=Review.submitted_at, account=Review.account_id
        )
        return _export(snapshot, query.order_by(col(Review.id)))


def export_imports(db: Database, actor: Actor, selection: Selection = EVERYTHING) -> Export:
    """Every import, typed entry, correction and void."""
    names = (
        "id",
        "kind",
        "state",
        "title",
        "results",
        "entered_at",
        "entered_by",
        "approved_by",
        "withdrawn_because",
    )
    query = _select({name: getattr(Import, name) for name in names}).order_by(col(Import.id))
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        if selection.account:
            query = query.where(bears_on(snapshot, account_coded(snapshot, selection.account).id))
        entered_in = Selection(period=selection.period)
        return _export(snapshot, entered_in.narrow(snapshot, query, day=Import.entered_at))


def export_audit(db: Database, actor: Actor, selection: Selection = EVERYTHING) -> Export:
    names = ("id", "at", "actor", "action", "subject", "before", "after", "hash")
    query = _select({name: getattr(AuditEntry, name) for name in names}).order_by(
        col(AuditEntry.id)
    )
    with db.snapshot(actor, Role.ADMINISTRATOR, Role.OFFICER) as snapshot:
        return _export(
            snapshot,
            selection.narrow(snapshot, query, day=AuditEntry.at, account=AuditEntry.account_id),
        )


def account_names(db: Database, actor: Actor) -> dict[str, str]:
    """By account number."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return dict(map(tuple, snapshot.rows(select(col(AccountRow.code), col(AccountRow.name)))))


def _select(columns: dict[str, Any]) -> Select[Any]:
    return select(*(column.label(name) for name, column in columns.items()))


def _export(
    snapshot: Snapshot,
    query: Select[Any],
    *,
    figures: Sequence[str] = (),
) -> Export:
    header = list(query.selected_columns.keys())
    moments = [n for n, column in enumerate(query.selected_columns) if _holds_moments(column)]

    def rows() -> Iterator[list[Cell]]:
        for row in map(list, snapshot.rows(query)):
            for index in map(header.index, figures):
                row[index] = row[index] and Decimal(row[index])
            for index in moments:
                row[index] = row[index] and with_offset(row[index])
            yield row

    return Export(header, list(rows()))

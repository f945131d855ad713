"""One transaction, and the only two ways to write in it: add rows, or change a row.

Both leave a seal in the audit trail, from which `verify` can account for every sealed row.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, ColumnExpressionArgument, delete, func, select, update
from sqlalchemy.orm.attributes import set_committed_value
from sqlmodel import Session, col

from lab import InputError
from overstrength.access import Actor
from overstrength.store.audit import added, as_json, changed, entry_hash
from overstrength.store.bulk import insert_columns
from overstrength.store.tables import AuditEntry, Row
from overstrength.store.tables.base import table_of

R = TypeVar("R", bound=Row)

_LARGEST_ID = 2**31 - 1
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")  # "caf\udce9" is a Latin-1 argument read as UTF-8.


def local(moment: datetime) -> datetime:
    """A stored moment by this machine's clock."""
    return moment.replace(tzinfo=UTC).astimezone().replace(tzinfo=None)


@dataclass
class Snapshot:
    """Someone reading the database at one moment."""

    session: Session
    actor: Actor
    moment: datetime
    cache: dict[str, Any] = field(default_factory=dict)
    """For what is worth loading only once in a transaction."""
    _memos: dict[tuple[type[Row], ...], dict[Any, Any]] = field(default_factory=dict)

    @property
    def now(self) -> datetime:
        """The moment, in the form in which it is stored."""
        return self.moment.astimezone(UTC).replace(tzinfo=None, microsecond=0)

    @property
    def today(self) -> date:
        return local(self.now).date()

    def memo(self, *models: type[Row]) -> dict[Any, Any]:
        """A place for what was loaded from some tables. Writing to any of them empties it."""
        return self._memos.setdefault(models, {})

    def rows(self, query: Any) -> Sequence[Any]:
        """Rows and not models. Speed: 34,000 samples take 150 ms instead of 630 ms."""
        return self.session.connection().execute(query).all()

    def plain_rows(self, query: Any) -> Sequence[Any]:
        """The driver's own tuples, for text and whole numbers. Speed: saves 25 ms in 50,000."""
        with self.session.connection().execute(query) as result:
            return result.cursor.fetchall()

    def all(self, model: type[R], *conditions: ColumnExpressionArgument[bool]) -> Sequence[R]:
        query = select(model).where(*conditions).order_by(col(model.id))
        return self.session.scalars(query).all()

    def count(self, query: Any) -> int:
        return self.session.scalar(select(func.count()).select_from(query.subquery())) or 0

    def next_id(self, model: type[Row]) -> int:
        return (self.session.scalar(select(func.max(table_of(model).c.id))) or 0) + 1

    def get(self, model: type[R], row_id: int, noun: str) -> R:
        """A row by its number. Another customer's is refused just as if it did not exist."""
        row = self.session.get(model, row_id) if 0 < row_id <= _LARGEST_ID else None
        if row is None or not self.actor.sees(getattr(row, "account_id", 0)):
            raise InputError(f"there is no {noun} {row_id}")
        return row


@dataclass
class Work(Snapshot):
    """Someone writing. No other writer runs until they are done."""

    notices: list[str] = field(default_factory=list)
    """What follows from the change that its maker may not expect, such as a cancelled penalty."""
    _entries: list[dict[str, Any]] = field(default_factory=list)
    _seals: list[Any] = field(default_factory=list)

    def add(self, row: R) -> R:
        values = row.model_dump(exclude={"id"})
        _refuse_unstorable(values.values())
        (row.id,) = self.add_columns(type(row), {name: [value] for name, value in values.items()})
        return row

    def add_all(self, model: type[Row], rows: Sequence[Mapping[str, Any]]) -> range:
        """Add rows that all have the same keys, and return their numbers."""
        return self.add_columns(
            model, {name: [row[name] for row in rows] for name in rows[0]} if rows else {}
        )

    def add_columns(self, model: type[Row], given: Mapping[str, Sequence[Any]]) -> range:
        """Add rows a column at a time. A column that is left out takes its default."""
        count = len(next(iter(given.values()), ()))
        if not count:
            return range(0)
        table, first = table_of(model), self.next_id(model)
        ids = range(first, first + count)
        columns: dict[str, Sequence[Any]] = {"id": list(ids)}
        for name, spec in model.model_fields.items():
            if name != "id":
                columns[name] = given[name] if name in given else [spec.default] * count
        self._forget(model)
        insert_columns(self.session.connection(), table, columns)
        if model.sealed:
            self._seals += added(table.name, columns)
        return ids

    def change(self, row: Row, **values: Any) -> None:
        _refuse_unstorable(values.values())
        after = {name: value for name, value in values.items() if value != getattr(row, name)}
        if not after:
            return
        table = table_of(type(row))
        if row.sealed:
            before = {name: getattr(row, name) for name in after}
            self._seals.append(changed(table.name, row.id, before, after))
        self._forget(type(row))
        self.session.connection().execute(update(table).where(table.c.id == row.id).values(after))
        for name, value in after.items():
            set_committed_value(row, name, value)

    def change_all(self, model: type[Row], *conditions: ColumnElement[bool], **values: Any) -> int:
        """Change rows that are not sealed, and say how many there were."""
        assert not model.sealed
        self._forget(model)
        statement = update(table_of(model)).where(*conditions).values(values)
        return self.session.connection().execute(statement).rowcount

    def clear(self, model: type[Row], *conditions: ColumnElement[bool]) -> None:
        """Delete derived rows. Sealed rows are never deleted."""
        assert not model.sealed
        self._forget(model)
        self.session.connection().execute(delete(table_of(model)).where(*conditions))

    def _forget(self, written: type[Row]) -> None:
        for models, memo in self._memos.items():
            if written in models:
                memo.clear()

    def audit(
        self,
        action: str,
        subject: str,
        *,
        before: object = None,
        after: object = None,
        account_id: int | None = None,
    ) -> None:
        """Say in the trail what was done."""
        self._entries.append(
            {
                "at": self.now,
                "actor": self.actor.name,
                "action": action,
                "subject": subject,
                "account_id": account_id,
                "before": "" if before is None else as_json(before),
                "after": "" if after is None else as_json(after),
                "seals": "",
            }
        )

    def write_audit_entries(self) -> None:
        """Chain this transaction's entries to the trail. The last one carries the seals."""
        if self._seals:
            self._entries[-1]["seals"] = as_json(self._seals)
        newest = select(col(AuditEntry.hash)).order_by(col(AuditEntry.id).desc()).limit(1)
        previous = self.session.scalar(newest) or ""
        for entry in self._entries:
            previous = entry["hash"] = entry_hash(previous, entry)
        self.add_all(AuditEntry, self._entries)


def _refuse_unstorable(values: Iterable[object]) -> None:
    if any(isinstance(value, str) and _UNSTORABLE.search(value) for value in values):
        raise InputError("text cannot hold a NUL character, or bytes that are not UTF-8")


def in_chunks(ids: Iterable[int], size: int = 500) -> Iterator[list[int]]:
    """Few enough at a time for one SQL statement, and for memory to stay flat."""
    ordered = sorted(ids)
    return (ordered[start : start + size] for start in range(0, len(ordered), size))


def required(text: str, what: str) -> str:
    """Text that may not be left blank."""
    if not text.strip():
        raise InputError(f"{what} is required")
    return text.strip()

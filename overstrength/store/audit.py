"""The audit trail: the hashes that chain its entries and seal rows, and checking them.

Stored databases depend on every byte of these forms.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from hashlib import sha256
from typing import Any

from pydantic_core import to_json
from sqlalchemy import Connection, Table, func, select
from sqlmodel import SQLModel

from overstrength.store.tables import AuditEntry, Row
from overstrength.store.tables.base import table_of

ENTRY_FIELDS = ("at", "actor", "action", "subject", "account_id", "before", "after", "seals")

_ROWS_PER_SEAL = 5000


def as_json(value: object) -> str:
    return to_json(value).decode()


def digest(value: object) -> str:
    return sha256(to_json(value, bytes_mode="hex")).hexdigest()


def entry_hash(previous: str, entry: Mapping[str, Any]) -> str:
    return digest([previous, *(entry[name] for name in ENTRY_FIELDS)])


def added(table: str, columns: Mapping[str, Sequence[Any]]) -> Iterator[dict[str, Any]]:
    """Seals for new rows. They name their columns, so that a later format can add others."""
    ids = columns["id"]
    for start in range(0, len(ids), _ROWS_PER_SEAL):
        block = [values[start : start + _ROWS_PER_SEAL] for values in columns.values()]
        yield {
            "table": table,
            "added": [block[0][0], block[0][-1]],
            "columns": list(columns),
            "digest": digest(block),
        }


def changed(table: str, row_id: int, before: object, after: object) -> dict[str, Any]:
    return {"table": table, "changed": row_id, "before": before, "after": after}


Seal = Mapping[str, Any]


def audit_faults(connection: Connection) -> Iterator[str]:
    """Everything that was edited, added or removed other than by a workflow."""
    seals: list[Seal] = []
    previous, entries = "", table_of(AuditEntry)
    try:
        for entry in connection.execute(select(entries).order_by(entries.c.id)).mappings():
            if entry["hash"] != entry_hash(previous, dict(entry)):
                yield f"audit entry {entry['id']} was edited, or one before it was removed"
            elif entry["seals"]:
                seals += json.loads(entry["seals"])
            previous = entry["hash"]
    except (TypeError, ValueError):
        yield "the audit trail holds a value that cannot be read"
    yield from _row_faults(connection, seals)


def _row_faults(connection: Connection, seals: Sequence[Seal]) -> Iterator[str]:
    changes: dict[str, dict[int, list[Seal]]] = defaultdict(lambda: defaultdict(list))
    for seal in seals:
        if "changed" in seal:
            changes[seal["table"]][seal["changed"]].append(seal)
    sealed: Counter[str] = Counter()
    for seal in (seal for seal in seals if "added" in seal):
        table, (first, last) = SQLModel.metadata.tables[seal["table"]], seal["added"]
        sealed[table.name] += last - first + 1
        if not _is_intact(connection, table, seal, changes[table.name]):
            rows = f"row {first}" if first == last else f"one of rows {first} to {last}"
            yield f"table {table.name}: {rows} was edited or removed"
    for table in (table_of(model) for model in Row.__subclasses__() if model.sealed):
        count = connection.scalar(select(func.count()).select_from(table)) or 0
        if count > sealed[table.name]:
            yield f"table {table.name}: {count - sealed[table.name]} rows are not in the trail"


def _is_intact(
    connection: Connection, table: Table, seal: Seal, changes: Mapping[int, list[Seal]]
) -> bool:
    """Undo the recorded changes, newest first, and see whether the rows are as they were added."""
    names = seal["columns"]
    query = select(*(table.c[name] for name in names)).where(table.c.id.between(*seal["added"]))
    try:
        rows = [list(row) for row in connection.execute(query.order_by(table.c.id))]
    except (TypeError, ValueError):
        return False
    for row in rows:
        for change in reversed(changes.get(row[0], ())):
            for name in change["after"].keys() & set(names):
                if as_json(row[names.index(name)]) != as_json(change["after"][name]):
                    return False
                row[names.index(name)] = change["before"][name]
    return bool(digest(list(zip(*rows, strict=True))) == seal["digest"])

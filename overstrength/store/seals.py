"""The hashes in the audit trail. Stored databases depend on every byte of these forms."""

from collections.abc import Iterator, Mapping, Sequence
from hashlib import sha256
from typing import Any

from pydantic_core import to_json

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

"""Inserting many rows at the driver's own speed."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from sqlalchemy import Connection, Date, DateTime, Table


def insert_columns(
    connection: Connection, table: Table, columns: Mapping[str, Sequence[Any]]
) -> None:
    """Insert rows that are given a column at a time."""
    driver: Any = connection.connection.driver_connection
    quoted = connection.dialect.identifier_preparer.quote
    # Binding None is the slowest thing that sqlite3 does, and leaving the column out is the same.
    columns = {name: values for name, values in columns.items() if values.count(None) < len(values)}
    target = f"{quoted(table.name)} ({', '.join(map(quoted, columns))})"
    if connection.dialect.name == "postgresql":
        with driver.cursor().copy(f"COPY {target} FROM STDIN") as copy:
            for row in zip(*columns.values(), strict=True):
                copy.write_row(row)
        return
    stored = [_for_sqlite(connection, table, name, values) for name, values in columns.items()]
    marks = ", ".join("?" * len(columns))
    connection.exec_driver_sql(
        f"INSERT INTO {target} VALUES ({marks})", list(zip(*stored, strict=True))
    )


def _for_sqlite(
    connection: Connection, table: Table, name: str, values: Sequence[Any]
) -> Sequence[Any]:
    kind = table.c[name].type
    if not isinstance(kind, Date | DateTime):
        return values
    as_text = kind.dialect_impl(connection.dialect).bind_processor(connection.dialect)
    assert as_text is not None
    return list(map(cache(as_text), values))

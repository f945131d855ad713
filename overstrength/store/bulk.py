"""Inserting many rows through the driver itself.

Speed: 200,000 results are stored in SQLite in 2.7 s, instead of 7.3 s through SQLAlchemy.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import chain
from typing import Any

from sqlalchemy import Boolean, Connection, Date, DateTime, Table

Columns = Mapping[str, Sequence[Any]]

_ROWS_PER_STATEMENT = 50  # Speed: three times as quick as one row to a statement.


def insert_columns(connection: Connection, table: Table, columns: Columns) -> None:
    """Insert rows that are given a column at a time."""
    quoted = connection.dialect.identifier_preparer.quote
    target = f"{quoted(table.name)} ({', '.join(map(quoted, columns))})"
    if connection.dialect.name == "sqlite":
        stored = [_for_sqlite(connection, table, name, values) for name, values in columns.items()]
        _insert_in_blocks(connection, target, stored)
        return
    driver: Any = connection.connection.driver_connection
    with driver.cursor().copy(f"COPY {target} FROM STDIN") as copy:
        for row in zip(*columns.values(), strict=True):
            copy.write_row(row)


def _for_sqlite(
    connection: Connection, table: Table, name: str, values: Sequence[Any]
) -> Sequence[Any]:
    kind, dialect = table.c[name].type, connection.dialect
    if not isinstance(kind, Boolean | Date | DateTime):
        return values
    stored = kind.dialect_impl(dialect).bind_processor(dialect)
    assert stored is not None
    if _is_steady(values):  # Speed: saves 0.6 s in 1,000,000 results.
        return [stored(values[0])] * len(values)
    return list(map(cache(stored), values))  # Speed: saves 200 ms in 200,000 results.


def _is_steady(values: Sequence[Any]) -> bool:
    return bool(values[0] == values[-1] and values.count(values[0]) == len(values))


def _insert_in_blocks(connection: Connection, target: str, columns: list[Sequence[Any]]) -> None:
    """Many rows to a statement, and a column that never varies is bound once for them all."""
    count = len(columns[0])
    # Speed: binding those once saves 150 ms in 200,000 results.
    steady = list(map(_is_steady, columns))
    whole_blocks = count - count % _ROWS_PER_STATEMENT
    for start, stop, size in ((0, whole_blocks, _ROWS_PER_STATEMENT), (whole_blocks, count, 1)):
        marks, parameter = [], 1
        for is_steady in steady:
            marks.append([f"?{parameter + (0 if is_steady else row)}" for row in range(size)])
            parameter += 1 if is_steady else size
        rows = ", ".join(f"({', '.join(row)})" for row in zip(*marks, strict=True))
        spans = [
            (values, 1 if is_steady else size)
            for values, is_steady in zip(columns, steady, strict=True)
        ]
        blocks = [
            tuple(chain.from_iterable([v[n : n + width] for v, width in spans]))
            for n in range(start, stop, size)
        ]
        if blocks:
            connection.exec_driver_sql(f"INSERT INTO {target} VALUES {rows}", blocks)

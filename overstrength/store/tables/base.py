"""What every table has, and the kinds of column."""

from typing import Any, ClassVar

from sqlalchemy import BigInteger, DateTime, String, Table
from sqlmodel import Field, SQLModel


def word_field(**options: Any) -> Any:
    return Field(sa_type=String, **options)


def moment_field(**options: Any) -> Any:
    return Field(sa_type=DateTime, **options)


def cents_field(**options: Any) -> Any:
    return Field(sa_type=BigInteger, **options)


def link_field(table: str, *, index: bool = True, **options: Any) -> Any:
    return Field(foreign_key=f"{table}.id", index=index, **options)


class Row(SQLModel):
    """Writers take turns and number their own rows, so no database sequence is involved."""

    id: int = Field(default=0, primary_key=True, sa_column_kwargs={"autoincrement": False})

    sealed: ClassVar[bool] = True
    """Whether the audit trail vouches for every row. Secrets and derived rows are not sealed."""


def table_of(model: type[Row]) -> Table:
    return SQLModel.metadata.tables[str(model.__tablename__)]

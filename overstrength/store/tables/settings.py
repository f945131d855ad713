"""A utility's settings."""

from sqlmodel import Field

from overstrength.store.tables.base import Row


class Setting(Row, table=True):
    key: str = Field(unique=True)
    value: str

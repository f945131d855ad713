"""What a kind of list, such as one of accounts, is expected to hold.

The columns of each kind, with their labels and spellings, are in `lab/data/lists/`:

>>> form = ListForm(list_columns("volumes"), required=[("account",), ("volume",)], key="account")
>>> form.columns["volume"].holds, form.labels["unit"]
('number', 'Unit')

`lab.reading.plain_lists.read_list` reads a file by such a form.
"""

import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from lab.column_roles import squeezed
from lab.vocabulary import data

ListKind = Literal["accounts", "volumes"]

FACT = "fact:"
"""Starts the role of a column that holds an account's fact, as in `fact:meter`."""


@dataclass(frozen=True)
class ListColumn:
    """One thing that a list can hold. Its key in a `ListForm` is its role."""

    label: str
    spellings: Sequence[str] = ()
    """Patterns for the whole heading, as in `headings.toml`. The earliest that fits wins."""
    holds: Literal["text", "number", "date"] = "text"
    """Numbers come out like `1234.5`, and dates like `2025-06-30` or `2025-06`."""
    numbered: bool = False
    """Whether its heading may end in `#`. `Unit #` is a flat, and `Meter #` is no meter's size."""
    several: bool = False
    """Whether it takes every column that fits, joined by commas, and not only the best."""
    never_in_totals: bool = False
    """A row that fills it is a real one, even if its account is called `Total`."""


@dataclass(frozen=True)
class ListForm:
    """The columns that a caller expects, by role."""

    columns: Mapping[str, ListColumn]
    required: Sequence[Sequence[str]] = ()
    """Of each group of roles, a sheet needs at least one."""
    key: str = ""
    """The role that says whom a row is about. Totals and page furniture are told by its cell."""
    real_keys: Container[str] = ()
    """The keys that are somebody's, even if they look like `Total`."""

    @property
    def labels(self) -> dict[str, str]:
        return {role: column.label for role, column in self.columns.items()}

    def holding(self, kind: Literal["number", "date"]) -> list[str]:
        return [role for role, column in self.columns.items() if column.holds == kind]


def list_columns(kind: ListKind) -> dict[str, ListColumn]:
    """The columns of a kind of list, after those that every list has."""
    tables = data("lists")
    return {role: ListColumn(**told) for role, told in (tables["every"] | tables[kind]).items()}


def list_roles() -> set[str]:
    """Every role that a list of any kind has, apart from facts."""
    return {role for table in data("lists").values() for role in table}


def literally(*headings: str) -> list[str]:
    """Spellings that fit just these headings, however they are spaced or punctuated.

    >>> literally("Meter size", "e-mail")
    ['metersize', 'email']
    """
    return [re.escape(spelling) for spelling in map(squeezed, headings) if spelling]

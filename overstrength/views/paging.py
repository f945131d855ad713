"""Lists that take the same time to show however long they are."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import Any, Generic, TypeAlias, TypeVar

from sqlalchemy import ColumnElement, Select, and_, or_, true
from sqlmodel import col

from lab import InputError
from overstrength.store.work import Snapshot

T = TypeVar("T")
U = TypeVar("U")
Query: TypeAlias = "Select[*tuple[Any, ...]]"

PAGE_SIZE = 25
ALL_PAGES = 0
"""As a page's number, this asks for the whole list on one page."""
MOST_AT_ONCE = 20_000
_ROWS_COUNTED_AHEAD = 1000


@dataclass(frozen=True)
class Page(Generic[T]):
    rows: tuple[T, ...]
    number: int
    """Counted from one."""
    total: int
    more: bool = False
    """Counting stopped at `total`, and the list goes on."""
    size: int = PAGE_SIZE

    @property
    def pages(self) -> int:
        return max(1, ceil(self.total / self.size))

    @property
    def counted(self) -> str:
        """The total in words: `12`, or `more than 1,000`."""
        return f"more than {self.total:,}" if self.more else f"{self.total:,}"

    @property
    def offset(self) -> int:
        return (self.number - 1) * self.size

    def holding(self, rows: Iterable[U]) -> "Page[U]":
        """The same page, with its rows in another form."""
        return Page(tuple(rows), self.number, self.total, self.more, self.size)


def page_of(snapshot: Snapshot, query: Query, number: int, size: int = PAGE_SIZE) -> Page[Any]:
    """One page of an ordered query. A page past the end gives the last one."""
    if number == ALL_PAGES:
        return _whole(snapshot.rows(query.limit(MOST_AT_ONCE + 1)))
    most = (max(number, 1) - 1) * size + _ROWS_COUNTED_AHEAD
    found = snapshot.count(query.order_by(None).limit(most + 1))
    page = _within(Page((), number, min(found, most), found > most, size))
    return page.holding(snapshot.rows(query.limit(size).offset(page.offset)))


def page_from(rows: Sequence[T], number: int) -> Page[T]:
    """One page of what is at hand already."""
    if number == ALL_PAGES:
        return _whole(rows)
    page = _within(Page((), number, len(rows)))
    return page.holding(rows[page.offset : page.offset + PAGE_SIZE])


def _whole(rows: Sequence[T]) -> Page[T]:
    if len(rows) > MOST_AT_ONCE:
        raise InputError(
            f"this list has more than {MOST_AT_ONCE:,} rows; narrow it with the boxes above it, "
            "or take the records from Exports"
        )
    return Page(tuple(rows), 1, len(rows), size=MOST_AT_ONCE)


def matching(search: str, *columns: Any) -> ColumnElement[bool]:
    """Any of the columns holds the text, in any letter case. No text matches everything."""
    if not (text := search.replace("\0", "").strip()):
        return true()
    return or_(*(_holds(column, text) for column in columns))


def _holds(column: Any, text: str) -> ColumnElement[bool]:
    """SQLite, and PostgreSQL in the C locale, know the case of ASCII letters only."""
    if text.isascii():
        return col(column).icontains(text, autoescape=True)
    # "Café" is (?:C|c)(?:A|a)(?:F|f)(?:É|é).
    pattern = "".join(map(_in_any_case, text))
    # Speed: "Caf" rules most rows out first, so 34,000 samples take 50 ms instead of 160 ms.
    ascii_part = max(re.split(r"[^\x00-\x7f]", text), key=len)
    return and_(_holds(column, ascii_part), col(column).regexp_match(pattern))


def _in_any_case(letter: str) -> str:
    """Alternatives and not a [class], which a SQL_ASCII database would read byte by byte."""
    forms = {letter, letter.lower(), letter.upper(), letter.upper().lower()}
    if "Σ" in forms:  # The one letter with a second small form, for the end of a word.
        forms.add("ς")
    return f"(?:{'|'.join(map(re.escape, sorted(forms)))})"


def _within(page: Page[Any]) -> Page[Any]:
    return replace(page, number=min(max(page.number, 1), page.pages))

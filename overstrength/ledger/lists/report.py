"""What becomes of every row and column of a list.

One function stores a list and gives its `ListReport`. A preview runs that same function in
`Database.rehearsal`, which keeps nothing, so it cannot differ from the import:

    def preview_things(db, actor, file) -> ListReport:
        with db.rehearsal(actor, *ACCOUNT_KEEPERS) as work:
            return _enter(work, read_list(file, FORM)).with_notices(work.notices)

    def import_things(db, actor, file, as_shown=None):
        with db.work(actor, *ACCOUNT_KEEPERS) as work:
            report = _enter(work, read_list(file, FORM))
            report.require(as_shown)

`_enter` asks nothing itself. It puts its questions in `queries`, for `queries.ask`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum

from lab import InputError
from lab.profiles import IGNORE
from lab.reading.plain_lists import PlainList
from overstrength.questions import ListQuestion

LEFT_OUT = "Left out"


class ListFate(StrEnum):
    NEW = "new"
    CHANGED = "changed"
    UNCHANGED = "unchanged"
    SKIPPED = "skipped"


@dataclass(frozen=True)
class ListEntry:
    """One account or volume, from one or more rows of a list."""

    place: str
    """That of its first row."""
    account: str
    fate: ListFate
    stored: Mapping[str, str] = field(default_factory=dict)
    """What is kept, in words, by the headings of a preview. Every entry has the same ones."""
    note: str = ""
    """What it changes, or why it is skipped."""
    rows: int = 1


@dataclass(frozen=True)
class ListReport:
    listing: PlainList
    """The file as it was read, with its columns and the rows that are about nobody."""
    labels: Mapping[str, str]
    """Those of the roles that its columns can have."""
    entries: tuple[ListEntry, ...]
    queries: tuple[str, ...] = ()
    """What a person should confirm. A script is only warned."""
    warnings: tuple[str, ...] = ()
    list_id: int | None = None
    """Its number on record. A list that changes nothing has none."""
    questions: tuple[ListQuestion, ...] = ()
    """All that came up, answered or not. Nothing is stored until each has its answer."""

    def count(self, fate: ListFate) -> int:
        return sum(entry.fate is fate for entry in self.entries)

    @property
    def rows_skipped(self) -> int:
        own = sum(entry.rows for entry in self.entries if entry.fate is ListFate.SKIPPED)
        return own + sum(part.count for part in (*self.listing.titles, *self.listing.skipped))

    def label(self, role: str) -> str:
        """What a column was taken for, in words."""
        return LEFT_OUT if role == IGNORE else self.labels.get(role, "Not used")

    def left_out(self) -> list[str]:
        """Every row and column that nothing was made of, for whoever sees no preview."""
        lines = [f"{e.place}: {e.note}" for e in self.entries if e.fate is ListFate.SKIPPED]
        for table in self.listing.tables:
            if unused := [use.heading for use in table.columns if not use.role]:
                lines.append(
                    f"{table.source.at()}: these columns are not used: {', '.join(unused)}"
                )
        return [*lines, *map(str, self.listing.titles), *self.listing.notes()]

    def with_notices(self, notices: Iterable[str]) -> "ListReport":
        return replace(self, warnings=tuple(dict.fromkeys([*self.warnings, *notices])))

    def require(self, shown: "ListReport | None") -> None:
        """Stop unless this is what a person was shown, if they were shown anything."""
        if shown and (shown.entries, shown.queries) != (self.entries, self.queries):
            raise InputError(
                "the records have changed since the preview was made, so nothing was stored; "
                "look at it again"
            )

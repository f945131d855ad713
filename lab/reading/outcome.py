"""What a reader gives back: the results, and an account of everything else in the files."""

from dataclasses import dataclass, field

from lab.bench.texts import SheetText
from lab.flags import Flag
from lab.reading.figure_count import CountedSheet, FigureCount
from lab.reading.request import Upload
from lab.records import Result, Source


@dataclass(frozen=True)
class Skipped:
    """Entries that are not results, such as lab blanks, counted by their reason."""

    place: str
    reason: str
    count: int = 1

    def __str__(self) -> str:
        return f"{self.place}: skipped {self.count:,}: {self.reason}"


@dataclass(frozen=True)
class UnknownName:
    """An analyte outside the catalogue. Its results are kept, but never checked or billed."""

    name: str
    count: int
    suggestions: tuple[str, ...]
    """Keys of the catalogue that it may mean."""
    objection: str = ""
    """Where the catalogue has the name, what is wrong with the unit."""


@dataclass(frozen=True)
class ColumnUse:
    """What one column was taken for. In a cross-tab, a row of sample details is one too."""

    heading: str
    role: str
    """A key of `COLUMN_ROLES`. A column that holds one analyte's results is a "value"."""
    analyte: str = ""
    """The catalogue's key, for a column that holds one analyte's results."""


@dataclass(frozen=True)
class TableRead:
    """How one table was understood."""

    source: Source
    layout: str
    """One of "long", "wide", "cross-tab" and "samples", a list that results are linked to."""
    row: int
    """The row of its headings."""
    columns: tuple[ColumnUse, ...]


@dataclass(frozen=True)
class Reading:
    """Everything that was found in some files."""

    results: tuple[Result, ...]
    skipped: tuple[Skipped, ...] = ()
    unknown: tuple[UnknownName, ...] = ()
    warnings: tuple[str, ...] = ()
    tables: tuple[TableRead, ...] = ()
    figures: FigureCount = field(default_factory=FigureCount)
    """What each of the files' figures was taken for. Those not understood are warned of too."""
    sheets: tuple[CountedSheet, ...] = field(default=(), compare=False, repr=False)
    """The same cell by cell, for showing a sheet."""
    pdfs: tuple[Upload, ...] = field(default=(), compare=False, repr=False)
    """The PDFs among the files, read or not. A result from one has a `source.page`."""
    benches: tuple[SheetText, ...] = field(default=(), compare=False, repr=False)
    """The bench sheets that results were worked out from."""
    bench_flags: tuple[Flag, ...] = field(default=(), compare=False, repr=False)
    """What those sheets cast doubt on, such as each result of a batch whose blank failed."""


@dataclass(frozen=True)
class SheetPreview:
    """The first rows of a sheet, as text."""

    source: Source
    rows: tuple[tuple[str, ...], ...]
    header: int
    """The index in `rows` of the row that most likely holds the headings."""
    roles: tuple[str, ...]
    """The role that each of those headings suggests, or nothing."""

"""A stored bench sheet, as it stands or as it stood."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from sqlalchemy import select
from sqlmodel import col

from lab import InputError, Sample, Source, Upload, analyte_name
from lab.bench.batch import BatchDetails, WorkedBatch, WorkedSample, work_out
from lab.bench.cells import (
    COLUMNS,
    ReadRows,
    RowText,
    headings_of,
    read_details,
    read_rows,
    sample_in,
)
from lab.bench.estimates import needs_a_choice
from lab.bench.methods import TESTS, BenchTest
from lab.bench.rows import BenchRole, WorkedRow
from lab.bench.workings import BottleLine, bottle_lines
from overstrength.store.tables import BenchEntry, BenchSheet
from overstrength.store.work import Snapshot, Work, in_chunks, local

WHOLE_BATCH = 0
"""The line of a sheet's times and analyst."""

CellName = tuple[int, str]
"""A line and a heading."""

SampleTest = tuple[Sample, str]
"""A sample and a test."""


@dataclass(frozen=True)
class StoredSheet:
    record: BenchSheet
    entries: tuple[BenchEntry, ...]

    @property
    def id(self) -> int:
        return self.record.id

    @property
    def test(self) -> BenchTest:
        return TESTS[self.record.test]

    @property
    def source(self) -> Source:
        return Source(f"Bench sheet {self.id}")

    @property
    def day(self) -> date:
        return (self.details.started or local(self.record.opened_at)).date()

    @property
    def last_entry(self) -> int:
        return self.entries[-1].id

    def as_of(self, entry_id: int) -> "StoredSheet":
        return replace(self, entries=tuple(e for e in self.entries if e.id <= entry_id))

    @cached_property
    def history(self) -> Mapping[CellName, list[BenchEntry]]:
        """Each cell's entries, oldest first."""
        cells: dict[CellName, list[BenchEntry]] = {}
        for entry in self.entries:
            cells.setdefault((entry.line, entry.heading), []).append(entry)
        return cells

    def text(self, line: int, heading: str) -> str:
        entries = self.history.get((line, heading))
        return entries[-1].text if entries else ""

    def cells(self, line: int) -> RowText:
        return self._lines.get(line, {})

    @cached_property
    def _lines(self) -> Mapping[int, RowText]:
        lines: dict[int, dict[str, str]] = defaultdict(dict)
        for entry in self.entries:
            lines[entry.line][entry.heading] = entry.text
        return lines

    @property
    def rows(self) -> dict[int, RowText]:
        return {line: cells for line, cells in sorted(self._lines.items()) if line != WHOLE_BATCH}

    @cached_property
    def headings(self) -> list[str]:
        """Those that any row has a use for."""
        used = {heading for cells in self.rows.values() for heading in headings_of(cells)}
        return [heading for heading in COLUMNS if heading in used]

    def row_name(self, line: int) -> str:
        cells = self.cells(line)
        role = "" if cells["role"] == BenchRole.SAMPLE else cells["role"].capitalize()
        test = "" if cells["test"] == self.record.test else analyte_name(cells["test"])
        return " ".join(filter(None, [role, cells.get("sample"), test]))

    @property
    def abandoned_because(self) -> str:
        return self.text(WHOLE_BATCH, "left_out")

    def analysis(self, line: int) -> SampleTest | None:
        """None for a row that is the whole batch's."""
        sample = sample_in(self.cells(line))
        return (sample, self.text(line, "test")) if sample else None

    @cached_property
    def _read(self) -> tuple[ReadRows, BatchDetails]:
        read = read_rows(self.rows)
        try:
            return read, read_details(self.cells(WHOLE_BATCH))
        except InputError as error:
            read.wrong[WHOLE_BATCH] = str(error)
            return read, BatchDetails()

    @cached_property
    def batch(self) -> WorkedBatch:
        """From the rows that are complete, so it may yet change."""
        read, details = self._read
        return work_out(read.rows, details)

    @property
    def details(self) -> BatchDetails:
        return self._read[1]

    @property
    def wrong(self) -> Mapping[int, str]:
        return self._read[0].wrong

    @property
    def unfinished(self) -> Mapping[int, str]:
        return self._read[0].unfinished

    def waits_for(self, analysis: SampleTest | None) -> list[int]:
        """The lines, its own or the batch's, that are unfinished or wrong."""
        lines = sorted({*self.unfinished, *self.wrong})
        return [n for n in lines if n == WHOLE_BATCH or self.analysis(n) in (analysis, None)]

    @cached_property
    def worked(self) -> Mapping[SampleTest, WorkedSample]:
        samples = () if self.abandoned_because else self.batch.samples
        return {(each.sample, each.test): each for each in samples}

    @cached_property
    def finished(self) -> Mapping[SampleTest, WorkedSample]:
        return {key: each for key, each in self.worked.items() if not self.waits_for(key)}

    def open_to_choice(self) -> dict[SampleTest, list[int]]:
        """The lines of each sample whose bottles leave it to the technician to say < or >."""
        bottles: dict[SampleTest, list[WorkedRow]] = defaultdict(list)
        for each in self.batch.rows.values():
            if each.row.sample and each.row.role is BenchRole.SAMPLE:
                bottles[each.row.sample, each.row.test].append(each)
        return {
            analysis: [bottle.row.number for bottle in its_own]
            for analysis, its_own in bottles.items()
            if needs_a_choice(its_own) and not self.waits_for(analysis)
        }

    def bottles_of(self, worked: WorkedSample) -> list[BottleLine]:
        """A sample's own rows and the batch's controls, and nothing of any other sample."""
        roles = (BenchRole.SEED, BenchRole.STANDARD)
        shared = (each for each in self.batch.rows.values() if each.row.role in roles)
        return bottle_lines([*shared, *worked.bottles], self.batch.controls)


def load_sheets(snapshot: Snapshot, sheet_ids: Iterable[int]) -> dict[int, StoredSheet]:
    """By their numbers, oldest first."""
    sheets = {}
    for chunk in in_chunks(set(sheet_ids)):
        entries: dict[int, list[BenchEntry]] = defaultdict(list)
        query = select(BenchEntry).where(col(BenchEntry.sheet_id).in_(chunk))
        for entry in snapshot.rows(query.order_by(col(BenchEntry.id))):
            entries[entry.sheet_id].append(entry)
        for record in snapshot.all(BenchSheet, col(BenchSheet.id).in_(chunk)):
            sheets[record.id] = StoredSheet(record, tuple(entries[record.id]))
    return sheets


def load_sheet(snapshot: Snapshot, sheet_id: int) -> StoredSheet:
    return load_sheets(snapshot, [snapshot.get(BenchSheet, sheet_id, "bench sheet").id])[sheet_id]


def open_sheet(
    work: Work, rows: Mapping[int, RowText], details: RowText, upload: Upload | None = None
) -> StoredSheet:
    test, sha256 = rows[min(rows)]["test"], upload.fingerprint if upload else ""
    record = BenchSheet(test=test, opened_at=work.now, opened_by=work.actor.name, sha256=sha256)
    work.add(record)
    write_cells(work, record.id, {WHOLE_BATCH: details, **rows})
    after = {"test": test, "rows": len(rows), "file": upload and upload.name}
    work.audit("started a bench sheet", f"bench sheet {record.id}", after=after)
    return load_sheet(work, record.id)


def write_cells(work: Work, sheet_id: int, lines: Mapping[int, RowText]) -> None:
    who = {"sheet_id": sheet_id, "entered_at": work.now, "entered_by": work.actor.name}
    entries = [
        who | {"line": line, "heading": heading, "text": text}
        for line, cells in lines.items()
        for heading, text in cells.items()
    ]
    work.add_all(BenchEntry, entries)

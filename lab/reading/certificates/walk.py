"""Going down a certificate's pages. Each line ends as results, as a skip, or as a problem."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lab.common.problems import InputError, Problem
from lab.reading.certificates.entries import Entry, entries_of, figures_passed_over
from lab.reading.certificates.heads import Head, head_at
from lab.reading.certificates.labels import PdfDetail, Said, said_on
from lab.reading.certificates.rows import PdfRow, rows_in
from lab.reading.certificates.samples_across import with_samples_across
from lab.reading.certificates.standing import CONTROL, Aside, SampleAbove, TestAbove
from lab.reading.certificates.wording import figures_in, has_a, is_figure, is_moment
from lab.reading.files.pdf_lines import PdfLine
from lab.reading.files.pdfs import PdfPage
from lab.reading.layouts.headings import DATE_ROLES, NAMING_ROLES, SAMPLE_ROLES, Headings
from lab.records import Source
from lab.units import Dimension, is_unit

OUTSIDE = "figures outside any table of results"


class PageRead(NamedTuple):
    """What became of one page."""

    source: Source
    entries: dict[int, dict[int, Entry]]
    """The results by their column, and then by their line."""
    skipped: Counter[str]
    """How many figures were passed over, by reason."""
    unclear: list[tuple[PdfLine, Problem]]


def heads_on(lines: Sequence[PdfLine], headings: Headings) -> Iterator[Head]:
    earliest = at = 0
    while at < len(lines):
        if head := head_at(lines, at, earliest, headings):
            head = with_samples_across(lines, head, earliest, headings)
            yield head
            earliest = head.lines.stop
        at = max(at + 1, earliest)


def _looks_like_a_result(line: PdfLine, headings: Headings) -> bool:
    """A known analyte beside a figure, or any name beside a figure and a concentration's unit."""
    texts = [part.strip() for phrase in line.phrases for part in phrase.text.split(": ")]
    if not any(map(is_figure, texts[1:])):
        return False
    if keys := {headings.analyte(text.rstrip(":")) for text in texts if len(text) > 1} - {""}:
        return keys != {"temperature"}  # That of the cooler.
    return any("/" in text and is_unit(text, Dimension.CONCENTRATION) for text in texts)


@dataclass
class Walk:
    """Keeps what holds from one line to the next, and from one page to the next."""

    file: str
    headings: Headings
    sample: SampleAbove = field(default_factory=SampleAbove)
    aside: Aside = field(default_factory=Aside)
    head: Head | None = None
    other_date: str = ""
    """When the report was printed, or the like. It may settle the order of day and month."""
    last_row: Entry = field(default_factory=dict)
    """The sample's details in the row above, in a table that has columns for them."""
    is_paperwork: bool = False

    def __post_init__(self) -> None:
        self.test = TestAbove(self.headings)

    def read(self, page: PdfPage) -> PageRead:
        found = PageRead(Source.of_page(self.file, page.number), {}, Counter(), [])
        for each in (self.sample, self.test, self.aside):
            each.turn_page()
        self.is_paperwork, lines = False, page.lines
        heads = list(heads_on(lines, self.headings))
        stops = [*(head.lines.start for head in heads), len(lines)]
        self._read_lines(lines[: stops[0]], None, found)
        for head, stop in zip(heads, stops[1:], strict=True):
            self._start_table(head, [lines[at] for at in head.lines], found)
            self._read_lines(lines[head.lines.stop : stop], lines[head.lines.stop - 1], found)
        if not (heads or found.entries or found.skipped[CONTROL]):
            self.head = None
        return found

    def _start_table(self, head: Head, lines: list[PdfLine], found: PageRead) -> None:
        if head.names_samples:
            same = self.head is not None and _samples_of(head) == _samples_of(self.head)
            if any(each.keys() & DATE_ROLES for each in _samples_of(head)):
                self.aside.meet_sample()
            for line in lines:  # The matrix may stand beside the samples' labels.
                details = said_on(line, self.headings).details
                self.sample.take([each for each in details if each.role == "matrix"])
        else:
            same = not self.sample.is_new()
        if head.having(*DATE_ROLES) and head.having(*NAMING_ROLES):
            self.aside.meet_sample()
        if group := "".join(column.caption for column in head.having("analyte")):
            self.test.take(Said([], [group]))
        self.test.start_table(same_sample=same)
        self.head = head

    def _read_lines(self, lines: Sequence[PdfLine], above: PdfLine | None, found: PageRead) -> None:
        rows = rows_in(lines, above, self.head, self.headings) if self.head else []
        by_line = {line: row for row in rows for line in (row.line, *row.wrapped)}
        for line in lines:
            row = by_line.get(line)
            if not (row and self.head) or (above is None and not self._runs_over(row)):
                self._take_line(line, found)
            elif reason := self._why_aside():
                found.skipped[reason] += figures_in(line)
                self.aside.has_figures = True
            elif line is row.line:
                self._take_row(row, self.head, found)

    def _why_aside(self) -> str:
        return self.aside.reason or (CONTROL if self.head and self.head.is_control else "")

    def _runs_over(self, row: PdfRow) -> bool:
        """Whether a row above any head keeps to the columns of the page before."""
        columns = self.head.columns if self.head else ()
        figures = (p for p in row.line.phrases[1:] if is_figure(p.text))
        keeps = all(any(p.overlap(c.box) > -p.em for c in columns) for p in figures)
        return (keeps and _looks_like_a_result(row.line, self.headings)) or (
            keeps and len(row.cells) > 2
        )

    def _take_line(self, line: PdfLine, found: PageRead) -> None:
        said = said_on(line, self.headings)
        if len(line.phrases) < 4 and self.aside.begins_with(said):
            self.sample.forget()
        self.is_paperwork |= any(has_a(t, "paperwork") and len(t) < 50 for t in said.titles)
        self._take_details(said)
        self.test.take(said)
        if self.sample.is_named_and_dated():
            self.aside.meet_sample()
        is_result = _looks_like_a_result(line, self.headings)
        self.aside.has_figures |= is_result
        reason = self._why_aside() if is_result else self.aside.reason
        if reason or self.is_paperwork or not is_result:
            used = {detail.text for detail in said.details if detail.role in SAMPLE_ROLES}
            figures = (p for p in line.phrases if is_figure(p.text) and p.text not in used)
            found.skipped[reason or OUTSIDE] += sum(1 for _ in figures)
        elif not (self.head and not self.head.having("value", "") and len(line.phrases) > 2):
            cause = f'"{line.text[:60]}" looks like a result, but is in no table that is understood'
            found.unclear.append((line, Problem(found.source.at(line.number), cause)))
        else:  # A table of methods or of limits.
            found.skipped[OUTSIDE] += figures_in(line)

    def _take_details(self, said: Said) -> None:
        details = said.details
        roles = {detail.role for detail in details}
        if details and not details[0].label and details[0].role == "sample" and self.test.titles:
            details = [PdfDetail("label", "", self.test.titles.pop()), *details]
        if self.head and self.head.names_samples and roles & {"label", "sample"}:
            self.head = None  # Other samples may stand in the same columns.
        self.sample.take(details)
        for role, _, text in details:
            if role == "other_date" and is_moment(text):
                self.other_date = text

    def _take_row(self, row: PdfRow, head: Head, found: PageRead) -> None:
        same = not self.sample.is_new()
        if self.test.is_top_of_page:
            self.test.start_table(same_sample=same)
        above = self.sample.settled() | self.test.settled(same_sample=same)
        if head.names_samples and len(head.having("value")) > 1:
            above = {role: text for role, text in above.items() if role not in ("label", "sample")}
        if head.having("analyte"):
            above.pop("analyte", None)
        try:
            entries = list(entries_of(row, head, self.headings))
        except InputError as error:
            place = found.source.at(row.line.number)
            found.unclear.append((row.line, Problem(place, error.problems[0].cause)))
            return
        for column, entry in entries:
            whole = {"other_date": self.other_date} | above | self._filled_down(entry, head)
            found.entries.setdefault(column, {})[row.line.number] = whole
        for heading in figures_passed_over(row, head):
            found.skipped[f'figures in the column "{heading}"'] += 1

    def _filled_down(self, entry: Entry, head: Head) -> Entry:
        """A sample's details, or a group's name, may be printed only in its first row."""
        for roles in (SAMPLE_ROLES, {"context"}):
            printed = {column.role: "" for column in head.having(*roles)}
            if entry.keys() & printed.keys():
                self.last_row |= printed | {r: entry[r] for r in printed if r in entry}
            entry = {role: self.last_row.get(role, "") for role in printed} | entry
        return entry


def _samples_of(head: Head) -> list[Entry]:
    return [column.details for column in head.having("value")]

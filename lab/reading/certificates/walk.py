"""Going down a certificate's pages. Each line ends as results, as a skip, or as a problem."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lab.common.problems import InputError, Problem
from lab.reading.certificates.analytes_across import analytes_across_at
from lab.reading.certificates.asides import CONTROL, Aside
from lab.reading.certificates.columns import Head
from lab.reading.certificates.dating import without_dates_of_tests
from lab.reading.certificates.entries import Entry, entries_of, figures_passed_over, refuse_struck
from lab.reading.certificates.groups import GroupAbove
from lab.reading.certificates.heads import head_at
from lab.reading.certificates.labels import PdfDetail, Said, said_on
from lab.reading.certificates.loose_lines import looks_like_a_result, plain_results
from lab.reading.certificates.repeats import Repeats
from lab.reading.certificates.rows import rows_in, unit_over_results
from lab.reading.certificates.sample_lists import sample_lists
from lab.reading.certificates.samples_across import with_samples_across
from lab.reading.certificates.standing import SampleAbove
from lab.reading.certificates.wording import figures_in, has_a, is_a, is_figure, is_moment
from lab.reading.certificates.wrapping import PdfRow
from lab.reading.files.pdf_lines import PdfLine
from lab.reading.files.pdfs import PdfPage
from lab.reading.layouts.headings import DATE_ROLES, NAMING_ROLES, SAMPLE_ROLES, Headings
from lab.records import Source

OUTSIDE = "figures outside any table of results"
_MAY_BE_RESULTS = (
    "has a title of results, but names no sample that is known or dated, so its figures were "
    "skipped as more of the quality control before it"
)


class PageRead(NamedTuple):
    """What became of one page."""

    source: Source
    entries: dict[int, dict[int, Entry]]
    """The results by their column, and then by their line."""
    skipped: Counter[str]
    """How many figures were passed over, by reason."""
    unclear: list[tuple[PdfLine, Problem]]
    comments: list[str]
    """The text after labels such as `Comments:`."""
    doubts: list[str]

    def give_up(self, line: PdfLine, cause: str) -> None:
        self.unclear.append((line, Problem(self.source.at(line.number), cause)))


def heads_on(lines: Sequence[PdfLine], headings: Headings) -> Iterator[Head]:
    earliest = at = 0
    while at < len(lines):
        head = analytes_across_at(lines, at, headings)
        if not head and (head := head_at(lines, at, earliest, headings)):
            head = with_samples_across(lines, head, earliest, headings)
        if head:
            yield head
            earliest = head.lines.stop
        at = max(at + 1, earliest)


@dataclass
class Walk:
    """Keeps what holds from one line to the next, and from one page to the next."""

    file: str
    headings: Headings
    sample: SampleAbove = field(default_factory=SampleAbove)
    aside: Aside = field(default_factory=Aside)
    repeats: Repeats = field(default_factory=Repeats)
    head: Head | None = None
    other_date: str = ""
    """When the report was printed, or the like. It may settle the order of day and month."""
    is_paperwork: bool = False
    has_tables: bool = False
    """Whether any page so far has had a table of results."""

    def __post_init__(self) -> None:
        self.group = GroupAbove(self.headings)

    def read(self, page: PdfPage) -> PageRead:
        found = PageRead(Source.of_page(self.file, page.number), {}, Counter(), [], [], [])
        for each in (self.sample, self.group, self.aside):
            each.turn_page()
        self.is_paperwork, lines = False, page.lines
        heads = list(heads_on(lines, self.headings))
        self.has_tables |= any(head.having("value") for head in heads)
        stops = [*(head.lines.start for head in heads), len(lines)]
        self._read_lines(lines[: stops[0]], None, found)
        for head, stop in zip(heads, stops[1:], strict=True):
            self._start_table(head, [lines[at] for at in head.lines])
            self._read_lines(lines[head.lines.stop : stop], lines[head.lines.stop - 1], found)
        if not (heads or found.entries or found.skipped[CONTROL]):
            self.head = None
        return found

    def _start_table(self, head: Head, lines: list[PdfLine]) -> None:
        same = not self.sample.is_new()
        if head.names_samples:
            same = self.head is not None and head.samples == self.head.samples
            self.repeats.start_afresh()
            if not same:
                self.sample.own = {}
            for line in lines:  # The matrix may stand beside the samples' labels.
                details = said_on(line, self.headings).details
                self.sample.take([each for each in details if each.role == "matrix"])
        is_dated = any(each.keys() & DATE_ROLES for each in head.samples)
        if is_dated or (head.having(*DATE_ROLES) and head.having(*NAMING_ROLES)):
            self.aside.meet_sample()
        if group := "".join(column.caption for column in head.having("analyte")):
            self.group.take(Said([], [group]))
        self.group.start_table(same_sample=same)
        self.head = head

    def _read_lines(self, lines: Sequence[PdfLine], above: PdfLine | None, found: PageRead) -> None:
        """The lines under a head, whose last is `above`, or else those at the top of a page."""
        lists = {each.lines[0]: each for each in sample_lists(lines, self.headings)}
        listed = {line for each in lists.values() for line in each.lines[1:]}
        lines = [line for line in lines if line not in listed]
        rows = rows_in(lines, above, self.head, self.headings) if self.head else []
        by_line = {line: row for row in rows for line in (row.line, *row.wrapped)}
        for line in lines:
            row, head = by_line.get(line), self.head
            if line in lists:
                self.sample.take_list(lists[line].samples)
                found.skipped[OUTSIDE] += sum(map(figures_in, lists[line].lines))
            elif not (row and head) or (above is None and not self._runs_over(row, head)):
                self._take_line(line, found)
            elif reason := self._why_aside():
                found.skipped[reason] += figures_in(line)
                self.aside.has_figures = True
                self.group.forget()
                if self.aside.is_in_doubt and not head.is_control:
                    found.doubts.append(_MAY_BE_RESULTS)
            elif line is row.line:
                self._take_row(row, head, found)

    def _why_aside(self) -> str:
        """A table with columns of quality control is that, unless it is a new sample's first."""
        is_control = self.head and self.head.is_control and not self.sample.is_named_and_dated()
        return self.aside.reason or (CONTROL if is_control else "")

    def _runs_over(self, row: PdfRow, head: Head) -> bool:
        """Whether a row above any head keeps to the columns of the page before."""
        figures = (phrase for phrase in row.line.phrases[1:] if is_figure(phrase.text))
        keeps = all(any(each.overlap(c.box) > -each.em for c in head.columns) for each in figures)
        return keeps and (len(row.cells) > 2 or looks_like_a_result(row.line, self.headings))

    def _take_line(self, line: PdfLine, found: PageRead) -> None:
        said = said_on(line, self.headings)
        if self.aside.begins_with(said):
            self.sample.forget()
        self.is_paperwork |= any(has_a(t, "paperwork") and len(t) < 50 for t in said.titles)
        if looks_like_a_result(line, self.headings):
            self.aside.has_figures = True
            if not (self._why_aside() or self.is_paperwork):
                self._take_loose_result(line, found)
                return
        self._take_said(said, unit_over_results(line, self.head) if self.head else "")
        if not self._why_aside():
            found.comments.extend(d.text for d in said.details if is_a(d.label, "afterword"))
        used = {detail.text for detail in said.details if detail.role in SAMPLE_ROLES}
        figures = [p for p in line.phrases if is_figure(p.text) and p.text not in used]
        found.skipped[self._why_aside() or OUTSIDE] += len(figures)

    def _take_said(self, said: Said, unit: str) -> None:
        details = said.details
        if details and details[0][:2] == ("sample", "") and details[1].role == "matrix":
            details = [PdfDetail("label", "", title) for title in self.group.titles[-1:]] + details
        if self.head and self.head.names_samples and any(d.role in NAMING_ROLES for d in details):
            self.head = None  # Other samples may stand in the same columns.
        self.sample.take(details)
        self.group.take(said._replace(details=[*details, PdfDetail("unit", "", unit)]))
        is_named_again = self.aside.may_end_by_name() and self.sample.recall()
        if is_named_again or self.sample.is_named_and_dated():
            self.aside.meet_sample()
        for role, _, text in details:
            if role == "other_date" and is_moment(text):
                self.other_date = text

    def _take_loose_result(self, line: PdfLine, found: PageRead) -> None:
        """Only a certificate with no tables, which has named its sample, is read line by line."""
        entries = plain_results(line, self.headings)
        if entries and not self.has_tables and self.sample.is_known():
            self._add(line, enumerate(entries), self._standing(), found)
        else:
            shown = line.text[:60]
            found.give_up(line, f'"{shown}" looks like a result, but is in no table that is known')

    def _standing(self) -> Entry:
        same = not self.sample.is_new()
        if self.sample.recalled:
            self.repeats.recall()
        elif self.sample.fresh.keys() & NAMING_ROLES:
            self.repeats.start_afresh()
        if self.group.is_top_of_page:
            self.group.start_table(same_sample=same)
        standing = self.sample.settled() | self.group.settled(same_sample=same)
        return {"other_date": self.other_date} | standing

    def _take_row(self, row: PdfRow, head: Head, found: PageRead) -> None:
        if head.is_control:
            found.give_up(row.line, "a sample's table has columns of quality control")
            return
        standing = self._standing()
        own = {"analyte"} if head.having("analyte") else set()
        if head.names_samples and len(head.samples) > 1:
            own |= {"label", "sample"}
        standing = {role: text for role, text in standing.items() if role not in own}
        entries = entries_of(row, head, standing.get("unit", ""), self.headings)
        filled = (
            (column, self._filled(entry, standing | head.samples[column], head))
            for column, entry in entries
        )
        if self._add(row.line, filled, standing, found):
            found.skipped.update(figures_passed_over(row, head))

    def _filled(self, entry: Entry, standing: Entry, head: Head) -> Entry:
        entry = self.sample.filled_down(entry, head)
        number = {"sample": entry["sample"]} if "sample" in entry else {}
        labelled = self.sample.with_listed(standing | number)
        return without_dates_of_tests(entry, labelled, head, self.headings)

    def _add(
        self, line: PdfLine, entries: Iterable[tuple[int, Entry]], standing: Entry, found: PageRead
    ) -> bool:
        """Add all of a line's results, or else give it up."""
        try:
            refuse_struck(line.phrases)
            whole = {column: self.sample.with_listed(standing | e) for column, e in entries}
            for entry in whole.values():
                self.repeats.check(entry, found.source, line.number)
        except InputError as error:
            found.give_up(line, error.problems[0].cause)
            return False
        for column, entry in whole.items():
            found.entries.setdefault(column, {})[line.number] = entry
        return True

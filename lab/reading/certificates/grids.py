"""A certificate as grids, with an account of everything on its pages that is in none."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from time import monotonic
from typing import NamedTuple

from lab.common.advice import Advice
from lab.common.problems import InputError, Problem, located
from lab.reading.certificates.asides import CONTROL
from lab.reading.certificates.doubts import doubtful_sites, doubts_of
from lab.reading.certificates.entries import Entry
from lab.reading.certificates.letterheads import with_labs_own_label
from lab.reading.certificates.walk import OUTSIDE, PageRead, Walk
from lab.reading.certificates.wording import figures_in, is_figure
from lab.reading.figure_count import FigureCount, TakenFor, UnreadFigures
from lab.reading.files.grid import Grid, raw_columns, tidy_cells
from lab.reading.files.pdfs import PdfPage, in_time, pages_of
from lab.reading.layouts.dates_in_names import split_date
from lab.reading.layouts.headings import Headings
from lab.reading.outcome import Skipped
from lab.reading.parsing.figures import Writing
from lab.reading.request import Upload
from lab.records import Source
from lab.vocabulary import data

_INSTEAD = "ask the lab for its CSV or Excel export, or type the results in"
_GO_ON = Advice(
    "or leave out what is not understood (--skip-bad-rows)",
    page="or choose below to skip the rows that cannot be read",
    program="or give ReadOptions(skip_bad_rows=True)",
)
_PICTURE = "a scan or a picture"
_MOST_PROBLEMS = 10


class Certificate(NamedTuple):
    grids: list[Grid]
    skipped: list[Skipped]
    warnings: list[str]
    figures: FigureCount
    """Those that are in no grid."""


def pages_named(file: str, pages: Iterable[int]) -> str:
    """Some pages as a place.

    >>> pages_named("a.pdf", [3, 4, 5, 9]), pages_named("a.pdf", [2])
    ('a.pdf, pages 3 to 5, 9', 'a.pdf, page 2')
    """
    numbers = sorted(set(pages))
    runs = []
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in run)
        runs.append(f"{first} to {rest[-1]}" if rest else str(first))
    return f"{file}, {'pages' if numbers[1:] else 'page'} {', '.join(runs)}"


def once_for_all_pages(file: str, warnings: Iterable[str]) -> Iterator[str]:
    """What is said of several pages in the same words, said once.

    >>> list(once_for_all_pages("a.pdf", ["a.pdf, page 1: no site", "a.pdf, page 2: no site"]))
    ['a.pdf, pages 1 to 2: no site']
    """
    pages: dict[str, list[int]] = {}
    for warning in warnings:
        found = re.fullmatch(rf"{re.escape(file)}, page (\d+): (.*)", warning)
        if found and not isinstance(warning, Advice):
            pages.setdefault(found[2], []).append(int(found[1]))
        else:
            yield warning
    yield from (f"{pages_named(file, numbers)}: {said}" for said, numbers in pages.items())


def _count(skipped: Sequence[Skipped]) -> FigureCount:
    unread = [
        UnreadFigures(
            place=each.place,
            cells=(),
            count=each.count,
            example="",
            taken_for=TakenFor.QUALITY_CONTROL if each.reason == CONTROL else TakenFor.SKIPPED,
            reason=each.reason,
        )
        for each in skipped
        if each.reason != _PICTURE
    ]
    control = sum(each.count for each in unread if each.taken_for is TakenFor.QUALITY_CONTROL)
    others = sum(each.count for each in unread) - control
    return FigureCount(quality_control=control, skipped=others, unread=tuple(unread))


def _grid(source: Source, entries: dict[int, Entry]) -> Grid:
    """One column of results as a plain sheet, whose rows have the numbers of their lines."""
    said = {role for entry in entries.values() for role, text in entry.items() if text}
    if said & {"site", "label"}:  # The client may be the utility, and stands in only for a site.
        said.discard("facility")
    if not any(split_date(entry.get("label", ""))[1] for entry in entries.values()):
        said.add("date")  # With no such column, the dates in the names are taken.
    headings = {
        role: heading
        for role, heading in data("certificates")["headings"].items()
        if role in said | {"analyte", "value"}
    }
    rows = [[entry.get(role, "") for role in headings] for entry in entries.values()]
    cells = tidy_cells(raw_columns([list(headings.values()), *rows]))
    numbers = [min(entries) - 1, *entries]
    return Grid(source, cells.set_axis([numbers[row - 1] for row in cells.index]), Writing())


def _skips(file: str, pages: Sequence[PageRead]) -> Iterator[Skipped]:
    for reason in dict.fromkeys(reason for page in pages for reason in +page.skipped):
        having = [page for page in pages if page.skipped[reason]]
        place = pages_named(file, (page.source.page for page in having))
        yield Skipped(place, reason, sum(page.skipped[reason] for page in having))


def _read(page: PdfPage, walk: Walk) -> PageRead:
    if page.is_scan or page.is_garbled:
        walk.head = None
        source = Source.of_page(walk.file, page.number)
        return PageRead(source, {}, Counter({_PICTURE: 1}), [], [], [])
    read = walk.read(page)
    read.skipped["figures that run in another direction"] += sum(
        map(is_figure, page.aslant.split())
    )
    return read


def _refuse_unread(pdf: Upload, pages: Sequence[PdfPage], skipped: list[Skipped]) -> None:
    """Say why there are no results."""
    if scans := [page.number for page in pages if page.is_scan]:
        place = pdf.name if len(scans) == len(pages) else pages_named(pdf.name, scans)
        what = "is a scan"
        if any(page.hidden for page in pages):
            what += ", whose text a machine has guessed at and may have wrong"
        raise InputError(Problem(place, f"{what}; {_INSTEAD}"))
    if any(page.is_garbled for page in pages) or not any(page.lines for page in pages):
        raise InputError(
            Problem(pdf.name, f"has no text that can be read, like a scan; {_INSTEAD}")
        )
    place = pages_named(pdf.name, (page.number for page in pages))
    raise InputError(
        Problem(place, f"no table of results was found; {_INSTEAD}"),
        *(
            Problem(each.place, f"skipped: {each.reason}")
            for each in skipped
            if each.reason != OUTSIDE
        ),
    )


def certificate_of(pdf: Upload, headings: Headings, *, skip_bad_rows: bool) -> Certificate:
    """A PDF's results as grids. It is refused if it has none, or lines that are not understood."""
    started, pages = monotonic(), pages_of(pdf)
    walk = Walk(pdf.name, with_labs_own_label(headings, pages))
    with located(pdf.name):
        reads = [_read(page, walk) for page in in_time(pages, started)]
    grids = [_grid(read.source, column) for read in reads for column in read.entries.values()]
    skipped = list(_skips(pdf.name, reads))
    firsts = [read.unclear[0][1] for read in reads if read.unclear]
    if firsts and not (skip_bad_rows and grids):
        advice = f"its layout is not understood; {_INSTEAD}" + (", " + _GO_ON if grids else "")
        raise InputError(*firsts[:_MOST_PROBLEMS], Problem(pdf.name, advice))
    if not grids:
        _refuse_unread(pdf, pages, skipped)
    for read in reads:
        for line, (place, cause) in read.unclear:
            skipped.append(Skipped(place, "bad row: " + cause, figures_in(line) or 1))
    doubted = defaultdict(list)
    for page, read in zip(pages, reads, strict=True):
        for doubt in doubts_of(page, read):
            doubted[doubt].append(page.number)
    warnings = [f"{pages_named(pdf.name, numbers)}: {doubt}" for doubt, numbers in doubted.items()]
    warnings += doubtful_sites(pdf.name, reads)
    return Certificate(grids, skipped, warnings, _count(skipped))

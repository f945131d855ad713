"""The yearly report and the public list, as PDFs and as workbooks."""

from collections.abc import Sequence
from decimal import Decimal

from reportlab.platypus import Table

from lab import InputError
from overstrength.documents import binding, layout, parts
from overstrength.documents.layout import Story, heading, table, text
from overstrength.explain import TextTable
from overstrength.ledger.settings import Settings
from overstrength.ledger.yearly.chapters import Chapter, ProgrammeReport
from overstrength.spreadsheets import Cell, Rows, cell_text, workbook

_MOST_ROWS_PRINTED = 500
_NARROWEST, _WIDEST = 8, 60
"""Characters."""


def report_file(report: ProgrammeReport, settings: Settings, form: str) -> bytes:
    if form == "pdf":
        title = f"{report.title}, {report.period.words}"
        return binding.render(title, settings.utility, _story(report, settings))
    if form == "xlsx":
        return _workbook(report, settings)
    raise InputError(f'a report is a .pdf or an .xlsx file, not ".{form}"')


def _workbook(report: ProgrammeReport, settings: Settings) -> bytes:
    methods = [(chapter.title, chapter.method) for chapter in report.chapters]
    about = [("Utility", settings.utility), ("Period", report.about), *methods]
    sheets: dict[str, tuple[Sequence[str], Rows]] = {
        chapter.title: (chapter.header, chapter.rows) for chapter in report.chapters
    }
    return workbook({**sheets, "About": ((report.title,), about)})


def _story(report: ProgrammeReport, settings: Settings) -> Story:
    yield from parts.letterhead(settings, report.title)
    yield text(report.about)
    for chapter in report.chapters:
        yield from heading(chapter.title)
        yield text(chapter.method, layout.QUIET)
        # A list that is published alone has to be whole.
        printed = chapter.rows[: _MOST_ROWS_PRINTED if report.chapters[1:] else None]
        yield _table(chapter, printed) if printed else text("None.", layout.STRONG)
        if more := len(chapter.rows) - len(printed):
            yield text(f"The other {more:,} rows are in the report’s Excel file.", layout.STRONG)


def _table(chapter: Chapter, rows: Sequence[Sequence[Cell]]) -> Table:
    texts = [list(map(_printed, row)) for row in rows]
    columns = zip(chapter.header, *texts, strict=True)
    shares = [min(max(_NARROWEST, *map(len, column)), _WIDEST) for column in columns]
    figures = [n for n, cell in enumerate(rows[0]) if isinstance(cell, int | Decimal)]
    return table(TextTable(chapter.header, texts), shares, right=figures)


def _printed(cell: Cell) -> str:
    return f"{cell:,}" if isinstance(cell, int | Decimal) else cell_text(cell)

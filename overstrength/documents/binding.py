"""Putting stories on pages, with their footers, and the pages in one PDF."""

from collections import deque
from collections.abc import Iterable, Iterator
from copy import deepcopy
from io import BytesIO
from typing import Any, NamedTuple

from reportlab.lib.pagesizes import A4, LETTER
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageBreak, PageTemplate, Spacer

from overstrength.colours import MUTED
from overstrength.documents.lettering import REGULAR

Story = Iterator[Flowable]
PageSize = tuple[float, float]

PAPERS: dict[str, PageSize] = {"letter": LETTER, "a4": A4}
TEXT_WIDTH = 504
"""Points. The text is as wide on either paper, and the side margins take up the difference."""

_MARGIN = 54


class OnPaper(Spacer):
    """Takes no room. A letterhead starts with one, to say what size its pages are."""

    def __init__(self, paper: str) -> None:
        super().__init__(0, 0)
        self.size = PAPERS[paper]


class Piece(NamedTuple):
    """What goes to one reader. It starts on a new page, and numbers its own pages."""

    title: str
    story: Story


def render(title: str, author: str, *copies: Story) -> bytes:
    """One PDF, with a copy of a document for each reader."""
    return bind(title, author, (Piece(title, copy) for copy in copies))


def bind(title: str, author: str, pieces: Iterable[Piece], *, two_sided: bool = False) -> bytes:
    """One PDF. With `two_sided`, no reader's piece starts on the back of another's."""
    story: list[Flowable] = []
    footers: deque[tuple[str, str]] = deque()
    for piece in pieces:
        if two_sided and len(footers) % 2:
            story += [PageBreak(), Spacer(0, 0)]
            footers.append(("", ""))
        if story:
            story.append(PageBreak())
        story += (own := list(piece.story))
        pages = _page_count(own, _size_of(story))
        footers += ((piece.title, f"Page {page} of {pages}") for page in range(1, pages + 1))
    size = _size_of(story)

    def draw_footer(canvas: Canvas, _document: object) -> None:
        left, right = footers.popleft()
        canvas.setFont(REGULAR, 7)
        canvas.setFillColor(MUTED)
        canvas.drawString(_left_edge(size), _MARGIN / 1.6, left)
        canvas.drawRightString(_left_edge(size) + TEXT_WIDTH, _MARGIN / 1.6, right)

    file = BytesIO()
    page = PageTemplate(frames=[_frame(size)], onPageEnd=draw_footer)
    _document(file, page, size, title=title, author=author, creator="overstrength").build(story)
    return file.getvalue()


def _size_of(story: list[Flowable]) -> PageSize:
    return next((each.size for each in story if isinstance(each, OnPaper)), LETTER)


def _page_count(story: list[Flowable], size: PageSize) -> int:
    document = _document(BytesIO(), PageTemplate(frames=[_frame(size)]), size)
    document.build(deepcopy(story))
    return document.page


def _left_edge(size: PageSize) -> float:
    return (size[0] - TEXT_WIDTH) / 2


def _frame(size: PageSize) -> Frame:
    return Frame(
        _left_edge(size),
        _MARGIN,
        TEXT_WIDTH,
        size[1] - 2 * _MARGIN,
        leftPadding=0,
        bottomPadding=0,
        rightPadding=0,
        topPadding=0,
    )


def _document(file: BytesIO, page: PageTemplate, size: PageSize, **details: Any) -> BaseDocTemplate:
    return BaseDocTemplate(
        file, pagesize=size, pageTemplates=[page], initialFontName=REGULAR, lang="en", **details
    )

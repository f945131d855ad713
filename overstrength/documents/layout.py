"""The look of a document: its type, headings, tables and pages. All text passes through here."""

from collections import deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from copy import deepcopy
from io import BytesIO
from typing import Any, NamedTuple

from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    PageBreak,
    PageTemplate,
    Paragraph,
    Spacer,
    Table,
)

from overstrength.documents.lettering import BOLD, REGULAR, markup
from overstrength.explain import TextTable

Story = Iterator[Flowable]

_MARGIN = 54
_WIDTH, _HEIGHT = (side - 2 * _MARGIN for side in LETTER)
_ROOM_UNDER_A_HEADING = 80
_GUTTER = 4
_INK = HexColor("#1c2630")
_GREY = HexColor("#56626e")
_BLUE = HexColor("#14507a")
_RULE = HexColor("#ccd5dd")
_TINT = HexColor("#edf3f8")


def _style(size: float, font: str = REGULAR, **more: Any) -> ParagraphStyle:
    more = {"textColor": _INK, "leading": size * 1.4, "bulletFontName": REGULAR, **more}
    return ParagraphStyle("", fontName=font, fontSize=size, **more)


BODY = _style(8.5, spaceAfter=5)
STRONG = _style(8.5, BOLD)
SMALL = _style(7, textColor=_GREY, spaceBefore=4)
CELL = _style(7.5)
QUIET = _style(7.5, textColor=_GREY)
NAME = _style(13, BOLD, textColor=_BLUE, spaceAfter=2)
_FIGURE = _style(18, BOLD, textColor=_BLUE, alignment=TA_RIGHT)
_HEADING = _style(11, BOLD, textColor=_BLUE, spaceBefore=16, spaceAfter=5)
_SUBHEADING = _style(9, BOLD, spaceBefore=10, spaceAfter=4)
_BULLET = _style(8.5, leftIndent=11, spaceAfter=3)
_COLUMN = _style(7, BOLD, textColor=_GREY)
_TOTAL = _style(7.5, BOLD)


def text(words: str, style: ParagraphStyle = BODY, *, right: bool = False) -> Paragraph:
    if right:
        style = style.clone("", alignment=TA_RIGHT)
    return Paragraph(markup(words), style)


def paragraphs(words: str) -> Story:
    """Something that a person wrote, which may run to pages."""
    return (text(line) for line in words.splitlines() if line.strip())


def bullets(sentences: Iterable[str]) -> Story:
    return (Paragraph(markup(sentence), _BULLET, bulletText="•") for sentence in sentences)


def heading(words: str, *, minor: bool = False) -> Story:
    yield CondPageBreak(_ROOM_UNDER_A_HEADING * (1 if minor else 1.5))
    yield text(words, _SUBHEADING if minor else _HEADING)


def table(
    content: TextTable, shares: Sequence[float], *, right: Collection[int] = (), total: bool = False
) -> Table:
    """Ruled rows under a header that each page repeats. With `total`, the last row stands out."""
    styles = [_COLUMN, *[CELL] * len(content.rows)]
    commands: list[Any] = [
        ("LINEBELOW", (0, 0), (-1, -1), 0.4, _RULE),
        ("LINEBELOW", (0, 0), (-1, 0), 0.8, _BLUE),
    ]
    if total:
        styles[-1] = _TOTAL
        commands.append(("BACKGROUND", (0, -1), (-1, -1), _TINT))
    cells = [
        [text(words, style, right=column in right) for column, words in enumerate(row)]
        for row, style in zip([content.header, *content.rows], styles, strict=True)
    ]
    widths = _widened(shares, zip(*cells, strict=True))
    commands += _padding(_GUTTER, 3)
    return _grid(cells, widths, commands, repeatRows=1, rowSplitRange=(1, -2) if total else None)


def _widened(shares: Sequence[float], columns: Iterable[Sequence[Paragraph]]) -> list[float]:
    """Widths near the shares, where columns with room to spare give it up so no figure breaks."""
    longest_words = (max(cell.minWidth() for cell in column) for column in columns)
    least = [min(word + 2 * _GUTTER + 1, _WIDTH / 4) for word in longest_words]
    wanted = (_WIDTH * share / sum(shares) for share in shares)
    spare = [max(width - needed, 1) for width, needed in zip(wanted, least, strict=True)]
    kept = max(_WIDTH - sum(least), 0) / sum(spare)
    return [needed + room * kept for needed, room in zip(least, spare, strict=True)]


def particulars(rows: Iterable[tuple[str, str]]) -> Table:
    """Labels beside their values. A row without a value is dropped."""
    cells = [[text(label, _COLUMN), text(value, CELL)] for label, value in rows if value]
    return _grid(
        cells, (1, 3), [*_padding(_GUTTER, 3), ("LINEBELOW", (0, 0), (-1, -1), 0.4, _RULE)]
    )


def side_by_side(left: list[Paragraph], right: list[Paragraph], *, ruled: bool = False) -> Table:
    rule = [("LINEBELOW", (0, 0), (-1, -1), 1.5, _BLUE), ("BOTTOMPADDING", (0, 0), (-1, -1), 10)]
    return _grid([[left, right]], (3, 2), _padding(0, 0) + (rule if ruled else []), spaceAfter=14)


def panel(title: str, caption: str, figure: str) -> Table:
    """What the reader opened the envelope for."""
    cells = [[[text(title, STRONG), text(caption, CELL)], text(figure, _FIGURE)]]
    look = [("BACKGROUND", (0, 0), (-1, -1), _TINT), ("VALIGN", (0, 0), (-1, -1), "MIDDLE")]
    return _grid(cells, (4, 3), _padding(12, 10) + look, spaceAfter=6)


def _padding(across: float, down: float) -> list[Any]:
    sides = {"LEFT": across, "RIGHT": across, "TOP": down, "BOTTOM": down}
    return [(f"{side}PADDING", (0, 0), (-1, -1), points) for side, points in sides.items()]


def _grid(cells: list[Any], shares: Sequence[float], commands: list[Any], **more: Any) -> Table:
    widths = [_WIDTH * share / sum(shares) for share in shares]
    style = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("FONT", (0, 0), (-1, -1), REGULAR), *commands]
    return Table(cells, widths, style=style, splitInRow=1, **more)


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
        pages = _page_count(own)
        footers += ((piece.title, f"Page {page} of {pages}") for page in range(1, pages + 1))

    def draw_footer(canvas: Canvas, _document: object) -> None:
        left, right = footers.popleft()
        canvas.setFont(REGULAR, 7)
        canvas.setFillColor(_GREY)
        canvas.drawString(_MARGIN, _MARGIN / 1.6, left)
        canvas.drawRightString(_MARGIN + _WIDTH, _MARGIN / 1.6, right)

    file = BytesIO()
    page = PageTemplate(frames=[_frame()], onPageEnd=draw_footer)
    _document(file, page, title=title, author=author, creator="overstrength").build(story)
    return file.getvalue()


def _page_count(story: list[Flowable]) -> int:
    document = _document(BytesIO(), PageTemplate(frames=[_frame()]))
    document.build(deepcopy(story))
    return document.page


def _frame() -> Frame:
    return Frame(
        _MARGIN,
        _MARGIN,
        _WIDTH,
        _HEIGHT,
        leftPadding=0,
        bottomPadding=0,
        rightPadding=0,
        topPadding=0,
    )


def _document(file: BytesIO, page: PageTemplate, **details: Any) -> BaseDocTemplate:
    return BaseDocTemplate(
        file, pagesize=LETTER, pageTemplates=[page], initialFontName=REGULAR, lang="en", **details
    )

"""The look of a document: its type, headings and tables. All text passes through here."""

from collections.abc import Collection, Iterable, Sequence
from io import BytesIO
from typing import Any

from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import (
    CondPageBreak,
    Image,
    Paragraph,
    Table,
)

from overstrength import colours
from overstrength.documents.binding import PAPERS as PAPERS
from overstrength.documents.binding import TEXT_WIDTH
from overstrength.documents.binding import Piece as Piece
from overstrength.documents.binding import Story as Story
from overstrength.documents.binding import bind as bind
from overstrength.documents.binding import render as render
from overstrength.documents.lettering import BOLD, REGULAR, markup
from overstrength.explain import TextTable

_LOGO_WIDTH, _LOGO_HEIGHT = 120, 42
_SHORT_CELL = 50  # Characters, which fit on a page however they are broken.
_ROOM_UNDER_A_HEADING = 80
_GUTTER = 4
_INK = HexColor(colours.INK)
_GREY = HexColor(colours.MUTED)
_MAIN = HexColor(colours.MAIN)
_RULE = HexColor(colours.EDGE)
_TINT = HexColor(colours.WASH)


def _style(size: float, font: str = REGULAR, **more: Any) -> ParagraphStyle:
    more = {"textColor": _INK, "leading": size * 1.4, "bulletFontName": REGULAR, **more}
    return ParagraphStyle("", fontName=font, fontSize=size, **more)


BODY = _style(8.5, spaceAfter=5)
STRONG = _style(8.5, BOLD)
SMALL = _style(7, textColor=_GREY, spaceBefore=4)
CELL = _style(7.5)
QUIET = _style(7.5, textColor=_GREY)
NAME = _style(13, BOLD, textColor=_MAIN, spaceAfter=2)
_FIGURE = _style(18, BOLD, textColor=_MAIN, alignment=TA_RIGHT)
_HEADING = _style(11, BOLD, textColor=_MAIN, spaceBefore=16, spaceAfter=5)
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
        ("LINEBELOW", (0, 0), (-1, 0), 0.8, _MAIN),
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
    # Splitting inside a row would part the total from the row above it, so only long text may.
    is_long = any(len(words) > _SHORT_CELL for row in content.rows for words in row)
    splits = {"splitInRow": int(is_long), "rowSplitRange": (1, -2)} if total else {}
    return _grid(cells, widths, commands, repeatRows=1, **splits)


def _widened(shares: Sequence[float], columns: Iterable[Sequence[Paragraph]]) -> list[float]:
    """Widths near the shares, where columns with room to spare give it up so no figure breaks."""
    longest_words = (max(cell.minWidth() for cell in column) for column in columns)
    least = [min(word + 2 * _GUTTER + 1, TEXT_WIDTH / 4) for word in longest_words]
    wanted = (TEXT_WIDTH * share / sum(shares) for share in shares)
    spare = [max(width - needed, 1) for width, needed in zip(wanted, least, strict=True)]
    kept = max(TEXT_WIDTH - sum(least), 0) / sum(spare)
    return [needed + room * kept for needed, room in zip(least, spare, strict=True)]


def particulars(rows: Iterable[tuple[str, str]]) -> Table:
    """Labels beside their values. A row without a value is dropped."""
    cells = [[text(label, _COLUMN), text(value, CELL)] for label, value in rows if value]
    return _grid(
        cells, (1, 3), [*_padding(_GUTTER, 3), ("LINEBELOW", (0, 0), (-1, -1), 0.4, _RULE)]
    )


def side_by_side(left: list[Paragraph], right: list[Paragraph]) -> Table:
    return _grid([[left, right]], (3, 2), _padding(0, 0), spaceAfter=14)


def masthead(logo: bytes, sender: list[Paragraph], title: Paragraph) -> Table:
    """A file holds the logo once, however many pieces it heads."""
    cells: list[Any] = [sender, title]
    widths = [TEXT_WIDTH * 0.65, TEXT_WIDTH * 0.35]
    if logo:
        picture = Image(BytesIO(logo), _LOGO_WIDTH, _LOGO_HEIGHT, kind="proportional")
        room = picture.drawWidth + 10
        cells, widths = [picture, *cells], [room, widths[0] - room, widths[1]]
    rule = [("LINEBELOW", (0, 0), (-1, -1), 1.5, _MAIN), ("BOTTOMPADDING", (0, 0), (-1, -1), 10)]
    return _grid([cells], widths, _padding(0, 0) + rule, spaceAfter=14)


def panel(title: str, caption: str, figure: str) -> Table:
    """What the reader opened the envelope for."""
    cells = [[[text(title, STRONG), text(caption, CELL)], text(figure, _FIGURE)]]
    look = [("BACKGROUND", (0, 0), (-1, -1), _TINT), ("VALIGN", (0, 0), (-1, -1), "MIDDLE")]
    return _grid(cells, (4, 3), _padding(12, 10) + look, spaceAfter=6)


def _padding(across: float, down: float) -> list[Any]:
    sides = {"LEFT": across, "RIGHT": across, "TOP": down, "BOTTOM": down}
    return [(f"{side}PADDING", (0, 0), (-1, -1), points) for side, points in sides.items()]


def _grid(cells: list[Any], shares: Sequence[float], commands: list[Any], **more: Any) -> Table:
    widths = [TEXT_WIDTH * share / sum(shares) for share in shares]
    style = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("FONT", (0, 0), (-1, -1), REGULAR), *commands]
    return Table(cells, widths, style=style, **{"splitInRow": 1, **more})

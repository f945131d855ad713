"""Turning any text into ReportLab markup that prints just that text.

Documents are set in Bitstream Vera, which ReportLab ships and which covers western Europe. Other
characters come from a font on this machine. One that no font can print is shown in brackets: as
its plain letter, such as [o] for ő, or else as its code, such as [U+4E2D].
"""

import unicodedata
from functools import cache
from html import escape
from itertools import groupby
from pathlib import Path

import reportlab
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFError, TTFont

_SPARE_FONTS = (
    "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
    "/usr/share/fonts/dejavu-sans-fonts/DejaVuSans.ttf",
    "/usr/share/fonts/TTF/DejaVuSans.ttf",
    "/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf",
    "/System/Library/Fonts/Supplemental/Arial Unicode.ttf",
    "C:/Windows/Fonts/arial.ttf",
    "C:/Windows/Fonts/gadugi.ttf",
    "C:/Windows/Fonts/msyh.ttc",
    "C:/Windows/Fonts/malgun.ttf",
)
_LOOKALIKES = str.maketrans("\N{GREEK SMALL LETTER MU}\N{NON-BREAKING HYPHEN}", "\N{MICRO SIGN}-")
_INDIC_SCRIPTS = range(0x0900, 0x10A0)
_LAST_OF_THE_BASIC_PLANE = 0xFFFF


def _own_font(file: str) -> TTFont:
    font = TTFont(f"overstrength-{file}", Path(reportlab.__file__).parent / "fonts" / file)
    registerFont(font)
    return font


_REGULAR = _own_font("Vera.ttf")
REGULAR, BOLD = _REGULAR.fontName, _own_font("VeraBd.ttf").fontName


def markup(text: str) -> str:
    """The text with its line breaks, and with nothing in it that ReportLab would act on."""
    lines = unicodedata.normalize("NFC", text).translate(_LOOKALIKES).splitlines()
    return "<br/>".join(_line(" ".join(line.split())) for line in lines)


def _line(text: str) -> str:
    runs = groupby(text, _font_for)
    return "".join(_run(font, "".join(characters)) for font, characters in runs)


def _run(font: TTFont | None, text: str) -> str:
    if font is None:
        return escape("".join(map(_stand_in, text)))
    if font is _REGULAR:
        return escape(text)
    return f'<font name="{font.fontName}">{escape(text)}</font>'


def _font_for(character: str) -> TTFont | None:
    if _has(_REGULAR, character):
        return _REGULAR
    if not _stands_alone(character):
        return None
    spares = filter(None, map(_spare_font, _SPARE_FONTS))
    return next((font for font in spares if _has(font, character)), None)


def _has(font: TTFont, character: str) -> bool:
    is_control = unicodedata.category(character) == "Cc"
    return not is_control and bool(font.face.charToGlyph.get(ord(character)))


def _stands_alone(character: str) -> bool:
    """False where setting glyphs one by one, left to right, misspells a word, as in Arabic."""
    return (
        unicodedata.bidirectional(character) not in ("R", "AL")
        and ord(character) not in _INDIC_SCRIPTS
        and ord(character) <= _LAST_OF_THE_BASIC_PLANE
    )


@cache  # A font is loaded and registered once.
def _spare_font(path: str) -> TTFont | None:
    if not Path(path).is_file():
        return None
    try:
        font = TTFont(f"overstrength-{Path(path).stem}", path)
    except (TTFError, OSError):
        return None
    registerFont(font)
    return font


def _stand_in(character: str) -> str:
    plain = "".join(c for c in unicodedata.normalize("NFKD", character) if _has(_REGULAR, c))
    return f"[{plain.strip() or f'U+{ord(character):04X}'}]"

"""A program that opens one PDF, which it is given on standard input.

    pdf_worker.py letters MOST_PAGES    writes each page's letters, as JSON
    pdf_worker.py picture PAGE          writes one page, as a PNG

It is a process of its own, so that a PDF which is slow, huge or broken can be stopped, and because
PDFium cannot be used from two threads. It imports nothing of ours, so that it starts quickly.
"""

import io
import json
import sys
from bisect import bisect
from collections import Counter
from contextlib import suppress
from typing import Any

import pdfplumber
import pypdfium2
from pdfplumber.page import Page

DAMAGED, LOCKED, TOO_LONG, TOO_LARGE = 3, 4, 5, 6
"""Exit codes."""

_MOST_MEMORY = 1_500_000_000
_MOST_LETTERS = 25_000
_PICTURE_PIXELS = 1_400
_THICKEST_STROKE = 2
_WHITE = ((1,), (1, 1, 1), (0, 0, 0, 0), 1)
_CORRECTIONS = ("FreeText", "StrikeOut", "Redact")

Letter = dict[str, Any]


def _turns(letter: Letter) -> int | None:
    """By how many quarters a letter is turned to the left. None for a slanting watermark's."""
    across, up = letter["matrix"][:2]
    if abs(up) < 0.1 * abs(across):
        return 0 if across > 0 else 2
    if abs(across) < 0.1 * abs(up):
        return 1 if up > 0 else 3
    return None


def _upright(letter: Letter, turns: int) -> list[float]:
    """A letter's left, right, top and bottom, once the page is turned so that it can be read."""
    left, right, top, bottom = (letter[edge] for edge in ("x0", "x1", "top", "bottom"))
    for _ in range(turns):
        left, right, top, bottom = -bottom, -top, left, right
    return [round(edge, 2) for edge in (left, right, top, bottom)]


def _text(letter: Letter) -> str:
    """In the Symbol font, the `m` of `mg/L` is drawn as a µ. A glyph with no meaning is `�`."""
    text: str = letter["text"]
    if text == "\uf06d" or (text == "m" and "Symbol" in str(letter["fontname"])):
        return "µ"
    return "\ufffd" if text.startswith("(cid:") or "\ue000" <= text <= "\uf8ff" else text


def _shown_letters(page: Page) -> list[Letter]:
    left, top, right, bottom = page.bbox
    return [
        letter
        for letter in page.chars
        if left <= letter["x1"] and letter["x0"] <= right
        if top <= letter["bottom"] and letter["top"] <= bottom
    ]


def _main_turns(letters: list[Letter]) -> int:
    counts = Counter(turns for turns in map(_turns, letters) if turns is not None)
    return max(counts, key=counts.__getitem__, default=0)


def _is_text_hidden(page: pypdfium2.PdfPage, covered: float) -> bool:
    """Whether the text is as OCR leaves it: drawn in no ink, or under a picture of the page."""
    raw = pypdfium2.raw
    drawn = list(page.get_objects([raw.FPDF_PAGEOBJ_TEXT, raw.FPDF_PAGEOBJ_IMAGE]))
    texts = [each for each in drawn if each.type == raw.FPDF_PAGEOBJ_TEXT]
    modes = Counter(raw.FPDFTextObj_GetTextRenderMode(each.raw) for each in texts)
    if 4 * modes[raw.FPDF_TEXTRENDERMODE_INVISIBLE] > len(texts):
        return True
    pictures = [each for each in drawn if each.type == raw.FPDF_PAGEOBJ_IMAGE]
    if covered < 0.8 or not (texts and pictures):
        return False
    largest = max(pictures, key=lambda picture: min(picture.get_px_size()))
    return drawn.index(largest) > drawn.index(texts[len(texts) // 2])


def _is_corrected(page: Page) -> bool:
    """Whether something was typed or struck out on top of the page, outside its text."""
    for note in page.annots:
        kind, field = (getattr(note["data"].get(key), "name", "") for key in ("Subtype", "FT"))
        if kind in _CORRECTIONS or (field == "Tx" and note["data"].get("V")):
            return True
    return False


def _strokes(page: Page, turns: int) -> list[tuple[float, float, float]]:
    """The level, left and right of each line that runs along the text, from the top."""
    strokes = []
    for shape in (*page.lines, *page.rects, *page.curves):
        left, right, top, bottom = _upright(shape, turns)
        ink = shape["stroking_color" if shape["stroke"] else "non_stroking_color"]
        if bottom - top <= _THICKEST_STROKE < right - left and ink not in _WHITE:
            strokes.append(((top + bottom) / 2, left, right))
    return sorted(strokes)


def _is_struck(box: list[float], strokes: list[tuple[float, float, float]]) -> bool:
    """Whether a line crosses a letter's middle. Rules and underlines pass above or below that."""
    left, right, top, bottom = box
    first, last = (bisect(strokes, (top + share * (bottom - top),)) for share in (0.3, 0.68))
    return any(start < (left + right) / 2 < end for _, start, end in strokes[first:last])


def _word(letter: Letter, turns: int, strokes: list[tuple[float, float, float]]) -> list[Any]:
    """The fields of a `pdf_lines.Word`."""
    text, box = _text(letter), _upright(letter, turns)
    is_bold = "bold" in str(letter["fontname"]).lower()
    return [text, *box, is_bold, text.isalnum() and _is_struck(box, strokes)]


def _described(page: Page, drawn: pypdfium2.PdfPage) -> dict[str, Any]:
    letters = _shown_letters(page)
    if len(letters) > _MOST_LETTERS:
        sys.exit(TOO_LARGE)
    turns = _main_turns(letters)
    strokes = _strokes(page, turns)
    covered = sum(each["width"] * each["height"] for each in page.images) / page.width / page.height
    described = {
        "letters": [_word(letter, turns, strokes) for letter in letters if _turns(letter) == turns],
        "aslant": "".join(_text(letter) for letter in letters if _turns(letter) != turns),
        "covered": covered,
        "hidden": _is_text_hidden(drawn, covered),
        "corrected": _is_corrected(page),
    }
    page.close()
    return described


def _letters(data: bytes, document: pypdfium2.PdfDocument, most_pages: int) -> bytes:
    if len(document) > most_pages:
        sys.exit(TOO_LONG)
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        pages = [_described(page, drawn) for page, drawn in zip(pdf.pages, document, strict=True)]
    return json.dumps(pages).encode()


def _picture(data: bytes, document: pypdfium2.PdfDocument, number: int) -> bytes:
    with pdfplumber.open(io.BytesIO(data), pages=[number]) as pdf:
        turns = _main_turns(pdf.pages[0].chars)
    page, picture = document[number - 1], io.BytesIO()
    drawn = page.render(scale=_PICTURE_PIXELS / max(page.get_size()), rotation=90 * turns)
    drawn.to_pil().save(picture, "PNG")
    return picture.getvalue()


def answer(data: bytes, job: str, number: int) -> bytes:
    """What the program writes. It exits with one of the codes above instead, if it cannot."""
    try:
        with pypdfium2.PdfDocument(data) as document:
            return {"letters": _letters, "picture": _picture}[job](data, document, number)
    except Exception as error:  # A broken file can fail anywhere in either library.
        if isinstance(error.__context__ or error, MemoryError):
            sys.exit(TOO_LARGE)
        locks = (pypdfium2.raw.FPDF_ERR_PASSWORD, pypdfium2.raw.FPDF_ERR_SECURITY)
        sys.exit(LOCKED if getattr(error, "err_code", None) in locks else DAMAGED)


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # Not every system can cap memory.
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    sys.stdout.buffer.write(answer(sys.stdin.buffer.read(), sys.argv[1], int(sys.argv[2])))

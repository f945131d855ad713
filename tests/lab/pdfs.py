"""Invented certificates, typeset from a drawing of each page.

Two spaces part a drawing's cells. A line may begin with a mark:

    *  bold        ~  close under the line above, as a wrapped cell is        '  half a line down

`12^1` has a superscript, and `BOD_5` a subscript. `[-12-]` is struck out, and `[=12=]` underlined.
"""

import io
import re
from textwrap import dedent

from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

import lab

WIDTH, HEIGHT, SIZE, CHARACTER = 792, 612, 8, 5.5
_DOWN = {"~": 9, "'": 4.6}


def _cell(canvas, text, x, y, font, mode):
    if ruled := re.fullmatch(r"\[([-=])(.+)\1\]", text):
        text, level = ruled[2], y + {"-": 2.4, "=": -1}[ruled[1]]
        canvas.line(x, level, x + canvas.stringWidth(text, font, SIZE), level)
    letters = canvas.beginText(x, y)
    letters.setTextRenderMode(mode)
    for mark, part in re.findall(r"(\^|_|)((?<=[\^_])[\w+]+|[^\^_]+)", text):
        letters.setFont(font, SIZE * 0.65 if mark else SIZE)
        letters.setRise({"^": 3, "_": -1.5, "": 0}[mark])
        letters.textOut(part)
    letters.setRise(0)
    canvas.drawText(letters)


def _page(canvas, drawing, align, mode):
    y = HEIGHT - 30
    for line in dedent(drawing).strip("\n").split("\n"):
        mark = line[:1] if line[:1] in ("*", "~", "'") else ""
        y -= _DOWN.get(mark, 13)
        font = "Helvetica-Bold" if mark == "*" else "Helvetica"
        for cell in re.finditer(r"\S+( \S+)*", " " + line[1:] if mark else line):
            spare = len(cell[0]) * CHARACTER - canvas.stringWidth(cell[0], font, SIZE)
            shift = spare * {"left": 0, "centre": 0.5, "right": 1}[align] if cell.start() > 4 else 0
            _cell(canvas, cell[0], 30 + cell.start() * CHARACTER + shift, y, font, mode)


def _photograph(canvas):
    canvas.drawImage(ImageReader(Image.new("L", (80, 60), 240)), 0, 0, WIDTH, HEIGHT)


def pdf(*pages, name="lab.pdf", align="left", turned="", scan="", password=None):
    """A page of None is a scan. `scan` makes the rest scans, with text "unseen" or "under" them."""
    data = io.BytesIO()
    size = (HEIGHT, WIDTH) if turned else (WIDTH, HEIGHT)
    canvas = Canvas(data, size, invariant=True, encrypt=password)
    for drawing in pages:
        if turned == "page":
            canvas.setPageSize((WIDTH, HEIGHT))
            canvas.setPageRotation(90)
        if turned:
            canvas.translate(HEIGHT, 0)
            canvas.rotate(90)
        if drawing is None or scan == "unseen":
            _photograph(canvas)
        if drawing:
            _page(canvas, drawing, align, mode=3 if scan == "unseen" else 0)
        if scan == "under":
            _photograph(canvas)
        canvas.showPage()
    canvas.save()
    return lab.Upload(name, data.getvalue())


def plain(site="MH-1", number="L77-1", day="2025-06-17", bod="812", tss="410"):
    """The drawing of a small certificate."""
    return f"""
        *Invented Laboratories: certificate of analysis
         Client Sample ID: {site:<20}  Date Collected: {day}
         Lab Sample ID: {number:<20}     Sample Type: Composite
        *Analyte                   Result    Units    RL
         BOD                       {bod:<6}    mg/L     2
         Total Suspended Solids    {tss:<6}    mg/L     3
    """

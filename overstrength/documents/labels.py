"""Bottle labels, ten to a sheet."""

from collections.abc import Sequence
from io import BytesIO
from typing import NamedTuple

from reportlab.graphics.barcode.code128 import Code128
from reportlab.lib.units import inch, mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, KeepInFrame, Spacer

from lab import InputError
from lab.containers import BottleType, bottles_for
from overstrength.documents import layout
from overstrength.documents.bottle_words import analyte_names, container_words
from overstrength.documents.layout import text
from overstrength.documents.lettering import BOLD, REGULAR
from overstrength.documents.parts import long_date
from overstrength.ledger.settings import Settings
from overstrength.views.places import Stop


class _LabelSheet(NamedTuple):
    """In points. Its labels are centred on the paper, in two columns."""

    width: float
    height: float
    between_columns: float


_SHEETS = {
    "letter": _LabelSheet(4 * inch, 2 * inch, 3 / 16 * inch),  # Avery 5163
    "a4": _LabelSheet(99.1 * mm, 57 * mm, 2.5 * mm),  # Avery L7173
}
_COLUMNS, _ROWS = 2, 5
_MARGIN = 10
_BAR_WIDTH, _BAR_HEIGHT = 0.96, 26
"""A bar is four dots wide at 300 to the inch."""


class _BottleLabel(NamedTuple):
    stop: Stop
    bottle: BottleType
    tests: Sequence[str]
    which: str


def labels_pdf(settings: Settings, stops: Sequence[Stop]) -> bytes:
    """A label for each bottle."""
    if not (labels := [label for stop in stops for label in _labels_of(stop)]):
        raise InputError("these tests are done in the field, so there is no bottle to label")
    sheet, paper, file = _SHEETS[settings.paper], layout.PAPERS[settings.paper], BytesIO()
    left = (paper[0] - _COLUMNS * sheet.width - sheet.between_columns) / 2
    top = (paper[1] + _ROWS * sheet.height) / 2
    canvas = Canvas(file, paper, initialFontName=REGULAR, lang="en")  # type: ignore[arg-type]
    canvas.setTitle("Bottle labels")
    canvas.setAuthor(settings.utility)
    canvas.setViewerPreference("PrintScaling", "None")
    for n, label in enumerate(labels):
        row, column = divmod(n % (_COLUMNS * _ROWS), _COLUMNS)
        if n and row == column == 0:
            canvas.showPage()
        canvas.saveState()
        canvas.translate(
            left + column * (sheet.width + sheet.between_columns), top - (row + 1) * sheet.height
        )
        _draw(canvas, sheet, label, settings.utility)
        canvas.restoreState()
    canvas.save()
    return file.getvalue()


def _labels_of(stop: Stop) -> list[_BottleLabel]:
    bottles = bottles_for(stop.sample.tests)
    return [
        _BottleLabel(stop, bottle, tests, f"Bottle {n} of {len(bottles)}")
        for n, (bottle, tests) in enumerate(bottles.items(), start=1)
    ]


def _draw(canvas: Canvas, sheet: _LabelSheet, label: _BottleLabel, utility: str) -> None:
    sample, under_the_bars = label.stop.sample, sheet.height - _MARGIN - _BAR_HEIGHT
    bars = Code128(sample.number, barWidth=_BAR_WIDTH, barHeight=_BAR_HEIGHT, quiet=False)
    bars.drawOn(canvas, sheet.width - 1.5 * _MARGIN - bars.width, under_the_bars)
    canvas.setFont(BOLD, 14)
    canvas.drawString(_MARGIN, under_the_bars + 13, sample.number)
    canvas.setFont(REGULAR, 8)
    canvas.drawString(_MARGIN, under_the_bars + 2, f"{label.which} · {sample.kind}")
    room = (sheet.width - 2 * _MARGIN, under_the_bars - _MARGIN - 3)
    words = KeepInFrame(*room, _wording(label, utility), mode="shrink")
    _, height = words.wrapOn(canvas, *room)
    words.drawOn(canvas, _MARGIN, under_the_bars - 3 - height)


def _wording(label: _BottleLabel, utility: str) -> list[Flowable]:
    sample, place = label.stop
    time = f"{sample.ended:%H:%M}" if sample.ended else "________"
    return [
        text(" · ".join(filter(None, [sample.site, place.business])), layout.STRONG),
        text(analyte_names(label.tests, most=8), layout.STRONG),
        text(f"Container: {container_words(label.bottle)}", layout.CELL),
        text(f"Preserve: {label.bottle.preservative}", layout.CELL),
        Spacer(0, 6),
        text(f"{long_date(sample.day)} at {time} by {sample.sampler or '_' * 16}", layout.BODY),
        text(utility, layout.QUIET),
    ]

"""A page's table as a spreadsheet: the same names and words, with numbers and dates as such."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from html.parser import HTMLParser

from dashboard.ui.markup import Html
from dashboard.ui.words import Valued
from overstrength.spreadsheets import Cell

Cells = Mapping[str, object]
"""Cells by their column's heading."""

_SheetColumn = tuple[str, list[Cell]]


def sheet_of(rows: Sequence[Cells]) -> tuple[list[str], list[Sequence[Cell]]]:
    """The headings and the rows. A column with nothing in it is left out, as on the page."""
    columns = [
        (heading, cells)
        for name in (rows[0] if rows else ())
        for heading, cells in _columns(name, [row[name] for row in rows])
        if any(cell not in (None, "") for cell in cells)
    ]
    return [heading for heading, _ in columns], list(zip(*(c for _, c in columns), strict=True))


def _columns(name: str, cells: Sequence[object]) -> Iterator[_SheetColumn]:
    """Units go in the heading, or in a column if they differ. So does a cell's small print."""
    values, small_print = zip(*map(_value_and_small_print, cells), strict=True)
    units = [cell.unit if isinstance(cell, Valued) else "" for cell in cells]
    of_numbers = {unit for unit, v in zip(units, values, strict=True) if isinstance(v, Decimal)}
    if len(of_numbers) == 1 and (unit := of_numbers.pop()):
        yield f"{name} ({unit})", list(values)
    else:
        yield name, list(values)
        yield f"{name}, unit", list(units)
    yield f"{name}, details", list(small_print)


def _value_and_small_print(cell: object) -> tuple[Cell, str]:
    if isinstance(cell, Valued) and cell.value is not None:
        return cell.value, ""
    if isinstance(cell, Html):
        read = _CellLines(cell)
        return _spaced(read.main), _spaced(read.small_print)
    if isinstance(cell, int) and not isinstance(cell, bool):
        return cell, ""
    return _spaced([str(cell or "")]), ""


def _spaced(lines: Sequence[str]) -> str:
    return "; ".join(filter(None, (line.replace("\xa0", " ").strip() for line in lines)))


class _CellLines(HTMLParser):
    """The lines of a cell: `<a>Dairy</a><small>002</small>` has "Dairy", with "002" under it."""

    def __init__(self, markup: Html) -> None:
        super().__init__()
        self.main: list[str] = [""]
        self.small_print: list[str] = []
        self._lines = self.main
        self.feed(markup)
        self.close()

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag == "small":
            self._lines = self.small_print
        if tag in ("small", "div", "li"):
            self._lines.append("")

    def handle_endtag(self, tag: str) -> None:
        if tag == "small":
            self._lines = self.main

    def handle_data(self, data: str) -> None:
        self._lines[-1] += data

"""Tables in HTML and in Excel's 2003 XML, both of which labs send under the name .xls."""

import re
from html.parser import HTMLParser

from lab.reading.files.grid import Grid, check_shape, raw_columns, tidy_cells
from lab.reading.parsing.figures import Writing
from lab.reading.request import MAX_SHEET_CELLS
from lab.records import Source


def is_markup(text: str) -> bool:
    """Whether a text starts with a tag, and has a table.

    >>> is_markup("<html><TABLE border=1>"), is_markup("<5,mg/L")
    (True, False)
    """
    return bool(re.match(r"\s*<[?!a-zA-Z]", text) and re.search(r"(?i)<(\w+:)?table[\s>]", text))


def _number(attributes: dict[str, str], *names: str) -> int:
    """The first of some attributes as a count, such as the 2 of `colspan="2"`, or else 0."""
    digits = next((attributes[name] for name in names if name in attributes), "")
    return int(digits) if re.fullmatch(r"[0-9]{1,9}", digits) else 0


class _Sheets(HTMLParser):
    """Collects rows of cells. It expands no entity declarations and fetches nothing."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets: dict[str, list[list[str]]] = {"": []}
        self.rows = self.sheets[""]
        self.spans: dict[int, tuple[int, str]] = {}
        """For each column with a cell that spans rows: its last row, and its text."""
        self.cell: list[str] | None = None
        self.across = self.down = 0
        self.aside = self.is_number = False
        self.numbers: set[str] = set()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        told = {name.rpartition(":")[2]: value or "" for name, value in attrs}
        match tag.rpartition(":")[2]:
            case "worksheet":
                self.close_row()
                self.rows, self.spans = self.sheets.setdefault(told.get("name", ""), []), {}
            case "tr" | "row":
                self.close_row()
                count = max(_number(told, "index"), len(self.rows) + 1)
                check_shape(count, 0)
                self.rows += ([] for _ in range(count - len(self.rows)))
            case "td" | "th" | "cell" if self.rows:
                self.close_cell()
                self.fill(_number(told, "index") - 1)
                self.cell = []
                self.across = _number(told, "mergeacross") or _number(told, "colspan") - 1
                self.down = _number(told, "mergedown") or _number(told, "rowspan") - 1
            case "data":
                self.is_number = told.get("type") == "Number"
            case "br" | "p":
                self.handle_data(" ")
            case "sup":  # Without a gap, `8<sup>1</sup>` would be 81.
                self.handle_data("^")
            case "style" | "script" | "comment":
                self.aside = True

    def handle_endtag(self, tag: str) -> None:
        match tag.rpartition(":")[2]:
            case "td" | "th" | "cell":
                self.close_cell()
            case "style" | "script" | "comment":
                self.aside = False

    def handle_data(self, data: str) -> None:
        if self.cell is not None and not self.aside:
            self.cell.append(data)

    def unknown_decl(self, data: str) -> None:
        if data.startswith("CDATA["):
            self.handle_data(data.removeprefix("CDATA["))

    def fill(self, width: int) -> None:
        """Lengthen the last row to a width, and past any cells that reach down into it."""
        row = self.rows[-1]
        check_shape(len(self.rows), max(width, len(row)), MAX_SHEET_CELLS)
        while True:
            last, text = self.spans.get(len(row), (0, ""))
            if last < len(self.rows) and len(row) >= width:
                return
            row.append(text if last >= len(self.rows) else "")

    def close_cell(self) -> None:
        if self.cell is not None:
            row, text, self.cell = self.rows[-1], "".join(self.cell), None
            if self.is_number and re.fullmatch(r"-?\d+\.\d+", text):
                text = f"{float(text):.15g}"  # Excel writes 0.1 as 0.10000000000000001.
                self.numbers.add(text)
            if self.down > 0:
                self.spans[len(row)] = (len(self.rows) + self.down, text)
            row.append(text)
            self.fill(len(row) + self.across)

    def close_row(self) -> None:
        self.close_cell()
        if self.rows:
            self.fill(0)


def markup_grids(file: str, text: str) -> list[Grid]:
    """A grid for each worksheet. The tables of a web page follow one another in one grid."""
    parser = _Sheets()
    parser.feed(text)
    parser.close_row()
    writing = Writing.of_workbook(parser.numbers)
    return [
        Grid(Source(file, name), tidy_cells(raw_columns(rows)), writing)
        for name, rows in parser.sheets.items()
    ]

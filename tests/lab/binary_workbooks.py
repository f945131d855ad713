"""The least of an xls, an xlsb and an ods that can be read, for want of a library that writes them.

Each takes the cells by row and column from 0, and the rows and columns to hide. A pair is a
formula and its stored value.
"""

import struct

from tests.lab.sheets import zipped

END, FREE = 0xFFFFFFFE, 0xFFFFFFFF


def cells_of(rows):
    return {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row) if cell != ""}


def _compound(stream):
    """Sector 0 is the table of sectors, 1 is the directory, and the stream follows."""
    stream = stream.ljust(4096, b"\0")
    table = [0xFFFFFFFD, END, *range(3, 10), END]

    def entry(name, kind, child, first, size):
        text = f"{name}\0".encode("utf-16-le")
        return struct.pack(
            "<64sHBB3I36xII4x", text, len(text), kind, 1, FREE, FREE, child, first, size
        )

    head = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x9I", 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, END, 0, END, 0, 0
    )
    directory = entry("Root Entry", 5, 1, END, 0) + entry("Workbook", 2, FREE, 2, len(stream))
    sectors = head.ljust(512, b"\xff"), struct.pack("<10I", *table).ljust(512, b"\xff")
    return b"".join([*sectors, directory.ljust(512, b"\0"), stream])


def xls(cells, rows=(), columns=(), from_1904=False):
    def record(kind, form="", *values):
        body = struct.pack("<" + form, *values)
        return struct.pack("<HH", kind, len(body)) + body

    def book(sheet_at):
        begin = record(0x809, "HH12x", 0x600, 5) + record(0x22, "H", from_1904)
        return begin + record(0x85, "I2xBx3s", sheet_at, 3, b"May") + record(0x0A)

    sheet = [record(0x809, "HH12x", 0x600, 0x10)]
    sheet += [record(0x7D, "6H", n, n, 2000, 0, 1, 0) for n in columns]
    sheet += [record(0x208, "H10xI", n, 0x120) for n in rows]
    for at, cell in sorted(cells.items()):
        if isinstance(cell, str):
            sheet.append(record(0x204, f"HH2xHx{len(cell)}s", *at, len(cell), cell.encode()))
        elif isinstance(cell, tuple):
            sheet.append(record(0x06, "HH2xd6xHBH", *at, cell[1], 3, 0x1E, 1))
        else:
            sheet.append(record(0x203, "HH2xd", *at, cell))
    return _compound(b"".join([book(len(book(0))), *sheet, record(0x0A)]))


def xlsb(cells, rows=(), columns=(), from_1904=False):
    def record(kind, body=b""):
        return bytes([kind & 0x7F | 0x80, kind >> 7] if kind > 127 else [kind]) + (
            bytes([len(body)]) + body
        )

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    sheet = [record(129), record(148, bytes(16)), record(390)]
    sheet += [record(60, struct.pack("<4IH", n, n, 2000, 0, 1)) for n in columns]
    sheet += [record(391), record(145)]
    for (row, column), cell in sorted(cells.items()):
        sheet.append(record(0, struct.pack("<I7xB5x", row, 0x10 if row in rows else 0)))
        if isinstance(cell, tuple):
            kind, value = 9, struct.pack("<d10x", cell[1])
        else:
            kind, value = (6, text(cell)) if isinstance(cell, str) else (5, struct.pack("<d", cell))
        sheet.append(record(kind, struct.pack("<I4x", column) + value))
    book = record(153, struct.pack("<I8x", from_1904)) + record(143)
    book += record(156, struct.pack("<II", 0, 1) + text("rId1") + text("May"))
    link = '<Relationship Id="rId1" Type="{0}/{1}" Target="{2}"/>'.format
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = "<Relationships>{}</Relationships>".format
    return zipped(
        {
            "_rels/.rels": links(link(kinds, "officeDocument", "xl/workbook.bin")),
            "xl/_rels/workbook.bin.rels": links(link(kinds, "worksheet", "worksheets/sheet1.bin")),
            "xl/workbook.bin": book + record(144) + record(157) + record(132),
            "xl/worksheets/sheet1.bin": b"".join([*sheet, record(146), record(130)]),
        }
    )


def ods_of(table, settings=""):
    body = f'{settings}<table:table table:name="May">{table}</table:table>'
    return zipped({"content.xml": f"<office:spreadsheet>{body}</office:spreadsheet>"})


def ods(cells, rows=(), columns=(), from_1904=False):
    def gap(tag, lines, count):
        return f'<table:table-{tag} table:number-{lines}-repeated="{count}"/>' if count else ""

    hidden = ' table:visibility="collapse"'
    table = [gap("column", "columns", n) + f"<table:table-column{hidden}/>" for n in columns]
    next_row = 0
    for row in sorted({row for row, _ in cells}):
        table += [gap("row", "rows", row - next_row), f"<table:table-row{hidden * (row in rows)}>"]
        next_row, next_column = row + 1, 0
        for column in sorted(column for down, column in cells if down == row):
            cell, formula = cells[row, column], ""
            if isinstance(cell, tuple):
                formula, cell = f' table:formula="of:{cell[0]}"', cell[1]
            value = "" if isinstance(cell, str) else f'{formula} office:value="{cell}"'
            table.append(gap("cell", "columns", column - next_column))
            table.append(f"<table:table-cell{value}><text:p>{cell}</text:p></table:table-cell>")
            next_column = column + 1
        table.append("</table:table-row>")
    settings = '<table:null-date table:date-value="1904-01-01"/>' if from_1904 else ""
    return ods_of("".join(table), settings)

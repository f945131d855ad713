"""What a workbook's values do not show: hidden and stray cells, formulas and the date system."""

import io
import zipfile
from datetime import date

import pytest
import xlsxwriter

import lab
from lab.reading.files import long_cells
from tests.lab import binary_workbooks
from tests.lab.binary_workbooks import cells_of, ods, ods_of, xls, xlsb
from tests.lab.sheets import one, placed, read, refusal, upload, zipped

ROWS = [
    ["Site", "Date", "BOD (mg/L)"],
    ["A", "2025-05-01", 800],
    ["A", "2025-05-02", 9000],
]
TABLE = cells_of(ROWS)
EXPECTED = ["A 2025-05-01 bod 800", "A 2025-05-02 bod 9000"]


def xlsx(cells, rows=(), columns=(), from_1904=False):
    """A pair is a formula and the value that is saved with it."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True, "date_1904": from_1904}) as book:
        sheet, day = book.add_worksheet("May"), book.add_format({"num_format": "dd/mm/yyyy"})
        for at, cell in cells.items():
            if isinstance(cell, tuple):
                sheet.write_formula(*at, cell[0], None, cell[1])
            else:
                sheet.write(*at, cell, day if isinstance(cell, date) else None)
        for row in rows:
            sheet.set_row(row, options={"hidden": True})
        for column in columns:
            sheet.set_column(column, column, options={"hidden": True})
    return data.getvalue()


def edited(book, part, old, new):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new)})


SHEET = "xl/worksheets/sheet1.xml"
every_format = pytest.mark.parametrize("saved", [xlsx, xls, xlsb, ods])


@every_format
def test_a_plain_workbook_earns_no_warning(saved):
    assert placed(saved(TABLE)) == EXPECTED
    assert read(saved(TABLE)).warnings == ()


@every_format
def test_hidden_rows_and_columns_are_read_and_reported(saved):
    book = saved(TABLE, rows=[2, 7], columns=[2])
    assert placed(book) == EXPECTED
    assert read(book).warnings == (
        'lab.csv, sheet "May": hidden or filtered out, but read like the rest: row 3',
        'lab.csv, sheet "May": hidden, but read like the rest: column C',
    )


def test_an_xls_that_only_calamine_can_follow(monkeypatch):
    monkeypatch.setattr("lab.reading.files.xls.workbook_pieces", lambda data: [][0])
    assert placed(xls(TABLE)) == EXPECTED
    assert "any hidden rows in it went unnoticed" in read(xls(TABLE)).warnings[0]


def test_a_hidden_row_of_a_web_page():
    page = """<table><tr><td>Site<td>Date<td>BOD (mg/L)
        <tr style="display:none"><td>A<td>2025-05-01<td>800</table>"""
    assert read(page).warnings[0].endswith("read like the rest: row 2")


@pytest.mark.parametrize(
    ("saved", "at", "name"),
    [
        (xlsx, (1_048_575, 16_383), "XFD1048576"),
        (xlsx, (1_048_575, 2), "C1048576"),
        (xlsx, (1, 16_383), "XFD2"),
        (xlsx, (400, 2), "C401"),
        (xls, (65_535, 255), "IV65536"),
        (xlsb, (1_048_575, 16_383), "XFD1048576"),
        (ods, (1_048_575, 16_383), "XFD1048576"),
    ],
)
def test_a_stray_cell_is_reported_and_the_table_is_read(saved, at, name):
    lowered = {(row + 3, column + 1): cell for (row, column), cell in TABLE.items()}
    reading = read(saved(lowered | {at: 77}))
    assert [(result.row, result.shown) for result in reading.results] == [(5, "800"), (6, "9000")]
    assert f'cell {name} ("77")' in reading.warnings[0]


def test_a_stray_space_is_nothing_to_report():
    assert read(xlsx(TABLE | {(1_048_575, 16_383): " "})).warnings == ()


def test_a_whole_column_far_across_is_no_stray():
    book = xlsx(TABLE | {(0, 60): "TSS (mg/L)", (1, 60): 400})
    assert "A 2025-05-01 tss 400" in placed(book)


def test_a_whole_row_far_down_is_no_stray():
    far = {(900_000, column): cell for column, cell in enumerate(["A", "2025-05-03", 5])}
    assert [result.row for result in read(xlsx(TABLE | far)).results] == [2, 3, 900_001]


def test_a_stray_cell_in_a_text_file():
    reading = read(one() + "\n" * 200 + ",,,77,\n")
    assert len(reading.results) == 1
    assert 'cell D203 ("77")' in reading.warnings[0]


@pytest.mark.parametrize("saved_value", [0, ""])
@pytest.mark.parametrize("column", [0, 1, 2])
def test_a_formula_that_was_never_calculated_is_refused(column, saved_value):
    book = xlsx(TABLE | {(2, column): ("=250*10", saved_value)})
    assert "row 3: a formula has no calculated value; open the workbook" in refusal(book)
    assert placed(book, skip_bad_rows=True) == EXPECTED[:1]


def test_a_calculated_formula_counts_even_as_zero():
    assert placed(xlsx(TABLE | {(2, 2): ("=90*100", 9000)})) == EXPECTED
    zero = xlsx(TABLE | {(2, 2): ("=1-1", 0)})
    from_excel = edited(zero, "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")
    assert placed(from_excel)[1] == "A 2025-05-02 bod 0"
    assert "every formula gives 0 or nothing" in read(from_excel).warnings[0]
    beside_another = xlsx(TABLE | {(1, 2): ("=8*100", 800), (2, 2): ("=1-1", 0)})
    from_excel = edited(beside_another, "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")
    assert read(from_excel).warnings == ()


@pytest.mark.parametrize("saved", [xls, xlsb, ods])
def test_elsewhere_a_zero_is_doubted_only_if_no_formula_gives_more(saved):
    zero = TABLE | {(2, 2): ("=1-1", 0)}
    assert "every formula gives 0 or nothing" in read(saved(zero)).warnings[0]
    assert read(saved(zero | {(1, 2): ("=8*100", 800)})).warnings == ()


def test_a_formula_may_give_empty_text():
    book = xlsx(TABLE | {(2, 2): ('=""', "x")})
    assert placed(edited(book, SHEET, b"<v>x</v>", b"<v></v>")) == EXPECTED[:1]


def test_an_uncalculated_summary_only_earns_a_warning():
    book = xlsx(TABLE | {(3, 0): "Average", (3, 2): ("=AVERAGE(C2:C3)", 0)})
    assert placed(book) == EXPECTED
    assert "no calculated value in cell C4" in read(book).warnings[0]


def test_a_workbook_that_was_saved_without_calculating():
    book = xlsx(TABLE | {(2, 2): ("=90*100", 9000)})
    manual = edited(
        book, "xl/workbook.xml", b"<calcPr", b'<calcPr calcMode="manual" calcOnSave="0"'
    )
    assert "may be out of date" in read(manual).warnings[0]


def test_an_uncalculated_formula_in_a_list():
    book = xlsx(cells_of([["account", "name"], ["A-1", ("=B9", 0)]]))
    with pytest.raises(lab.InputError, match="row 2: a formula has no calculated value"):
        lab.read_table(upload(book), {"account": [], "name": []}, required=["account"])


def test_what_an_ods_says_of_its_cells():
    def row(*cells):
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    def cell(text="", told=""):
        return f"<table:table-cell {told}>{text and f'<text:p>{text}</text:p>'}</table:table-cell>"

    note = "<office:annotation><text:p>Ask Jo</text:p></office:annotation><text:p>A</text:p>"
    site = f'<table:table-cell table:number-rows-spanned="3">{note}</table:table-cell>'
    day = cell("1/5", 'office:date-value="2025-05-01"')
    covered = "<table:covered-table-cell/>"
    book = ods_of(
        row(*map(cell, ["Site", "Date", "BOD<text:s/>(mg/L)"]))
        + row(site, day, cell("800.3", 'office:value="800.25"'))
        + row(covered, day, cell("&lt;5"))
        + row(covered, day, cell(told='table:formula="of:=2*3"'))
    )
    assert "row 4: a formula has no calculated value" in refusal(book)
    assert placed(book, skip_bad_rows=True) == ["A 2025-05-01 bod 800.25", "A 2025-05-01 bod <5"]


# 1 May 2025 is day 45778 from 1900, and day 45778 - 1462 = 44316 from 1904.
@every_format
def test_a_bare_serial_follows_its_workbooks_date_system(saved):
    assert placed(saved(TABLE | {(1, 1): 44316, (2, 1): 44317}, from_1904=True)) == EXPECTED


@pytest.mark.parametrize(("from_1904", "serial"), [(True, 45779), (False, 44317)])
def test_a_serial_from_the_other_system_is_reported(from_1904, serial):
    rows = [*ROWS, ["A", "2025-05-03", 700]]
    (warning,) = read(xlsx(cells_of(rows) | {(2, 1): serial}, from_1904=from_1904)).warnings
    assert "row 3" in warning and "it would be 2025-05-02" in warning


def test_a_date_pasted_from_the_other_system_is_reported():
    days = [date(2025, 5, 1), date(2025, 5, 8), date(2021, 5, 14)]
    book = xlsx(cells_of([ROWS[0], *(["A", day, 800] for day in days)]))
    assert "it would be 2025-05-15" in read(book).warnings[0]


def test_a_list_follows_the_date_system_too():
    book = xlsx(cells_of([["account", "from"], ["A-1", 44316]]), from_1904=True)
    columns = {"account": [], "from": []}
    (row,) = lab.read_table(upload(book), columns, required=["account"], dates=["from"])
    assert row.cells["from"] == "2025-05-01"


LONG = "x" * 40_000


@pytest.mark.parametrize(
    "content",
    [
        one(remark=LONG),
        one(remark="x\n" * 20_000) + "\n" * 9000,
        zipped({"a.csv": one(remark=LONG)}),
        f"<table><tr><td>{LONG}</table>",
        edited(xlsx(TABLE), "xl/sharedStrings.xml", b">A<", f">{LONG}<".encode()),
        binary_workbooks.ods(TABLE | {(1, 0): LONG}),
    ],
    ids=range(6),
)
@pytest.mark.parametrize("block", [long_cells.BLOCK, 10_000])
def test_a_cell_that_is_too_long(monkeypatch, content, block):
    monkeypatch.setattr(long_cells, "BLOCK", block)
    assert "has a cell of more than 32,767 characters" in refusal(content)

from datetime import date

import pytest

import lab
from lab.reading import request
from lab.reading.files import containers, grid, workbooks
from tests.lab.sheets import one, placed, read, refusal, skipped, upload, xlsx, zipped

TABLE = "site,date,Zinc (µg/L)\nCafé,2025-05-01,150\n"
EXPECTED = ["Café 2025-05-01 zinc 0.15"]
ROWS = [["site", "date", "Zinc (µg/L)"], ["Café", date(2025, 5, 1), 150]]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    assert placed(TABLE.encode(encoding)) == EXPECTED


def test_one_stray_byte_does_not_spoil_the_rest():
    assert placed(TABLE.encode().replace("é".encode(), b"\xe9")) == EXPECTED


def test_another_code_page_is_reported_and_can_be_named():
    data = one(site="Молокозавод").encode("cp1251")
    assert "encoding" in read(data).warnings[0]
    assert placed(data, profile='encoding = "cp1251"') == ["Молокозавод 2025-05-01 bod 800"]


def test_html_named_xls():
    page = """<html><style>td {color: red}</style><table>
        <tr><td colspan=3>May results
        <tr><th>site<th>date<th>Zinc<br>(&micro;g/L)
        <tr><td rowspan=2>Caf&eacute;<td>2025-05-01<td>150<sup>1</sup>
        <tr><td>2025-05-02<td>&lt;5</table>"""
    assert placed(page) == [*EXPECTED, "Café 2025-05-02 zinc <0.005"]


def test_excel_2003_xml():
    cell = '<Cell{}><Data ss:Type="String">{}</Data></Cell>'.format
    book = f"""<?xml version="1.0"?><Workbook><Worksheet ss:Name="May"><Table>
        <Row>{cell("", "site")}{cell("", "date")}{cell("", "pH")}{cell("", "Zinc (µg/L)")}</Row>
        <Row ss:Index="4">{cell("", "Café")}{cell("", "2025-05-01T00:00:00.000")}
        {cell(' ss:Index="4"', 150)}</Row></Table></Worksheet></Workbook>"""
    assert placed(book) == EXPECTED
    assert read(book).results[0].place == 'lab.csv, sheet "May", row 4'


def test_ods():
    def row(*cells):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return f"<table:table-row>{''.join(map(cell.format, cells))}</table:table-row>"

    content = (
        '<office:document-content><office:body><office:spreadsheet><table:table table:name="May">'
        f"{row(*ROWS[0])}{row(*ROWS[1])}"
        "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    assert placed(zipped(parts | {"META-INF/manifest.xml": "<manifest/>"})) == EXPECTED


def test_a_workbook_with_notes_and_quality_control():
    reading = read(xlsx(Notes=[["Thank you"]], May=ROWS, QC=ROWS, Old=ROWS, hidden=["Old"]))
    assert [result.place for result in reading.results] == ['lab.csv, sheet "May", row 2']
    assert set(skipped(reading)) == {
        "no table of results",
        "a sheet of lab quality control",
        "a hidden sheet",
    }


def test_a_workbooks_numbers_are_exact_beside_text_with_decimal_commas():
    rows = [
        ["site", "date", "BOD (mg/L)"],
        *([1204, 45778, v] for v in (0.1 + 0.2, 1.125, "<0,5", 1e-5)),
    ]
    assert placed(xlsx(May=rows)) == [
        f"1204 2025-05-01 bod {v}" for v in ("0.3", "1.125", "<0.5", "0.00001")
    ]


def test_a_cell_merged_downwards_holds_for_each_row():
    book = xlsx(May=[*ROWS, ["", date(2025, 5, 2), 200]], merged=["A2:A3"])
    assert placed(book) == [*EXPECTED, "Café 2025-05-02 zinc 0.2"]


def test_a_long_row_far_down_is_not_cut_short():
    file = TABLE + "A,2025-05-01,150\n" * 300 + "A,2025-05-01,1,250,000\n"
    assert "row 303: has more cells" in refusal(file)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7", "a damaged PDF"),
        (bytes(range(256)) * 4, "binary data"),
        (xlsx(May=ROWS)[:900], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (zipped({"inner.zip": zipped({"a.csv": TABLE})}), "zip inside a zip"),
        (TABLE + '"A,2025-05-02,1\nB,2025-05-03,2\n', "never closed"),
        (TABLE.splitlines()[0], "no results"),
    ],
    ids=range(8),
)
def test_refusals(content, cause):
    assert cause in refusal(content)


def test_a_missing_file(tmp_path):
    with pytest.raises(lab.InputError, match="cannot be read"):
        lab.read(tmp_path / "absent.csv")


@pytest.mark.parametrize(
    ("module", "limit", "content", "cause"),
    [
        (request, "MAX_FILE_BYTES", TABLE, "more than 1 bytes"),
        (containers, "MAX_UNPACKED_BYTES", xlsx(May=ROWS), "when unpacked"),
        (grid, "MAX_ROWS", TABLE, "more than 1 rows"),
        (workbooks, "MAX_SHEET_CELLS", xlsx(May=ROWS), "more than 1 cells"),
    ],
    ids=range(4),
)
def test_size_limits(monkeypatch, module, limit, content, cause):
    monkeypatch.setattr(module, limit, 1)
    assert cause in refusal(content)


def test_a_preview_works_where_detection_fails():
    (sheet,) = lab.preview(upload("Title\nWo,Datum,Stoff,Result\nA,2025-05-01,BSB,800"))
    assert sheet.rows[sheet.header] == ("Wo", "Datum", "Stoff", "Result")
    assert sheet.roles == ("", "", "", "value")


def test_a_workbooks_text_follows_its_own_decimal_mark():
    rows = [["site", "date", "BOD (mg/L)"], *(["A", 45778, v] for v in ("12.000", "0,5", 1.125))]
    assert [result.shown for result in read(xlsx(May=rows)).results] == ["12000", "0.5", "1.125"]


def test_text_that_was_shielded_from_excel():
    assert placed(TABLE.replace("Café", '="007"')) == ["007 2025-05-01 zinc 0.15"]


def test_a_sheet_of_limits_does_not_stop_the_results():
    reading = read(xlsx(May=ROWS, Limits=[["Parameter", "Value", "Unit"], ["BOD", 300, "mg/L"]]))
    assert [result.analyte for result in reading.results] == ["zinc"]
    assert 'sheet "Limits"' in reading.warnings[0]

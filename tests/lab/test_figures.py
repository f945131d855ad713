import io
import struct

import pytest
import xlsxwriter

import lab
from lab.reading.files.number_formats import xls_has_telling
from tests.lab.sheets import found, one, read, refusal

ENGLISH, FRENCH = "site,date,analyte,value,unit", "lieu,date,paramètre,résultat,unité"


def table(*values, header=ENGLISH, separator=","):
    rows = (f'A|2025-05-0{n}|Zinc|"{value}"|mg/L' for n, value in enumerate(values, start=1))
    return "\n".join([header.replace(",", "|"), *rows]).replace("|", separator)


@pytest.mark.parametrize(
    "sheet",
    [table("1,250", "2,100", "12,5"), table("1.250", "12,5"), table("1,250", header=FRENCH)],
)
def test_a_decimal_mark_on_thin_evidence_is_refused(sheet):
    assert "set decimal" in refusal(sheet)


@pytest.mark.parametrize(
    ("sheet", "value", "warned"),
    [
        (table("1,250"), "1250", False),
        (table("1.250", header=FRENCH), "1.250", False),
        (table("1,250", "12,5", header=FRENCH), "1.250", False),
        (table("1,250", "12,5", separator=";"), "1.250", False),
        (table("1,250", "12,5", separator="\t"), "1.250", True),
        (table("1,250", "12,5", "0,3", "7,1"), "1.250", True),
        (table("1,250", "12.5", separator=";"), "1250", True),
        (table("1,250", "12.5", header=FRENCH), "1250", True),
    ],
)
def test_a_surprising_decimal_mark_earns_a_warning(sheet, value, warned):
    reading = read(sheet)
    assert (reading.results[0].shown, bool(reading.warnings)) == (value, warned)


@pytest.mark.parametrize("cell", ["ND (5)", "ND(5)", "ND<5", "ND(<5)", "ND [5]", "<5 (1)"])
def test_a_non_detect_keeps_its_limit(cell):
    assert found(one(value=cell)) == ["bod <5"]


def formatted(number, code):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        book.add_worksheet("Notes")
        sheet = book.add_worksheet()
        sheet.write_row(1, 1, ["Site", "Date", "Zinc (mg/L)"])
        sheet.write(2, 1, 1, book.add_format({"num_format": "000"}))
        sheet.write(2, 2, "2025-05-01")
        sheet.write(2, 3, number, book.add_format({"num_format": code}))
    return data.getvalue()


@pytest.mark.parametrize(
    ("number", "code", "expected"),
    [
        (0.5, '"<"0.0', "<0.5"), (1.125, r"\<\ 0.0", "<1.125"), (5, '">"General', ">5"),
        (0.5, '0.0" U"', "<0.5"), (-2, '0.0;"<"0.0', "<2"), (2, '0.0;"<"0.0', "2"),
        (0, '0;-0;"ND"', "ND"), (0.2, '[<0.5]"<0.5";0.0', "<0.5"), (3, '[<0.5]"<0.5";0.0', "3"),
        (1250.25, "#,##0.0_);[Red](#,##0.0)", "1250.25"), (5, '0" mg/L"', "5"),
    ],
)  # fmt: skip
def test_a_number_format_that_adds_meaning(number, code, expected):
    (result,) = read(formatted(number, code)).results
    assert (result.sample.site, result.shown) == ("001", expected)


@pytest.mark.parametrize(("code", "expected"), [(b'"<"0.0', True), (b"0.000", False)])
def test_such_a_format_is_noticed_in_an_old_workbook(code, expected):
    record = struct.pack("<HHHHB", 0x41E, len(code) + 5, 164, len(code), 0) + code
    assert xls_has_telling(record) is expected


def test_a_name_that_is_not_utf_8_becomes_printable():
    assert lab.Upload("r\udce9sultats.csv", b"").name == "résultats.csv"
    with pytest.raises(lab.InputError, match="absenté"):
        lab.read("absent\udce9.csv")

"""What is said around a table, in titles, notes and comments, of whether its results count."""

import io

import pytest
import xlsxwriter

from tests.lab.sheets import found, one, read, refusal, skipped, xlsx

WIDE = "Site,Date,BOD (mg/L)\nMH-1,2025-05-06,800\n{}\nMH-1,2025-05-13,55\n"
LONG = (
    "Site,Date,Analyte,Result,Unit\nMH-1,2025-05-06,BOD,800,mg/L\n{}\nMH-1,2025-05-13,BOD,55,mg/L\n"
)
TABLE = "Site,Date,BOD (mg/L),Total phosphorus (mg/L)\nMH-1,2025-05-06,800,30\n"
WITHDRAWN = "rejected or not reportable"


def log(value):
    return [["Site", "Date", "BOD (mg/L)"], ["MH-1", "2025-05-06", value]]


@pytest.mark.parametrize("layout", [WIDE, LONG])
@pytest.mark.parametrize(
    "title", ["Rejected results", "Superseded", "*** DO NOT USE ***", "Résultats annulés"]
)
def test_a_title_withdraws_the_rows_under_it(layout, title):
    reading = read(layout.format(title))
    assert [result.shown for result in reading.results] == ["800"]
    assert skipped(reading)[WITHDRAWN] == 1
    (warning,) = reading.warnings
    assert f'row 3: "{title}" marks the results down to row 4 as withdrawn' in warning
    assert found(layout.format(title), profile=f'keep = ["{title}"]') == ["bod 800", "bod 55"]


@pytest.mark.parametrize(
    ("title", "later", "counts"),
    [
        ("Rejected results", "Corrected results", True),
        ("Rejected results", "Dairy", True),
        ("Rejected results", "Nutrients", False),
        ("Cancelled report", "Dairy", False),
        ("Cancelled report", "Revised report", True),
    ],
)
def test_where_a_withdrawal_ends(title, later, counts):
    sheet = WIDE.format(title) + f"{later}\nMH-2,2025-05-20,70\n"
    assert found(sheet) == ["bod 800", "bod 70"][: 1 + counts]


def test_a_cancelled_report_is_refused():
    said = refusal("CANCELLED REPORT\nAcme Labs\n" + TABLE)
    assert "holds no results" in said
    assert 'row 1: "CANCELLED REPORT"' in said


def test_a_superseded_sheet_and_a_sheet_of_notes():
    book = xlsx(Results=log(800), Superseded=log(55), Notes=[["BOD was run without seed"]])
    assert found(book) == ["bod 800"]
    note, title = read(book).warnings
    assert 'sheet "Notes", row 1: this note was not acted on: "BOD was run without seed"' in note
    assert '"Superseded" marks the results' in title


@pytest.mark.parametrize("layout", ["{table}{note}\n", "{note}\n\n{table}"])
@pytest.mark.parametrize(
    "note",
    [
        "Note: May 6 results are invalid",
        "Sample 3 rejected",
        "Note: phosphorus is reported as PO4",
        "All results are in ug/L",
        "* BOD rerun",
    ],
)
def test_a_note_that_bears_on_the_results_is_quoted(layout, note):
    reading = read(layout.format(table=TABLE, note=note))
    assert len(reading.results) == 2
    (warning,) = reading.warnings
    assert warning.endswith(f'this note was not acted on: "{note}"')


def test_a_note_that_commas_have_split():
    (warning,) = read("Note: May 6, June 3, and July 1 are invalid\n\n" + TABLE).warnings
    assert "and July 1 are invalid" in warning


@pytest.mark.parametrize(
    "line",
    [
        "All results are in mg/L",
        "R = Rejected",
        "mg/L = milligrams per litre",
        "BOD = Biochemical oxygen demand",
        "Samples are discarded after 30 days",
        "Our lead time is five days",
        "Results apply to the samples as received",
    ],
)
def test_small_print_is_not_quoted(line):
    assert read(f"{TABLE}{line}\n").warnings == ()


@pytest.mark.parametrize(
    ("sheet", "quoted"),
    [
        ("Status:,Cancelled\n" + TABLE, "Status: Cancelled"),
        ("BOD,invalid run\n\n" + TABLE, "BOD invalid run"),
        (",DO NOT USE\n" + TABLE, "DO NOT USE"),
        (TABLE + "Phosphorus as PO4\n", "Phosphorus as PO4"),
        (TABLE.replace(",30", ",30,this one is invalid").replace(")\n", "),\n"), "one is invalid"),
    ],
)
def test_doubts_in_other_places(sheet, quoted):
    assert found(sheet) == ["bod 800", "tp 30"]
    (warning,) = read(sheet).warnings
    assert quoted in warning


def test_a_header_is_no_note():
    assert read("Site,Date,BOD (mg/L),Notes\nMH-1,2025-05-06,800,\n").warnings == ()


def test_many_notes_are_counted_and_a_withdrawal_comes_first():
    notes = "".join(f"BOD bottle {letter} was warm\n" for letter in "ABCDEF")
    warnings = read(f"{TABLE}{notes}May 6 is invalid\n").warnings
    assert "May 6 is invalid" in warnings[0]
    assert warnings[5:] == ("lab.csv, row 7: 2 more notes, from here on, were not acted on",)


@pytest.mark.parametrize(
    ("comment", "counts"),
    [
        ("Wrong site - disregard", False),
        ("Entered in error", False),
        ("Please ignore this result", False),
        ("Do not disregard", True),
        ("Disregard the earlier report", True),
        ("Flow entered in error", True),
    ],
)
def test_a_comment_that_takes_a_result_back(comment, counts):
    sheet = one(comments=comment) + "MH-1,2025-05-02,TSS,5,mg/L,\n"
    assert found(sheet) == ["bod 800", "tss 5"][not counts :]


def test_struck_cells_and_comments_in_a_workbook():
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet, struck = book.add_worksheet("May"), book.add_format({"font_strikeout": True})
        sheet.write_row("A1", log(800)[0], book.add_format({"bold": True}))
        sheet.write_row("A2", ["MH-1", "2025-05-06"])
        sheet.write_row("C2", [800, None], struck)
        sheet.write_comment("B2", "[Threaded comment]\n\nYour version\n\nComment:\n  Or 7 May?")
        sheet.write_comment("C2", "Invalid,\ndo not use")
    assert found(data.getvalue()) == ["bod 800"]
    assert [warning.partition('"May": ')[2] for warning in read(data.getvalue()).warnings] == [
        "struck through, but read like the rest: cell C2",
        'the comment on cell C2 was not acted on: "Invalid, do not use"',
        'the comment on cell B2 was not acted on: "Or 7 May?"',
    ]

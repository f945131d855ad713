"""Every figure ends as a result, a detail, a listed skip, or is reported with its place."""

from dataclasses import replace

import pandas as pd
import pytest

import lab
from lab.reading import reader, sheets
from tests.lab.sheets import read, refusal, skipped, xlsx

WIDE = "Site,Date,BOD (mg/L),TSS (mg/L)\nMH-1,2025-05-01,800,400\nMH-1,2025-05-02,900,<5\n"
LONG = "Site,Date,Analyte,Result,Unit,{}\nMH-1,2025-05-01,BOD,800,mg/L,{}\n"
GOOD_SHEET = [["Site", "Date", "BOD (mg/L)"], ["MH-1", "2025-05-01", 800]]


def unread(reading, taken_for="not understood"):
    """The cells, by the reason."""
    found = (each for each in reading.figures.unread if each.taken_for == taken_for)
    return {each.reason: " ".join(each.cells) for each in found}


def test_each_figure_is_counted_once():
    reading = read("""
        Job number:,7731
        Site,Lab ID,Date,Sample type,Analyte,Result,RL,Unit,Depth
        MH-1,2501,2025-05-01,Regular,BOD,800,2,mg/L,1.5
        MH-1,2501,2025-05-01,Regular,TSS,ND,5,mg/L,1.5,44
        MH-1,2501,2025-05-01,Regular,COD,,10,mg/L,
        ,2502,2025-05-01,Method blank,BOD,<2,2,mg/L,
        """, skip_bad_rows=True)  # fmt: skip
    # Row 4 has a cell too many, so it is a bad row: its value, number and limit go with it.
    # Skipped: those 3, the job number, 2 depths, and the number and limit of the empty row 5.
    assert str(reading.figures) == (
        "15 figures: 1 result, 2 details, 3 quality control, 8 skipped, 1 not understood"
    )
    assert unread(reading, "quality control") == {"lab quality control": "B6 F6:G6"}
    assert unread(reading) == {"in a column with no heading": "J4"}
    assert unread(reading, "skipped")['labelled "Job number"'] == "B1"
    assert unread(reading, "skipped")['in the column "Depth", which is not used'] == "I3:I4"


@pytest.mark.parametrize(
    ("content", "cells"),
    [
        ("MH-1,2025-04-01,700,350\n" + WIDE, "C1:D1"),
        ("2025-04-01,Outfall,700,350\n" + WIDE, "C1:D1"),
        ("COD:,1500\n" + WIDE, "B1"),
        (WIDE + "COD,1500\n", "B4"),
        (WIDE + "1500\n", "A4"),
        (WIDE.replace("L)\n", "L),\n").replace("400", "400,12"), "E2"),
        (LONG.format("TSS", "400"), "F2"),
        (LONG.format("Rerun (mg/L)", "820"), "F2"),
        (LONG.format("Other", "") + "MH-1,2025-05-01,TSS,,mg/L,400\n", "F3"),
        (LONG.format("Note", "") + "MH-1,2025-05-01,TSS,,400\n", "E3"),
        ("Analyte,Unit,2025-05-01,\nBOD,mg/L,800,900\n", "D2"),
        (WIDE.replace("L)\n", "L)\n,,,RL\n"), "D3:D4"),
        ("Sample date,,2025-05-01,2025-05-02\nAnalyte,Unit,,RL\nBOD,mg/L,800,900\n", "D3"),
    ],
)
def test_what_is_left_over_is_warned_of_with_its_cells(content, cells):
    reading = read(content, site="MH-1")
    assert list(unread(reading).values()) == [cells]
    assert any(w.startswith("lab.csv, row ") and f"({cells})" in w for w in reading.warnings)


@pytest.mark.parametrize(
    "content",
    [
        "Project,1234\nPhone:,5551234\n\n" + WIDE,
        "Report no,Batch\n1234,77\n\n" + WIDE,
        "2025\n\n" + WIDE + "\nND,Not detected\n",
        "Date,BOD,,TSS,\n,Result,RL,Result,RL\n,mg/L,mg/L,mg/L,mg/L\n2025-05-01,800,2,400,5\n",
        ",,00310,00530\n" + WIDE,
        WIDE.replace("L)\n", "L)\nLimit,,300,350\n"),
        ",Site,Date,BOD (mg/L)\n0,MH-1,2025-05-01,800\n1,MH-1,2025-05-02,900\n",
        "May 2025\nDay,BOD (mg/L),Flow (m3/d)\n1,800,90\n2,,95\n3,,\n",
        LONG.format("Latitude", "53.5"),
        "Lab ID,,,2501,\nDate sampled,,,2025-05-01,\nAnalyte,Unit,RDL,MH-1,Guideline\n"
        "BOD,mg/L,2,800,300\nTSS,mg/L,5,,300\nFlow,m3/d,,120,\nBatch,,,77,\n",
    ],
)
def test_an_ordinary_file_has_nothing_left_over(content):
    reading = read(content, site="MH-1")
    assert reading.figures.total > reading.figures.results == len(reading.results)
    assert not reading.figures.not_understood
    assert not reading.warnings


def test_a_column_that_a_profile_ignores_is_listed_without_a_warning():
    reading = read(WIDE, profile='[columns]\n"TSS (mg/L)" = "ignore"')
    assert list(unread(reading, "skipped").values()) == ["D2:D3"]
    assert not reading.warnings


def test_a_blank_beside_a_flag_is_counted_as_the_result_that_it_is():
    reading = read("Site,Date,Analyte,Result,Flag,RL,Unit\nMH-1,2025-05-01,BOD,,U,2,mg/L\n")
    assert str(reading.figures) == "2 figures: 1 result, 1 detail"


def test_a_figure_far_from_the_table_is_counted_and_warned_of_once():
    reading = read(WIDE + "\n" * 200 + ",77\n")
    assert str(reading.figures) == "5 figures: 4 results, 1 not understood"
    assert unread(reading) == {"far from the table": "B204"}
    assert len(reading.warnings) == 1


def test_frames_are_counted_too():
    flat = lab.to_frame(read(WIDE).results)
    flat.loc[0, "withheld"] = "voided"
    for reading in (lab.read(flat), read(flat.to_csv())):
        assert reading.figures.results == len(reading.results)
        assert not reading.figures.not_understood
    wide = pd.DataFrame({"Site": ["A"], "Date": ["2025-05-01"], "BOD (mg/L)": [800], "": [5]})
    assert list(unread(lab.read(wide)).values()) == ["D1"]  # The frame's rows count from 1.


def with_a_faulty_layout(monkeypatch, spoil):
    detect = sheets.detect

    def faulty(grid, headings):
        table = detect(grid, headings)
        return replace(table, frame=spoil(table.frame))

    monkeypatch.setattr(sheets, "detect", faulty)
    return read(WIDE)


def test_a_layout_that_loses_rows_is_caught(monkeypatch):
    reading = with_a_faulty_layout(monkeypatch, lambda frame: frame.loc[:2])
    assert unread(reading) == {'under "BOD (mg/L)"': "C3", 'under "TSS (mg/L)"': "D3"}


def test_a_layout_that_makes_up_a_value_is_caught(monkeypatch):
    reading = with_a_faulty_layout(monkeypatch, lambda frame: frame.replace("900", "90"))
    assert unread(reading) == {'under "BOD (mg/L)"': "C3"}
    assert "4 results were read, but 3 cells" in reading.warnings[-1]


def test_a_layout_that_reads_a_cell_twice_is_caught(monkeypatch):
    reading = with_a_faulty_layout(monkeypatch, lambda frame: pd.concat([frame, frame[-1:]]))
    assert "5 results were read, but 4 cells" in reading.warnings[-1]


def test_results_lost_after_the_layout_are_caught(monkeypatch):
    results_of = reader.results_of
    monkeypatch.setattr(reader, "results_of", lambda parts: list(results_of(parts))[1:])
    assert "3 results were read, but 4 cells" in read(WIDE).warnings[-1]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["Site", "BOD (mg/L)"], ["MH-1", 750]], "there is no date of sampling"),
        ([["Site", "Date", "BOD (mg/L)"], ["MH-1", "spring", 750]], "spring"),
    ],
)
def test_an_unreadable_sheet_among_good_ones_is_skipped_with_a_warning(rows, cause):
    reading = read(xlsx(Results=GOOD_SHEET, Overview=rows))
    assert [result.shown for result in reading.results] == ["800"]
    assert skipped(reading) == {"a sheet that could not be read": 1}
    (warning,) = reading.warnings
    assert 'sheet "Overview"' in warning
    assert cause in warning
    assert str(reading.figures) == "2 figures: 1 result, 1 not understood"
    assert cause in refusal(xlsx(Overview=rows))
    assert cause in refusal(xlsx(Results=GOOD_SHEET), xlsx(Overview=rows))


def test_a_bad_row_in_a_sheet_of_results_still_refuses_the_workbook():
    june = [*GOOD_SHEET, ["MH-1", "2025-06-01", "8OO"]]
    assert 'sheet "June", row 3' in refusal(xlsx(May=GOOD_SHEET, June=june))


def test_a_sheet_is_not_skipped_for_the_order_of_day_and_month():
    june = [GOOD_SHEET[0], ["MH-1", "06/07/2025", 700]]
    assert "--dates" in refusal(xlsx(May=GOOD_SHEET, June=june))

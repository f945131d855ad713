from datetime import date, datetime

import pytest

import lab
from tests.lab.sheets import found, one, placed, read, refusal, skipped

SAMPLE = lab.Sample("MH-1", "A", date(2025, 5, 1))


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("1,250", "1250"), ("1,250.5", "1250.5"), ("1 250,5", "1250.5"), ("1.250,5", "1250.5"),
        ("0,125", "0.125"), ("1.250", "1.250"), ("1.25E3", "1250"),
        ("\uff18\uff10\uff10", "800"), (".5", "0.5"),
        ("0", "0"), ("< 0.50", "<0.50"), ("≤5", "<5"), (">2500", ">2500"), ("5 U", "<5"),
        ("ND (0.5)", "<0.5"), ("ND<0.5", "<0.5"), ("12 J", "12"), ("12*", "12"), ("12 (1)", "12"),
        ("12²", "12"), ("800 mg/L", "800"), ("ND", "ND"), ("n.d.", "ND"), ("<MDL", "ND"),
        ("nil", "ND"),
        ("Below Detection Limit", "ND"), ("*Non-detect", "ND"), ("*Present <QL", "ND"),
        ("Trace", "ND"),
    ],
)  # fmt: skip
def test_values(typed, shown):
    (result,) = read(one(value=typed)).results
    assert (result.shown, result.typed_value) == (shown, typed)


@pytest.mark.parametrize(
    "typed",
    [
        "8OO",
        "1,2,3",
        "12-15",
        "5<",
        "12 k",
        "about 12",
        "inf",
        "1e400",
        "12 34",
        "$12",
        "(12)",
        "1/2",
        "10^3",
    ],
)
def test_what_is_not_a_number_is_refused(typed):
    assert "lab.csv, row 2: " in refusal(one(value=typed))


@pytest.mark.parametrize("typed", ["", "----", "?", "NS", "n/a", "no sample", "#VALUE!", "NaN"])
def test_a_missing_value_is_never_zero(typed):
    reading = read(one(value=typed) + "MH-1,2025-05-01,TSS,400,mg/L")
    assert [result.analyte for result in reading.results] == ["tss"]
    assert skipped(reading) == {"no result": 1}


@pytest.mark.parametrize(
    ("value", "others", "shown"),
    [
        ("5", {"prefix": "<"}, "<5"),
        ("5", {"qualifier": "="}, "5"),
        ("5", {"qualifier": "UN"}, "<5"),
        ("0", {"qualifier": "U", "MDL": "0.5", "RL": "2"}, "<2"),
        ("-0.1", {"qualifier": "U", "MDL": "0.5", "RL": ""}, "<0.5"),
        ("", {"detect_flag": "N", "MDL": "500", "MDL_UNIT": "ug/L"}, "<0.5"),
        ("", {"Detection_Condition": "NOT_DETECTED"}, "ND"),
        ("ND", {"RL (ug/L)": "500"}, "<0.5"),
        ("ND", {"Limit": "500"}, "ND"),
        ("", {"flag": "Present Above Quantification Limit", "RL": "900"}, ">900"),
        ("1.5", {"flag": "DNQ", "RL": "2"}, "1.5"),
    ],
)
def test_flags_and_limits_in_other_columns(value, others, shown):
    assert found(one(value=value, **others)) == [f"bod {shown}"]


def test_estimates_are_marked_and_unknown_flags_are_reported():
    reading = read(one(flag="GR,J,ZQ"))
    assert reading.results[0].estimated
    assert '"ZQ"' in reading.warnings[0]


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (one(value="-800"), "BOD of -800 mg/L is impossible"),
        (one("pH", "71", ""), "pH of 71 is impossible"),
        (one(unit="mg/kg"), '"mg/kg" is not a concentration'),
        (one(unit=""), "--unit"),
        (one("BOD (mg/L)", unit="ug/L"), "both"),
        (one(value="<5", flag=">"), "both below and above"),
        (one(unit="kg/d"), "a load"),
        (one(analyte=""), "no name"),
    ],
)
def test_impossible_results(file, cause):
    assert cause in refusal(file)


def test_one_decimal_mark_settles_a_file():
    table = "site;date;BOD (mg/L);TSS (mg/L)\nMH-1;2025-05-01;{};{}"
    assert found(table.format("1.250", "0,5")) == ["bod 1250", "tss 0.5"]
    assert found(table.format("1,250", "0,5")) == ["bod 1.250", "tss 0.5"]
    assert found(table.format("1,250", "0.5")) == ["bod 1250", "tss 0.5"]
    assert "decimal" in refusal(table.format("1,250", "5"), skip_bad_rows=True)
    assert found(table.format("1,250", "5"), profile='decimal = ","') == ["bod 1.250", "tss 5"]


@pytest.mark.parametrize(
    "typed",
    [
        "2025-05-22", "2025/5/22", "22/05/2025", "5/22/25", "22.05.2025", "22 May 2025 15:00",
        "22-May-25", "May 22, 2025", "Thursday, May 22nd, 2025", "22 mai 2025",
        "22MAY2025:08:00:00",
        "20250522", "20250522090000", "45799", "45799.99", "2025-05-22T23:30:00-07:00",
        "2025-05-22T00:10:00.000Z", "05/22/2025 11:45 PM", "D-22/5/25", "2025-05-22 24:00",
    ],
)  # fmt: skip
def test_dates(typed):
    assert placed(one(date=typed)) == ["MH-1 2025-05-22 bod 800"]


@pytest.mark.parametrize(
    "typed", ["2025-02-30", "31/31/2025", "May 2025", "2025", "", "0025-05-01"]
)
def test_what_is_not_a_date_is_refused(typed):
    assert "date" in refusal(one(date=typed))


def test_day_and_month_are_never_guessed():
    assert "--dates" in refusal(one(date="05/01/2025"), skip_bad_rows=True)
    assert "--dates" in refusal(one(date="25-05-01"))
    assert placed(one(date="05/01/2025"), dates="mdy") == ["MH-1 2025-05-01 bod 800"]
    assert placed(one(date="05/01/2025", received="13/01/2025")) == ["MH-1 2025-01-05 bod 800"]
    assert placed("site,Date (mm/dd/yyyy),pH\nA,05/01/2025,7") == ["A 2025-05-01 ph 7"]
    assert "both orders" in refusal("site,date,pH\nA,13/01/2025,7\nA,01/14/2025,7")
    assert "in the order mdy" in refusal(one(date="13/01/2025"), dates="mdy")


@pytest.mark.parametrize(
    ("headings", "cells", "start", "end"),
    [
        ("date", "2025-05-02", None, None),
        ("date,time", "2025-05-02,945", None, "02 09:45"),
        ("Year,Month,Day", "2025,May,2", None, None),
        ("date", "2025-05-01 to 2025-05-02", "01 00:00", "02 00:00"),
        ("start,end", "2025-05-01,2025-05-02", "01 00:00", "02 00:00"),
        ("start,end", "2025-05-01,2025-05-02 08:00", "01 08:00", "02 08:00"),
        ("start time,end time", "2025-04-30 07:00,2025-05-02 08:00", "30 07:00", "02 08:00"),
        ("date,start time,end time", "2025-05-02,08:00,07:30", "01 08:00", "02 07:30"),
    ],
)
def test_a_sample_is_dated_by_the_end_of_collection(headings, cells, start, end):
    sample = read(f"site,{headings},pH\nA,{cells},7").results[0].sample
    assert sample.date == date(2025, 5, 2)
    assert [at and f"{at:%d %R}" for at in (sample.start, sample.end)] == [start, end]


def test_collection_cannot_end_before_it_starts():
    assert "before it starts" in refusal("site,start,end,pH\nA,2025-05-02,2025-05-01,7")


def test_a_result_keeps_its_place_and_details():
    file = one(
        "Zinc", "150", "ug/L", method="200.8", analysed="2025-05-03 10:00", sampler="JB", lab="Acme"
    )
    (result,) = read("Report\n\n" + file).results
    assert (result.place, result.typed_name, result.typed_unit) == (
        "lab.csv, row 4",
        "Zinc",
        "ug/L",
    )
    assert (result.shown, result.method, result.analysed) == (
        "0.15",
        "200.8",
        datetime(2025, 5, 3, 10),
    )
    assert (result.sample.id, result.sample.collector, result.sample.lab) == (
        "2025-05-01",
        "JB",
        "Acme",
    )


def test_a_typed_value_follows_the_same_rules():
    assert lab.enter(SAMPLE, "zinc", " <50 ", "µg/L").shown == "<0.05"
    assert lab.enter(SAMPLE, "Temperature", "149", "°F").value == 65
    assert lab.enter(SAMPLE, "bod", "ND", "mg/L").value is None
    assert lab.enter(SAMPLE, "bod", " ", "mg/L") is None
    with pytest.raises(lab.InputError, match="impossible"):
        lab.enter(SAMPLE, "ph", "71", "pH")
    with pytest.raises(lab.InputError, match="a load"):
        lab.enter(SAMPLE, "bod", "7", "kg/d")

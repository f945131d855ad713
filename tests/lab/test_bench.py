"""Bench sheets as files, worked out by the methods' own arithmetic."""

from fractions import Fraction
from io import BytesIO

import pytest
from xlsxwriter import Workbook

import lab
from lab import InputError, Profile, ReadOptions, Upload
from lab.bench.charts import ChartZone, Scatter, baseline, zone
from lab.bench.files import sheets_in, work_out_sheet

OXYGEN = "role,sample_ml,seed_ml,initial_do,final_do"
WEIGHT = "role,sample_ml,tare_g,dried_g"
GOOD_CONTROLS = "blank,0,0,8.5,8.3; standard,6,0,8.5,4.5"


def sheet(test, headings, rows):
    """Rows of one sample, with semicolons between them."""
    lines = (f"A,S1,2025-06-10,composite,{test},{row.strip()}" for row in rows.split(";"))
    return Upload("b.csv", "\n".join([f"site,sample,date,kind,test,{headings}", *lines]).encode())


def worked(upload):
    (text,), _ = sheets_in(upload, ReadOptions())
    return work_out_sheet(text)


def outcome(test, headings, rows):
    """The result, and its flags other than for a control that is lacking."""
    (sample,) = worked(sheet(test, headings, rows)).batch.samples
    codes = (flag.code for flag in sample.flags if flag.code not in ("no_blank", "no_standard"))
    return " ".join([sample.estimate.shown, *codes])


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        # The seed takes 3.4 ÷ 20 × 4 = 0.68. 2.72 × 6 = 16.32 and 3.12 × 4 = 12.48.
        ("seed,0,20,8,4.6; sample,50,4,8.0,4.6; sample,75,4,7.7,3.9", "14.4 bottles_differ"),
        ("sample,6,0,3.0,1.0", "100"),  # Just 2.0 used, and just 1.0 left.
        ("sample,3,0,8,6; sample,3,0,8,5.4", "230"),  # 260 is just 1.3 times 200.
        ("sample,7,0,8,4", "171.4"),  # 1,200 ÷ 7
        ("sample,7,0,8,7; sample,2,0,8,7.5", "<85.8"),  # 2 × 300 ÷ 7 = 85.71
        ("sample,9,0,8,0.9; sample,20,0,8,0", ">233.3"),  # 7 × 300 ÷ 9
        # Of the seed controls only the first counts: 4.5 ÷ 25 × 4 = 0.72, and (2.22 − 0.72) × 50.
        ("seed,0,25,8.9,4.4; seed,0,5,8.9,8; sample,6,4,8.22,6", "75"),
        ("seed,0,25,8.9,4.4; sample,150,4,8,7", "<2.56"),  # (2 − 0.72) × 2
        ("seed,0,25,8.9,4.4; sample,6,2,8.36,4", "200 seed_share"),  # 0.36
        ("seed,0,5,8.9,8; sample,6,4,8,4", "200 no_seed_control"),
        ("blank,0,0,8.5,8.29; sample,6,0,8,4", "200 blank_failed"),
        ("blank,0,0,8.0,8.5; sample,6,0,8,4", "200 blank_failed"),
        ("standard,6,0,8.57,4; sample,6,0,8,4", "200"),  # 228.5
        ("standard,6,0,8.58,4; sample,6,0,8,4", "200 standard_failed"),  # 229
        ("standard,6,0,8.5,0.5; sample,6,0,8,4", "200 standard_failed"),
        ("sample,300,0,8.0,8.1", "<2 reading_reversed"),
        ("sample,6,0,8,4; duplicate,6,0,8,2", "200 duplicate_failed"),  # 100 ÷ 250 = 40%
    ],
)
def test_oxygen_demand(rows, expected):
    assert outcome("BOD", OXYGEN, rows) == expected


@pytest.mark.parametrize(
    ("test", "rows", "expected"),
    [
        ("TSS", "sample,100,0.1180,0.1205", "25"),  # Just 2.5 mg.
        ("TSS", "sample,800,0.1180,0.1204", "<3.125"),
        ("TSS", "sample,50,0.1,0.3001", "4002 heavy_residue"),
        ("TSS", "sample,100,0.1,0.11; sample,100,0.1,0.112", "110 duplicate_failed"),  # 18%
        ("TSS", "sample,100,0.1,0.11; blank,0,0.1,0.103", "100 blank_failed"),
        ("TSS", "sample,100,0.1180,0.1178", "<25 reading_reversed"),
        ("Oil and grease", "sample,950,80.1000,80.1380", "40"),
        ("oil_grease", "sample,500,80.1000,80.1024", "<5"),
    ],
)
def test_weighing(test, rows, expected):
    assert outcome(test, WEIGHT, rows) == expected


def test_an_earlier_dilution_decides_which_bottle_has_least_sample():
    rows = "sample,3,0,8,0,1; sample,10,0,8,0,10"
    assert outcome("CBOD", f"{OXYGEN},dilution", rows) == ">2100"  # 7 × 300 ÷ 10 × 10


def test_recovery_of_a_spike_and_a_standard():
    rows = "sample,1000,80,80.02,; spike,1000,80,80.05,40; standard,1000,80,80.032,40"
    assert outcome("oil_grease", f"{WEIGHT},known_mg_l", rows) == "20 spike_failed"  # 75% and 80%


@pytest.mark.parametrize(("ended", "expected"), [("15:00", "200"), ("15:01", "200 incubation")])
def test_incubation_may_be_six_hours_out(ended, expected):
    row = f"sample,6,0,8,4,2025-06-11 09:00,2025-06-16 {ended}"
    assert outcome("BOD", f"{OXYGEN},started,ended", row) == expected


def test_a_batch_without_controls_says_so():
    def messages(rows):
        return [flag.message for flag in worked(sheet("BOD", OXYGEN, rows)).flags]

    assert messages("sample,6,0,8,4") == ["the batch has no blank", "the batch has no standard"]
    assert messages(f"sample,6,0,8,4; {GOOD_CONTROLS}") == []


def test_with_some_of_each_the_technician_chooses():
    rows = "sample,1,0,8,7,{0}; sample,30,0,8,0,{0}"
    with pytest.raises(InputError, match=r"row 2: no bottle counts.*<600 or >70; choose"):
        outcome("BOD", f"{OXYGEN},report", rows.format(""))
    assert outcome("BOD", f"{OXYGEN},report", rows.format(">")) == ">70 bound_chosen"


@pytest.mark.parametrize(
    ("test", "headings", "rows", "cause"),
    [
        ("BOD", OXYGEN, "sample,6,0,4,8", "row 2: the final DO of 8 is above"),
        ("BOD", OXYGEN, "sample,298,4,8,4", "row 2: 302 mL is more than a bottle"),
        ("BOD", OXYGEN, "sample,6,0,8,4; sample,6,0,8,", "row 3: missing Final DO"),
        ("BOD", OXYGEN, "sample,0,0,8,4", "cannot be 0"),
        ("BOD", OXYGEN, "sample,6,0,85,4", "more than water holds"),
        ("BOD", OXYGEN, "sample,6,0,8,<1", "not a number"),
        ("BOD", OXYGEN, "smaple,6,0,8,4", "not a role"),
        ("BOD", OXYGEN, "sample,6,0,8,4,5", "row 2"),
        ("BOD", OXYGEN, "duplicate,6,0,8,4", "but not the sample"),
        ("COD", OXYGEN, "sample,6,0,8,4", "not worked out here"),
        ("TSS", WEIGHT, "sample,50,0.14,0.11", "row 2: the gain is negative"),
        ("TSS", "role,sample_ml,Tare (mg),Dried (mg)", "sample,50,118,143", "given in g"),
    ],
)
def test_what_cannot_be_right_is_refused(test, headings, rows, cause):
    with pytest.raises(InputError, match=cause):
        worked(sheet(test, headings, rows))


def test_one_sample_has_one_date():
    data = sheet("BOD", OXYGEN, "sample,6,0,8,4; sample,3,0,8,6").data.replace(b"-10", b"-11", 1)
    with pytest.raises(InputError, match=r"row 3: the date of sample S1 .* in row 2"):
        worked(Upload("b.csv", data))


LABS_OWN = [
    ["Location", "Sample ID", "Date", "Bottle #", "Sample (mL)", "DO initial", "DO final", "BOD5"],
    ["", "Blank", "", 7, "", 8.6, 8.1, ""],
    ["MH-1", "S1", "2025-06-10", 8, 0.5, 8.5, 7.5, 600],
    ["MH-1", "S1", "2025-06-10", 9, 2, 8.5, 3.5, 750],
]


def workbook(**sheets):
    with Workbook(content := BytesIO()) as book:
        for name, rows in sheets.items():
            page = book.add_worksheet(name)
            for number, row in enumerate(rows):
                page.write_row(number, 0, row)
    return Upload("b.xlsx", content.getvalue())


def test_the_reader_works_out_a_bench_sheet_in_a_labs_own_layout():
    reading = lab.read(workbook(Bench=LABS_OWN))
    (result,) = reading.results
    assert (result.analyte, result.shown) == ("bod", "750")
    assert "blank failed" in result.remarks
    assert "is a bench sheet" in reading.warnings[0]


def test_a_bench_sheet_beside_its_results_does_not_give_them_twice():
    results = [["Site", "Sample", "Date", "BOD (mg/L)"], ["MH-1", "S1", "2025-06-10", 750]]
    reading = lab.read(workbook(Bench=LABS_OWN, Results=results))
    assert [result.source.sheet for result in reading.results] == ["Results"]
    assert "was skipped" in reading.warnings[0]


def test_finished_results_can_be_read_by_ignoring_the_readings():
    upload = Upload("b.csv", b"Site,Date,Tare,Dry weight,TSS (mg/L)\nA,2025-06-10,0.1,0.2,500")
    with pytest.raises(InputError, match="ignore the columns"):
        lab.read(upload)
    profile = Profile(columns={"Tare": "ignore", "Dry weight": "ignore"})
    assert lab.read(upload, options=ReadOptions(profile=profile)).results[0].shown == "500"


@pytest.mark.parametrize(
    ("value", "expected"),
    [("104", "in control"), ("104.01", "warning"), ("94", "warning"), ("93.99", "action")],
)
def test_a_chart_warns_past_two_deviations_and_acts_past_three(value, expected):
    assert zone(Fraction(value), Scatter(10, Fraction(100), Fraction(4))) == expected


def test_a_chart_has_no_limits_from_too_few_points_or_from_equal_ones():
    assert baseline([Fraction(n) for n in range(9)]) is None
    assert baseline([Fraction(1)] * 20) is None
    usual = baseline([Fraction(n) for n in range(40)])
    assert usual.mean == Fraction(59, 2)  # Of 20 to 39.
    assert zone(Fraction(0), usual, only_above=True) is ChartZone.IN_CONTROL


def test_one_number_at_two_sites_is_warned_of():
    text = (
        "site,sample,date,kind,test,role,sample_ml,tare_g,dried_g\n"
        "MH-1,S1,2025-06-10,grab,TSS,sample,50,0.1000,0.1100\n"
        "MH-2,S1,2025-06-10,grab,TSS,sample,50,0.1000,0.1104\n"
    )
    (warning,) = worked(Upload("solids.csv", text.encode())).warnings
    assert warning == "solids.csv: sample S1 is at MH-1 and at MH-2, so each has its own result"

"""Sheets in which one odd cell, heading or column once cost results, or the whole file."""

import pytest

from tests.lab.sheets import found, one, placed, read, refusal, xlsx


def warned(*contents, **options):
    return "\n".join(read(*contents, **options).warnings)


WIDE = "Site,Date,BOD,TSS\n,,mg/L,mg/L\nA,2025-05-01,800,400\n{}\nA,2025-05-02,900,500\n"


@pytest.mark.parametrize(
    "line", [",Date,,", "Site,Date,,", "May,Sample date,,", ",Date,mg/L,mg/L", ",Date,,\n\n,Date,,"]
)
def test_part_of_a_header_does_not_end_a_wide_table(line):
    assert found(WIDE.format(line)) == ["bod 800", "tss 400", "bod 900", "tss 500"]
    assert warned(WIDE.format(line)) == ""


def test_a_lone_date_is_neither_a_site_nor_the_header():
    file = ",BOD\n,mg/L\n2025-05-01,8\nDate,\n2025-05-02,9"
    assert found(file, site="A") == ["bod 8", "bod 9"]
    assert warned(file, site="A") == ""


def test_another_tables_header_does_end_it():
    file = WIDE.format(",Date,Operator,Weather")
    assert found(file) == ["bod 800", "tss 400"]
    assert "not understood" in warned(file)


def test_values_beside_the_word_date_are_not_lost():
    assert 'row 4: "Date" is not a date' in refusal(WIDE.format("A,Date,1,2"))


def test_part_of_a_header_does_not_end_a_long_table():
    assert found(one() + ",date,analyte,,\nMH-1,2025-05-01,TSS,4,mg/L") == ["bod 800", "tss 4"]


def test_part_of_a_header_does_not_end_a_cross_tab():
    file = """
        Sample date,,2025-05-01
        Analyte,Unit,MH-1
        BOD,mg/L,800
        Metals,,
        Analyte,Unit,
        Zinc,mg/L,2
        """
    assert placed(file) == ["MH-1 2025-05-01 bod 800", "MH-1 2025-05-01 zinc 2"]


@pytest.mark.parametrize(
    "header",
    [
        "Site,,Outfall,Plant,Discharge\nAnalyte,Unit,,,",
        "Analyte,Unit,Outfall,Plant,Discharge",
        "Site,,Outfall,Plant,Discharge\nKnown as,,Manhole,,South pit",
    ],
)
def test_a_sample_may_be_named_like_a_heading(header):
    file = f"Sample date,,2025-05-01,2025-05-01,2025-05-01\n{header}\nBOD,mg/L,1,2,3"
    assert [result.sample.site for result in read(file).results] == [
        "Outfall",
        "Plant",
        "Discharge",
    ]


def test_so_may_a_site_under_an_analyte():
    file = "Date,BOD (mg/L),BOD (mg/L)\n,Outfall,Manhole\n2025-05-01,1,2"
    assert placed(file) == ["Outfall 2025-05-01 bod 1", "Manhole 2025-05-01 bod 2"]


@pytest.mark.parametrize("gap", ["", "NA", "---", "not sampled"])
def test_a_column_that_is_seldom_filled(gap):
    file = "Site,Date,pH,Widgetium\n" + f"A,2025-05-01,,{gap}\n" * 150 + "A,2025-05-02,7,8.5"
    assert found(file) == ["ph 7", "Widgetium 8.5"]


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("Flow (mgd),Qualifier,BOD,Qualifier,TSS", "1,<,5,,9", ["Flow 1", "bod <5", "tss 9"]),
        ("pH,Q,BOD,Q,TSS", "7,<,5,,9", ["ph 7", "bod <5", "tss 9"]),
        ("BOD,Q,TSS,Q,pH", "5,,9,<,7", ["bod 5", "tss <9", "ph 7"]),
        ("BOD,Prefix,TSS", "5,<,9", ["bod 5", "tss <9"]),
        ("Flag,BOD,TSS,Flag", "<,5,9,>", ["bod <5", "tss >9"]),
        ("Q,BOD,Q,Widgetium,Q,TSS", "<,5,,,,9", ["bod <5", "tss 9"]),
        ("Rem,BOD,Rem,TSS", "<,5,<,9", ["bod <5", "tss <9"]),
        ("BOD,TSS rem,TSS", "5,<,9", ["bod 5", "tss <9"]),
        ("BOD <,BOD,TSS", "<,5,9", ["bod <5", "tss 9"]),
    ],
)
def test_a_qualifier_finds_its_value(header, row, expected):
    assert found(f"Site,Date,{header}\nA,2025-05-01,{row}", unit="mg/L") == expected


ACROSS = "Sample date,,2025-05-01,,2025-05-02,\n"


@pytest.mark.parametrize(
    "file",
    [
        "Date,BOD,\n2025-05-01,<,5\n2025-05-02,,9",
        "Date,BOD,,TSS,\n2025-05-01,5,U,,\n2025-05-02,9,,,",
        "Date,BOD,BOD cd\n2025-05-01,5,U\n2025-05-02,9,",
        ACROSS + "Analyte,Unit,Q,Result,Q,Result\nBOD,mg/L,<,5,,9",
        ACROSS + "Analyte,Unit,A,,B,\nBOD,mg/L,<,5,,9",
        ACROSS + "Analyte,Unit,A,,B,\nBOD,mg/L,5,U,9,",
        "Sample date,,,2025-05-01,,2025-05-02\nAnalyte,Unit,,A,,B\nBOD,mg/L,<,5,,9",
    ],
    ids=range(7),
)
def test_qualifiers_under_a_merged_heading_or_none(file):
    reading = read(file, site="A", unit="mg/L")
    assert [(r.sample.date.day, r.shown) for r in reading.results] == [(1, "<5"), (2, "9")]
    assert reading.figures.not_understood == 0


AMBIGUOUS = "Site,Date,BOD,{},TSS\nA,2025-05-01,5,<,9"


def test_the_advice_on_an_ambiguous_qualifier_keeps_it():
    assert refusal(AMBIGUOUS.format("Flag")).endswith('in its heading, as in "BOD Flag"')
    assert found(AMBIGUOUS.format("BOD Flag"), unit="mg/L") == ["bod <5", "tss 9"]


@pytest.mark.parametrize(
    ("file", "heading", "loss"),
    [
        (AMBIGUOUS.format("Flag"), "Flag", "non-detects"),
        (AMBIGUOUS.format("BOD Flag"), "BOD Flag", "non-detects"),
        (one(Qualifier="U"), "Qualifier", "non-detects"),
        (one(Detected="N"), "Detected", "non-detects"),
        (one(Status="Rejected"), "Status", "withdrawn results"),
        (one(Fraction="Dissolved"), "Fraction", "dissolved results"),
        (one(unit="ug/L"), "unit", "results may be in the wrong unit"),
        ("Sample date,2025-05-01,\nAnalyte,A,Flag\nBOD,5,U", "Flag", "non-detects"),
    ],
    ids=range(8),
)
def test_what_an_ignored_column_loses_is_told(file, heading, loss):
    told = warned(file, unit="mg/L", profile=f'[columns]\n"{heading}" = "ignore"')
    assert f'the column "{heading}" is not used' in told
    assert f"without it, {loss}" in told


def test_an_ignored_column_that_says_nothing_earns_no_warning():
    assert warned(one(Qualifier="="), profile='[columns]\nQualifier = "ignore"') == ""


@pytest.mark.parametrize(
    "header",
    [
        "Sample_Location,Field_Sample_Date,Analyte,Result,Unit",
        "Monitoring Station ID,Sample Date Time Local,Analyte,Result,Unit",
        "Site,Date / Date de prélèvement,Parameter/Paramètre,Result / Résultat,Units / Unités",
        "Samples.Site,Samples.Date,Results.Analyte,Results.Value,Results.Unit",
    ],
)
def test_compound_headings(header):
    assert placed(f"{header}\nA,2025-05-01,BOD,800,mg/L") == ["A 2025-05-01 bod 800"]


@pytest.mark.parametrize("heading", ["S.S.mg/L", "TSSmg/L", "MES (mg/l)"])
def test_a_name_and_a_unit_run_together(heading):
    assert found(f"Site,Date,{heading}\nA,2025-05-01,310") == ["tss 310"]


def test_a_basis_in_brackets():
    # 3.066 mg of PO4 holds 3.066 × 30.97 / 94.97 = 1.000 mg of P.
    files = [one("Phosphore total", "3.066", "mg(PO4)/L"), one("P total (mg(PO4)/L)", "3.066", "")]
    assert [round(read(file).results[0].value, 3) for file in files] == [1, 1]


def test_a_cross_tabs_dates_may_stand_beside_a_title():
    file = """
        PHYSICO-CHIMIE;14/04/25;19/05/25
        DBO (mg(O2)/L);4,2;<0,5
        MÉTAUX DISSOUS;15/04/25;
        Zinc (mg/L);2;
        """
    assert placed(file, site="A") == [
        "A 2025-04-14 bod 4.2",
        "A 2025-05-19 bod <0.5",
        "A 2025-04-15 zinc_dissolved 2",
    ]
    assert 'the dates beside "PHYSICO-CHIMIE" were taken' in warned(file, site="A")


@pytest.mark.parametrize("title", ["Date received", "Date logged", "Printed:"])
def test_but_not_beside_a_label_of_other_dates(title):
    assert "no table of results" in refusal(f"{title},2025-05-01\nBOD (mg/L),4", site="A")


SAMPLES = [["Sample ID", "Site", "Date"], ["K1", "A", "2025-05-01"], ["K2", "B", "2025-05-02"]]
RESULTS = [["Sample ID", "Analyte", "Value", "Unit"], ["K1", "BOD", 8, "mg/L"]]
RESULTS += [["K2", "BOD", 9, "mg/L"]]
LINKED = ["A 2025-05-01 bod 8", "B 2025-05-02 bod 9"]


@pytest.mark.parametrize(
    "header",
    [
        ["Lab No", "Analyte", "Value", "Unit"],
        ["FK_Sample", "Analyte", "Value", "Unit"],
        ["Sample ID", "What", "Value", "Unit"],
    ],
)
def test_linked_sheets_under_other_headings(header):
    assert placed(xlsx(Samples=SAMPLES, Results=[header, *RESULTS[1:]])) == LINKED


@pytest.mark.parametrize(
    "results",
    [
        [["Analyte", "Unit", "K1", "K2"], ["BOD", "mg/L", 8, 9]],
        [["Sample ID", "What", "Value"], ["K1", "BOD (mg/L)", 8], ["K2", "BOD (mg/L)", 9]],
    ],
)
def test_linked_results_in_other_shapes(results):
    assert placed(xlsx(Samples=SAMPLES, Results=results)) == LINKED


def test_samples_may_be_listed_in_several_sheets():
    book = xlsx(First=SAMPLES[:2], Second=SAMPLES[::2], Results=RESULTS)
    assert placed(book) == LINKED


def test_a_list_of_samples_may_have_results_of_its_own():
    samples = [[*row, ph] for row, ph in zip(SAMPLES, ["pH", 7, ""], strict=True)]
    assert placed(xlsx(Samples=samples, Results=RESULTS)) == ["A 2025-05-01 ph 7", *LINKED]


def test_an_uncalculated_formula_in_the_list_of_samples():
    book = xlsx(Samples=[*SAMPLES[:2], ["K2", "=Z9", "2025-05-02"]], Results=RESULTS)
    assert "row 3: a formula has no calculated value" in refusal(book)


def test_a_column_of_types_names_the_analytes_unless_they_are_kinds():
    file = "Site,Date,Type,Value,Unit\nA,2025-05-01,{},8,mg/L".format
    assert found(file("wqX")) == ["wqX 8"]
    assert "no column for analyte" in refusal(file("Grab"))


@pytest.mark.parametrize(
    "file",
    [
        "Sample ID,Analyte,Result,Unit\nMH-1 2025-05-06,BOD,8,mg/L",
        "Site,BOD (mg/L)\nMH-1_20250506,8",
        "Analyte,Unit,MH-1 (6 May 2025)\nBOD,mg/L,8",
    ],
)
def test_a_date_inside_a_samples_name(file):
    assert placed(file) == ["MH-1 2025-05-06 bod 8"]


def test_a_date_inside_a_labs_number_is_not_trusted():
    assert "no date" in refusal("Site,Lab ID,BOD (mg/L)\nA,L-20250506-1,8")


@pytest.mark.parametrize(
    "columns",
    [
        {"Analysis Start Time": "09:30", "Analysis Date": "2025-05-02"},
        {"Analysis Start Time": "2025-05-02 09:30"},
    ],
)
def test_the_time_of_analysis(columns):
    (result,) = read(one(**columns)).results
    assert str(result.analysed) == "2025-05-02 09:30:00"


@pytest.mark.parametrize("lines", ["Sample: S1\nLab ID: L7\n", "Lab ID: L7\nSample: S1\n"])
def test_two_numbers_above_a_table_count_as_two_columns_do(lines):
    (above,) = read(lines + one()).results
    (beside,) = read(one(**{"Sample": "S1", "Lab ID": "L7"})).results
    assert above.sample == beside.sample
    assert above.sample.client_id == beside.sample.client_id != ""


def test_titles_with_no_analyte_in_common_earn_a_warning_under_one_site():
    bod, zinc = ([["Date", f"{name} (mg/L)"], ["2025-05-01", 8]] for name in ("BOD", "Zinc"))
    assert 'all read as the site "A"' in warned(xlsx(Brewery=bod, Plating=zinc), site="A")
    assert warned(xlsx(Conventional=bod, Inorganics=zinc), site="A") == ""


def test_semicolons_in_every_row_of_a_file_with_commas():
    row = "MH-1,2025-05-01,Zinc,Digest;Spin;ICP,3,mg/L\n"
    assert found("Site,Date,Analyte,Method,Result,Unit\n" + row * 5) == ["zinc 3"] * 5


def test_a_time_in_a_name_goes_with_its_date():
    reading = read("Site,BOD (mg/L)\nMH-1 01-Oct-2025 1:45 pm,800\nMH-1 02-Oct-2025 9:10 am,700")
    assert {result.sample.site for result in reading.results} == {"MH-1"}
    assert str(reading.results[0].sample.end) == "2025-10-01 13:45:00"

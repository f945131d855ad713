from decimal import Decimal

import pytest

from lab import Kind
from tests.lab.sheets import found, one, placed, read, refusal, skipped, zipped

# Long


def test_options_fill_in_and_never_overrule():
    file = """
        site,sample,date,kind,analyte,value,unit
        MH-1,007,2025-05-01,grab,Zinc,150,ug/L
        ,008,2025-05-01,,Zinc,150,
    """
    results = read(file, site="MH-9", kind=Kind.COMPOSITE, unit="mg/L").results
    assert [(r.sample.site, r.sample.id, r.sample.kind, r.shown) for r in results] == [
        ("MH-1", "007", "grab", "0.15"),
        ("MH-9", "008", "composite", "150"),
    ]


def test_a_kind_that_is_not_understood_stays_unknown():
    reading = read(one(kind="grbab"), kind=Kind.COMPOSITE)
    assert reading.results[0].sample.kind is Kind.UNKNOWN
    assert '"grbab"' in reading.warnings[0]


def test_rows_of_one_bottle_share_one_sample():
    first, second = read("""
        site,sample,date,analyte,value,unit,flow (m3/d),sampler
        MH-1,A,2025-05-01,BOD,800,mg/L,120,
        MH-1,A,2025-05-01,TSS,400,mg/L,,JB
    """).results
    assert first.sample == second.sample
    assert (first.sample.flow, first.sample.collector) == (120, "JB")


BAD_ROWS = """
    site,date,analyte,value,unit
    MH-1,2025-05-01,BOD,800,mg/L
    MH-1,2025-13-01,BOD,8OO,mg/L
    MH-1,2025-05-01,TSS,1,250,mg/L
"""


def test_every_problem_is_listed_at_once():
    problems = refusal(BAD_ROWS, b"").splitlines()
    assert [problem.partition(":")[0] for problem in problems] == [
        "lab1.csv", "lab.csv, row 3", "lab.csv, row 3", "lab.csv, row 4", "lab.csv, row 4",
    ]  # fmt: skip


def test_bad_rows_can_be_skipped_and_are_counted():
    reading = read(BAD_ROWS, skip_bad_rows=True)
    assert len(reading.results) == 1
    assert sum(part.count for part in reading.skipped) == 2


def test_one_cause_on_many_rows_is_one_problem():
    file = "date,analyte,value,unit\n" + "2025-05-01,BOD,800,mg/L\n" * 1500
    assert refusal(file) == (
        "lab.csv, row 2 (also 3, 4, 5, 6 and 1,495 more): "
        "there is no site; add a site column, or give --site"
    )


def test_what_is_not_a_result_is_counted_and_never_at_fault():
    reading = read("""
        Location,Sampled,Sample Type,Matrix,Statistic,Parameter,Result,Units
        MH-1,2025-05-01,REG,Water,,BOD,800,mg/L
        ,,MB,Water,,BOD,-1,mg/L
        MH-1,2025-05-01,MS,Water,,BOD,98,mg/L
        MH-1 FB,2025-05-01,REG,Water,,BOD,<2,mg/L
        MH-1 DUP,2025-05-01,REG,Water,,BOD,810,mg/L
        X,2025-05-01,NCP,Water,,BOD,5,mg/L
        MH-1,2025-05-01,REG,Sludge,,Zinc,500,mg/kg
        MH-1,2025-05-31,REG,Water,Monthly average,BOD,790,mg/L
        MH-1,2025-05-01,REG,Water,,BOD,96,kg/d
        Total,,,,,,3099,
    """)
    assert len(reading.results) == 1
    assert skipped(reading) == {
        "lab quality control": 3,
        "a duplicate taken for quality control": 1,
        "another client's sample": 1,
        "not a sample of water": 1,
        "a statistic, not a sample's result": 1,
        "a load (kg/d), not a concentration": 1,
        "a summary row, not a sample": 1,
    }


@pytest.mark.parametrize("site", ["Total Foods", "MS", "Blank Canvas Brewing", "Dupont", "FD-1"])
def test_a_site_may_have_an_unlucky_name(site):
    assert placed(one(site=site)) == [f"{site} 2025-05-01 bod 800"]


def test_a_certificate_has_its_samples_details_above_each_table():
    assert placed("""
        Certificate of analysis
        Date:,2025-06-30
        Site:,MH-1,Date sampled:,2025-05-01
        Parameter,Result,Unit
        BOD,800,mg/L
        Dissolved metals
        Zinc,0.1,mg/L
        Total metals
        Zinc,0.2,mg/L

        Site: MH-2
        Date sampled: 2025-05-02
        Parameter,Unit,Result
        BOD,mg/L,300
    """) == [
        "MH-1 2025-05-01 bod 800",
        "MH-1 2025-05-01 zinc_dissolved 0.1",
        "MH-1 2025-05-01 zinc 0.2",
        "MH-2 2025-05-02 bod 300",
    ]


def test_outfalls_of_different_facilities_are_different_sites():
    assert placed("""
        facility_name,location,sampling_date,parameter,result,units
        Dairy,EFF-001,2025-05-01,BOD,800,mg/L
        Brewery,EFF-001,2025-05-01,BOD,900,mg/L
    """) == ["Dairy EFF-001 2025-05-01 bod 800", "Brewery EFF-001 2025-05-01 bod 900"]


def test_a_site_is_one_site_in_any_letter_case():
    assert placed("site,date,pH\nMH-1,2025-05-01,7\nmh-1,2025-05-02,8")[1] == "MH-1 2025-05-02 ph 8"


def test_rows_with_no_details_continue_the_sample_above():
    file = one() + ",,TSS,400,mg/L"
    assert placed(file) == ["MH-1 2025-05-01 bod 800", "MH-1 2025-05-01 tss 400"]
    assert "row 3" in read(file).warnings[0]
    assert "no date" in refusal(one() + "MH-2,,TSS,400,mg/L")


def test_repeats_without_sample_numbers_are_pointed_out():
    assert "repeat analyses" in read(one() + "MH-1,2025-05-01,BOD,400,mg/L").warnings[0]


@pytest.mark.parametrize("column", [{"Test": "Dissolved metals"}, {"Basis": "F"}])
def test_another_column_may_say_dissolved(column):
    assert found(one("Zinc", "1", **column)) == ["zinc_dissolved 1"]


def test_a_table_that_is_not_understood_says_what_it_lacks():
    message = refusal("site,date,what,value\nMH-1,2025-05-01,BSB,800")
    assert "no column for analyte" in message
    assert "--profile" in message


# Wide


def test_units_and_kinds_in_headings():
    results = read(
        """
        Date,"TKN, mg/l (Eff COMP)",Zn_ugL,pH (GRAB),Temp (°F),NH3_kgd,Latitude,Cloudiness,Notes
        2025-05-01,60,150,7.1,149,12,53.5,4,rain
        """,
        site="A",
    ).results
    assert [(r.analyte, r.shown, r.sample.kind) for r in results] == [
        ("tkn", "60", "composite"),
        ("zinc", "0.15", "unknown"),
        ("ph", "7.1", "grab"),
        ("temperature", "65", "unknown"),
        ("Cloudiness", "4", "unknown"),
    ]


def test_a_header_of_several_rows():
    reading = read("""
        Monthly log
        ,,,,Dissolved,
        Site,Date,BOD,,Zinc,Copper
        ,,mg/L,kg/d,ug/L,ug/L
        Permit limit,,300,,1000,
        ,,COMP,COMP,GRAB,GRAB
        A,2025-05-01,800,96,150,20
        Average,,800,96,150,20
    """)
    assert [(r.analyte, r.shown, r.sample.kind) for r in reading.results] == [
        ("bod", "800", "composite"),
        ("zinc_dissolved", "0.15", "grab"),
        ("copper_dissolved", "0.02", "grab"),
    ]


@pytest.mark.parametrize(
    "table",
    [
        "BOD,Q,TSS,Q\n{},5,U,400,",
        "Qualifier,BOD,Qualifier,TSS\n{},<,5,,400",
        ",BOD,,TSS\n{},<,5,,400",
        "BOD,TSS,BOD_flag,TSS_flag\n{},5,400,<,",
        "BOD,BOD RL,BOD qual,TSS\n{},,5,ND,400",
        "BOD,,TSS,\n,Result,Qual,Result,Qual\n{},5,U,400,",
        "BOD,Unit,TSS,Unit\n{},<5000,ug/L,400,mg/L",
    ],
)
def test_columns_that_belong_to_an_analyte(table):
    file = "Date," + table.format("2025-05-01")
    assert found(file, site="A", unit="mg/L") == ["bod <5", "tss 400"]


def test_a_qualifier_between_two_analytes_is_not_guessed():
    assert "which analyte" in refusal("Date,BOD,Q,TSS\n2025-05-01,5,<,400", site="A", unit="mg/L")


def test_influent_and_effluent_are_never_one_sample():
    assert placed("Date,Influent BOD,Effluent BOD\n2025-05-01,300,10", site="A", unit="mg/L") == [
        "A influent 2025-05-01 bod 300",
        "A effluent 2025-05-01 bod 10",
    ]


def test_sites_may_stand_over_their_columns():
    file = ",MH-1,,MH-2,\nDate,BOD,TSS,BOD,TSS\n2025-05-01,800,,300,200"
    assert placed(file, unit="mg/L") == [
        "MH-1 2025-05-01 bod 800",
        "MH-2 2025-05-01 bod 300",
        "MH-2 2025-05-01 tss 200",
    ]


def test_a_header_may_come_again_with_other_columns():
    assert placed("""
        Site:,MH-1
        Date,BOD (mg/L),TSS (mg/L)
        2025-05-01,800,400
        Site:,MH-2
        Date,TSS (mg/L),COD (mg/L)
        2025-05-02,200,900
    """) == [
        "MH-1 2025-05-01 bod 800",
        "MH-1 2025-05-01 tss 400",
        "MH-2 2025-05-02 tss 200",
        "MH-2 2025-05-02 cod 900",
    ]


def test_an_unquoted_thousands_comma_is_caught():
    file = "Date,BOD,TSS\n2025-05-01,800,400\n2025-05-02,1,250,400"
    assert "row 3: has more cells" in refusal(file, site="A", unit="mg/L")


def test_a_row_of_detection_limits_serves_the_non_detects():
    assert found("Date,BOD\nUnits,mg/L\nMDL,2\n2025-05-01,ND", site="A") == ["bod <2"]


def test_a_temperature_is_never_given_a_unit_by_guess():
    reading = read("Date,Temperature of water,BOD\n2025-05-01,70,800", site="A", unit="mg/L")
    assert [result.analyte for result in reading.results] == ["bod"]
    assert "add °C or °F" in reading.skipped[0].reason


def test_tables_side_by_side_keep_their_own_dates():
    file = "Date,BOD,,Date,TSS\n2025-05-01,800,,2025-05-09,400"
    assert placed(file, site="A", unit="mg/L") == ["A 2025-05-01 bod 800", "A 2025-05-09 tss 400"]


def test_a_heading_and_its_row_of_units_must_agree():
    assert "both" in refusal("Date,Zinc (mg/L)\n,ug/L\n2025-05-01,800", site="A")


def test_a_flow_counts_only_with_a_clear_unit():
    table = "Date,Flow ({}),pH\n2025-05-01,1.5,7"
    assert read(table.format("ML/d"), site="A").results[0].sample.flow == Decimal(1500)
    assert found(table.format("MGD"), site="A") == ["Flow 1.5", "ph 7"]


def test_the_reading_tells_how_each_column_was_understood():
    (table,) = read("Date,BOD5 (mg/L),Flag,Weather\n2025-05-01,5,U,rain", site="A").tables
    assert (table.layout, table.row) == ("wide", 1)
    assert [(use.heading, use.role, use.analyte) for use in table.columns] == [
        ("Date", "date", ""),
        ("BOD5 (mg/L)", "value", "bod"),
        ("Flag", "flag", ""),
        ("Weather", "ignore", ""),
    ]


# Cross-tab


def test_a_cross_tab_with_columns_that_are_not_samples():
    reading = read("""
        Lab ID,,,L1,,,,L2,L2,
        Sampling date,,,2025-05-01,,,,2025-05-02,2025-05-02,
        ,Units,Bylaw limit,MH-1,RDL,QC Batch,Date analysed,MH-2,MH-2 Lab-Dup,RDL
        BOD,mg/L,300,ND,2,7001,2025-05-02,ND,ND,20
        Dissolved metals
        Zinc,ug/L,1000,150,5,7002,2025-05-09,----,,5
        Total metals
        Zinc,ug/L,1000,200,5,7003,2025-05-09,90,91,5
        RDL = Reportable detection limit
    """)
    assert [(r.sample.site, r.sample.id, r.analyte, r.shown) for r in reading.results] == [
        ("MH-1", "L1", "bod", "<2"),
        ("MH-2", "L2", "bod", "<20"),
        ("MH-1", "L1", "zinc_dissolved", "0.15"),
        ("MH-1", "L1", "zinc", "0.2"),
        ("MH-2", "L2", "zinc", "0.09"),
    ]
    assert not [warning for warning in reading.warnings if "no sample date" in warning]


def test_a_cross_tab_headed_by_dates():
    file = "Parameter,Unit,2025-05-01,2025-05-08,Average\nBOD,mg/L,800,900,850\npH,,7,,7"
    assert placed(file, site="A") == [
        "A 2025-05-01 bod 800",
        "A 2025-05-08 bod 900",
        "A 2025-05-01 ph 7",
    ]


def test_a_heading_may_give_the_unit_of_the_analytes_under_it():
    file = "Parameter,45778\nMetals (ug/L)\nZinc,150\nGeneral (mg/L)\nBOD,5\npH,7"
    assert found(file, site="A") == ["zinc 0.15", "bod 5", "ph 7"]


def test_a_cross_tab_with_a_row_of_units():
    file = "Date sampled,2025-05-01,2025-05-02\nUnits,ug/L,mg/L\nZinc,150,0.2"
    assert found(file, site="A") == ["zinc 0.15", "zinc 0.2"]


def test_a_cross_tab_under_one_date():
    assert placed("Date sampled: 2025-05-01\nParameter,Unit,M2,M3\nBOD,mg/L,800,900") == [
        "M2 2025-05-01 bod 800",
        "M3 2025-05-01 bod 900",
    ]


def test_a_cross_tab_with_a_qualifier_for_each_sample():
    assert placed("""
        Location,,MH-1,,MH-2,
        Sample date,,2025-05-01,,2025-05-02,
        Analyte,Unit,Result,Qual,Result,Qual
        BOD,mg/L,5,U,900,
        TSS,mg/L,400,,4,U
    """) == [
        "MH-1 2025-05-01 bod <5",
        "MH-2 2025-05-02 bod 900",
        "MH-1 2025-05-01 tss 400",
        "MH-2 2025-05-02 tss <4",
    ]


def test_a_block_of_quality_control_is_skipped_whatever_its_types_say():
    reading = read("""
        Client matrix:,Water,Sample type:,REG
        ,,Sample date:,2025-05-01
        ,,Client sample ID:,MH-1
        Analyte,Units,LOR
        BOD,mg/L,2,800
        QC matrix:,Water,Sample type:,REG
        ,,Sample date:,2025-05-03
        Analyte,Units,LOR
        BOD,mg/L,2,99
    """)
    assert [result.shown for result in reading.results] == ["800"]
    assert skipped(reading) == {"lab quality control": 1}


def test_a_column_with_no_date_is_reported():
    reading = read("Sample date,,2025-05-01,\nAnalyte,Unit,MH-1,MH-2\nBOD,mg/L,800,900")
    assert len(reading.results) == 1
    assert '"MH-2" has no sample date' in reading.warnings[0]


# Linked tables

SAMPLES = """
    SampleCode,Sampled_Date_Time,Field_ID,Sample_Type
    001,1 May 2025 15:00,MH-1,Normal
    QC1,2 May 2025 09:00,,LCS
"""
CHEMISTRY = """
    SampleCode,OriginalChemName,Prefix,Result,Result_Unit,Result_Type
    001,Suspended Solids,<,5,mg/L,REG
    QC1,Suspended Solids,,98,mg/L,REG
"""


def test_results_find_their_samples_in_another_file_or_a_zip():
    archive = zipped({"s.csv": SAMPLES, "c.csv": CHEMISTRY, "report.pdf": b"%PDF-1.7"})
    assert placed(CHEMISTRY, SAMPLES) == placed(archive) == ["MH-1 2025-05-01 tss <5"]


def test_half_of_a_pair_is_refused():
    assert "table of samples" in refusal(CHEMISTRY)
    assert "together" in refusal(SAMPLES)
    assert "not in the table of samples" in refusal(CHEMISTRY.replace("QC1", "002"), SAMPLES)
    assert "twice" in refusal(CHEMISTRY, SAMPLES.replace("QC1", "001"))

import pytest

from tests.lab.sheets import found, one, placed, read, refusal

ROW = "MH-1,2025-05-01,2025-05-03,BOD,800,mg/L\n"


@pytest.mark.parametrize(
    "header",
    [
        "Sample,Date,Date,Parameter,Result,Units\nLocation,Sampled,Analysed,,,\n",
        "Sample,Sample,Analysis,,Test,\nLocation,Date,Date,Parameter,Result,Units\n",
        "Site,Date,,Parameter,Result,\n,Sampled,Analysed,,Value,Unit\n",
    ],
)
def test_a_long_table_with_a_header_of_two_rows(header):
    assert placed(f"Acme Labs\n{header}{ROW}\n{header}{ROW}") == ["MH-1 2025-05-01 bod 800"] * 2


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"Rmk": "<"}, ["bod <800"]), ({"Form": "Dissolved"}, ["bod_dissolved 800"]),
        ({"Result text": "<800"}, ["bod <800"]), ({"Below LOR": "TRUE"}, ["bod <800"]),
        ({"Limit sign": "<"}, ["bod 800"]), ({"Test": "CBOD"}, ["BOD (carbonaceous) 800"]),
    ],
)  # fmt: skip
def test_a_further_column_that_changes_a_result(columns, expected):
    assert found(one(**columns)) == expected


def test_units_and_blanks_under_unknown_headings():
    sheet = """
        Site,Date,Parameter,Category,Result,Measure
        A,2025-05-01,Zinc,Regular,200,ug/L
        A,2025-05-01,Zinc,Field blank,2,ug/L
    """
    assert found(sheet, unit="mg/L") == ["zinc 0.2"]


@pytest.mark.parametrize(
    "sheet",
    [
        "Date,G/C,BOD\n2025-05-01,G,1\n2025-05-02,C,2",
        "Sample ID,Date,BOD\nMH1 Grab,2025-05-01,1\nComposite Panels Ltd,2025-05-02,2",
    ],
)
def test_a_grab_that_no_kind_column_names(sheet):
    results = read(sheet, site="A", kind="composite", unit="mg/L").results
    assert [result.sample.kind for result in results] == ["grab", "composite"]


def test_clients_that_share_a_sites_name():
    sheet = "Client,Site,Date,BOD mg/L\nBrewery,001,2025-05-01,1\nDairy,001,2025-05-01,2"
    assert [result.sample.site for result in read(sheet).results] == ["Brewery 001", "Dairy 001"]


def test_a_second_site_column_that_says_more_earns_a_warning():
    sheet = "Site,Sample point,Date,BOD mg/L\nA,MH-1,2025-05-01,1\nA,MH-2,2025-05-02,2"
    assert '"MH-1", "MH-2" were all read as the site "A"' in read(sheet).warnings[0]


def test_details_between_the_rows():
    sheet = "Site: MH-1,\nDate,BOD mg/L\n2025-05-01,1\nSite: MH-2,\n2025-05-01,2"
    assert placed(sheet) == ["MH-1 2025-05-01 bod 1", "MH-2 2025-05-01 bod 2"]


CERTIFICATE = "Site:,A\nDate sampled:,2025-05-01\nParameter,Result,Units\nBOD,1,mg/L\n\n"


@pytest.mark.parametrize("header", ["Parameter,Limit,Units", "Parameter,Result,Units,Spike level"])
def test_a_later_table_of_another_sort(header):
    reading = read(f"{CERTIFICATE}{header}\nBOD,300,mg/L")
    assert (len(reading.results), "was not read" in reading.warnings[0]) == (1, True)


def test_a_detail_left_blank_is_not_inherited():
    assert "no date" in refusal(CERTIFICATE + CERTIFICATE.replace("2025-05-01", ""))


def test_a_monthly_report_numbered_by_day():
    sheet = "Report for May 2025\nDate,BOD mg/L\n2,800\nAverage,800"
    assert placed(sheet, site="A") == ["A 2025-05-02 bod 800"]


def test_the_unit_option_does_not_overrule_a_header():
    given = {"site": "A", "unit": "mg/L"}
    assert '"kg/wk"' in refusal("Date,BOD,TSS\n,mg/L,kg/wk\n2025-05-01,1,2", **given)
    assert found(",Strength,Loading\nDate,TSS,BOD\n2025-05-01,1,2", **given) == ["tss 1"]


def test_a_column_of_yes_and_no_beside_its_analyte():
    assert found("Date,TSS mg/L,TSS_ND\n2025-05-01,3,TRUE", site="A") == ["tss <3"]


@pytest.mark.parametrize(
    "span", ["May 18-19, 2025", "18-19 May 2025", "5/18-5/19/2025", "5/18/25-5/19/25"]
)
def test_a_span_of_days(span):
    sample = read(one(date=span)).results[0].sample
    assert (sample.start.day, str(sample.date)) == (18, "2025-05-19")


def test_from_and_to_may_be_times_or_an_address():
    sample = read(one(From="08:00", To="16:00")).results[0].sample
    assert (sample.start.hour, sample.end.hour) == (8, 16)
    assert found(f"To:,Town of Acme\nFrom:,Acme Labs\n{CERTIFICATE}") == ["bod 1"]


def test_a_comment_about_quality_control_skips_nothing():
    assert found(one(Comments="Passed QC")) == ["bod 800"]

"""A flow ends as its sample's, or is reported. No multiplier is dropped from any unit."""

from decimal import Decimal

import pytest

from tests.lab.sheets import found, read, refusal

WIDE = 'Site,Date,"{}",pH\nA,2025-05-01,2,7'
LONG = "Site,Sample,Date,Analyte,Result,Unit\nA,1,2025-05-01,pH,7,\n"
LAYOUTS = (
    WIDE.format("Flow ({})"),
    WIDE.format("Flow {}"),
    'Site,Date,Flow,pH\n,,"({})",\nA,2025-05-01,2,7',
    'Site,Date,Flow,Flow unit,pH\nA,2025-05-01,2,"{}",7',
    'Site,Date,Analyte,Result,"Flow ({})"\nA,2025-05-01,pH,7,2',
    LONG + 'A,1,2025-05-01,Flow,2,"{}"',
    'Date,,2025-05-01\nAnalyte,Unit,A\npH,,7\nBOD,mg/L,9\nFlow,"{}",2',
)
US_GALLON = Decimal("0.003785411784")  # 231 cubic inches, in m³.


def flows(*contents, **options):
    return [result.sample.flow for result in read(*contents, **options).results]


def warned(*contents, **options):
    return " ".join(read(*contents, **options).warnings)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("unit", "cubic_metres"),
    [
        ("kL/d", 1),
        ("million US gal/d", US_GALLON * 10**6),
        ("thousand US gal/d", US_GALLON * 1000),
        ("US MGD", US_GALLON * 10**6),
        ("1000 m3/d", 1000),
        ("m3/d x 1,000", 1000),
        ("10^3 m3/d", 1000),
        ("10³ m³/day", 1000),
        ("000s m3/d", 1000),
    ],
)
def test_a_flow_is_read_with_its_whole_unit(layout, unit, cubic_metres):
    reading = read(layout.format(unit))
    assert {result.sample.flow for result in reading.results} == {2 * cubic_metres}
    assert not reading.unknown


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("unit", "advice"),
    [
        ("MGD", '"million US gal/d" or "million imperial gal/d"'),
        ("gpd", '"US gal/d" or "imperial gal/d"'),
        ("1000 gal/d", '"thousand US gal/d"'),
        ("L/s", "is a rate"),
        ("m3/h", "is a rate"),
        ("m3/month", "flow"),
        ("2000 m3/d", "flow"),
    ],
)
def test_a_flow_that_is_no_sure_volume_is_reported(layout, unit, advice):
    assert set(flows(layout.format(unit))) == {None}
    assert advice in warned(layout.format(unit))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("key", ["MGD", "Flow"])
def test_a_profile_says_whose_gallon_it_is_and_never_changes_the_size(layout, key):
    profile = f'[units]\n{key} = "million US gal/d"'
    assert set(flows(layout.format("MGD"), profile=profile)) == {2 * US_GALLON * 10**6}
    assert set(flows(layout.format("gpd"), profile=profile)) == {None}
    assert set(flows(layout.format("m3/d"), profile=profile)) == {2}


def test_a_profile_gives_a_flow_its_missing_unit_or_its_role():
    assert "it has no unit" in warned(WIDE.format("Flow"))
    assert flows(WIDE.format("Flow"), profile='[units]\nFlow = "ML/d"') == [2000]
    sewer = WIDE.format("Sewer flow (m3/d)")
    assert 'give it the role "flow"' in warned(sewer)
    assert flows(sewer, profile='[columns]\n"Sewer flow (m3/d)" = "flow"') == [2]


def test_a_row_goes_to_its_own_sample_or_else_to_its_day():
    two = LONG + "A,2,2025-05-01,pH,8,\n"
    assert flows(two + "A,2,2025-05-01,Flow,100,m3/d") == [None, 100]
    assert flows(two + "A,,2025-05-01,Flow,100,m3/d") == [100, 100]
    assert found(LONG + "A,2,2025-05-02,Flow,100,m3/d") == ["ph 7", "Flow 100"]


def test_each_site_of_a_wide_table_has_its_own_flow():
    header = ",MH-1,,MH-2,\nDate,Flow (m3/d),BOD (mg/L),{},BOD (mg/L)\n2025-05-01,10,2,30,4"
    assert flows(header.format("Flow (m3/d)")) == [10, 30]
    assert flows(header.format("TSS (mg/L)")) == [10, None, None]


def test_a_table_of_samples_gives_flows_to_results_that_have_their_own_dates():
    assert flows(LONG, "Sample,Date,Flow (kL/d)\n1,2025-05-01,40") == [40]


@pytest.mark.parametrize(
    ("table", "why"),
    [
        (LONG + "A,1,2025-05-01,Flow,1,m3/d\nA,1,2025-05-01,Flow,2,m3/d", "different flows"),
        (LONG + "A,1,2025-05-01,Flow,<5,m3/d", "above or below"),
        (LONG + "A,1,2025-05-01,Flow,-5,m3/d", "zero or more"),
        ("Site,Date,Flow (m3/d),pH\nA,2025-05-01,<5,7", "above or below"),
        ("Site,Date,Flow (m3/d),pH\nA,2025-05-01,2 MGD,7", '"m3/d MGD" is not known'),
        (WIDE.format("Flow (max) (m3/d)"), '"max m3/d" is not known'),
        ("Flow: 120 m3/d\n" + LONG, "outside the table"),
    ],
)
def test_a_doubtful_flow_is_reported(table, why):
    assert set(flows(table)) == {None}
    assert why in warned(table)


@pytest.mark.parametrize("times", ["x1000", "10^3", "000s", "thousand", "millions", "x 10⁻³"])
@pytest.mark.parametrize(
    "table",
    [
        "Date,BOD ({} mg/L)\n2025-05-01,2",
        "Date,BOD (mg/L),pH\n,({}),\n2025-05-01,2,7",
        "Date,Analyte,Result ({} mg/L)\n2025-05-01,BOD,2",
        "Date,Analyte,Result ({}),Unit\n2025-05-01,BOD,2,mg/L",
        "Date,Analyte,Result,Unit ({})\n2025-05-01,BOD,2,mg/L",
        "Date,Analyte,Result,Unit,MDL ({})\n2025-05-01,BOD,ND,mg/L,2",
        "Date,Analyte,Result,Unit\nOrganics ({}),,,\n2025-05-01,BOD,2,mg/L",
        "Date,,2025-05-01\nAnalyte,Unit,MH-1 ({})\nBOD,mg/L,2\nTSS,mg/L,2",
    ],
)
def test_an_analytes_multiplier_is_refused(table, times):
    assert f'unit "{times}' in refusal(table.format(times), site="A", unit="mg/L")


def test_an_unknown_analyte_keeps_its_multiplier():
    table = "Date,Analyte,Result (x1000),Unit\n2025-05-01,Gunk,2,Bq/L"
    assert read(table, site="A").results[0].unit == "x1000 Bq/L"


@pytest.mark.parametrize("title", ["Thousand Islands Lab", "Call 555-0100 x1000", "T5J 1E3"])
def test_a_title_is_no_multiplier(title):
    assert found(f"{title}\nSite,Date,BOD (mg/L)\nA,2025-05-01,2") == ["bod 2"]

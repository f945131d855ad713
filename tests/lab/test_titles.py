import pytest

from tests.lab.sheets import found, placed, read, skipped, xlsx

HEADER = "Parameter,Result,Units\n"
CERTIFICATE = f"Site:,MH-1\nDate Sampled:,2025-05-01\n{HEADER}BOD,800,mg/L\n\n"


def log(value):
    return [["Date", "BOD (mg/L)"], ["2025-05-01", value]]


def samples(*names):
    rows = (f"M,{name},2025-05-01,BOD,{n},mg/L" for n, name in enumerate(names))
    return "\n".join(["site,sample,date,analyte,value,unit", *rows])


@pytest.mark.parametrize("name", ["FB", "FB-1", "TB-1", "EB-01", "MB", "FD-1", "QC-1", "fb_0501a"])
def test_a_code_for_quality_control_beside_real_samples(name):
    reading = read(samples("S1", name))
    assert [result.sample.id for result in reading.results] == ["S1"]
    assert skipped(reading) == {"lab quality control": 1}
    assert name in reading.warnings[0]


def test_a_firms_initials_are_not_a_code():
    reading = read(samples("FB-1", "FB-2", "FB-3", "TB-1"))
    assert [result.sample.id for result in reading.results] == ["FB-1", "FB-2", "FB-3"]


def test_a_profile_says_that_a_code_is_real():
    assert len(found(samples("S1", "FB-1"), profile='[sites]\n"FB-1" = "M"')) == 2


@pytest.mark.parametrize(
    "title",
    [
        f"Method Blank\n{HEADER}", f"Quality Control\n{HEADER}", "QUALITY CONTROL\n",
        f"Quality Control\nInorganics\n{HEADER}", "Method Blank,Result,Units\n",
        f"Method Blank\nLab ID:,X7\n{HEADER}", f"Laboratory Control Sample,Batch 12\n{HEADER}",
    ],
)  # fmt: skip
def test_a_table_of_quality_control_in_a_certificate(title):
    assert found(f"{CERTIFICATE}{title}BOD,<2,mg/L\n") == ["bod 800"]


def test_quality_control_ends_at_the_next_sample():
    control = f"Quality Control\n{HEADER}BOD,<2,mg/L\nMetals\nZinc,<1,mg/L\n\n"
    sheet = CERTIFICATE + control + CERTIFICATE.replace("MH-1", "MH-2")
    assert placed(sheet) == ["MH-1 2025-05-01 bod 800", "MH-2 2025-05-01 bod 800"]


def test_a_blank_ends_at_the_next_title():
    sheet = f"{CERTIFICATE}Method Blank\nBOD,<2,mg/L\nMetals\nZinc,1,mg/L\n"
    assert found(sheet) == ["bod 800", "zinc 1"]


def test_a_whole_log_may_be_headed_quality_control():
    assert found(f"Quality Control\n{CERTIFICATE}") == ["bod 800"]


def test_titles_give_the_kind_before_the_option_does():
    book = xlsx(**{"Composite": log(800), "Grab samples": log(50), "June": log(700)})
    reading = read(book, site="A", kind="composite")
    assert [r.sample.kind for r in reading.results] == ["composite", "grab", "composite"]
    assert reading.warnings == ()


@pytest.mark.parametrize("title", ["Acme Composites", "Composite Panels Ltd", "24 Hour Laundry"])
def test_a_firms_name_is_not_a_kind(title):
    assert read(f"{title}\n{CERTIFICATE}").results[0].sample.kind == "unknown"


def test_sheets_that_differ_are_sites():
    book = xlsx(Brewery=log(800), Dairy=log(50))
    assert placed(book) == ["Brewery 2025-05-01 bod 800", "Dairy 2025-05-01 bod 50"]
    assert '"Brewery", "Dairy"' in read(book).warnings[0]
    assert placed(book, site="Dairy") == placed(book)
    assert 'all read as the site "A"' in read(book, site="A").warnings[0]


def test_blocks_that_differ_are_sites():
    block = "Date,BOD (mg/L)\n2025-05-01,800\n\n"
    sheet = f"Town of Acme\nMH-1\n{block}MH-2 grab samples\n{block}"
    assert [(r.sample.site, r.sample.kind) for r in read(sheet).results] == [
        ("MH-1", "unknown"),
        ("MH-2", "grab"),
    ]


def test_influent_and_effluent_sheets_stay_apart():
    book = xlsx(Influent=log(300), Effluent=log(9))
    assert [r.sample.site for r in read(book, site="A").results] == ["A influent", "A effluent"]


def test_months_and_groups_of_analytes_are_not_sites():
    book = xlsx(**{"May 2025": log(1), "Nutrients": log(2), "Sheet3": log(3)})
    assert read(book, site="A", profile="").results[2].sample.site == "A"
    assert read(book, site="A").warnings == ()


def test_a_method_in_a_title_is_neither_a_kind_nor_a_site():
    sheet = f"{HEADER}Oxygen Demand\nBOD,1,mg/L\nAmmonia by Discrete Analyser\nAmmonia,1,mg/L"
    reading = read(f"Date sampled:,2025-05-01\n{sheet}", site="A")
    assert {result.sample.kind for result in reading.results} == {"unknown"}
    assert reading.warnings == ()


def test_a_row_for_a_blank_is_not_a_title():
    sheet = "Site,Date,Analyte,Result,Unit,Flag\nBlank,,BOD,,mg/L,U\nA,2025-05-01,BOD,3,mg/L,"
    assert found(sheet) == ["bod 3"]

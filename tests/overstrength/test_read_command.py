import subprocess
import sys

import pytest

import lab
from overstrength.cli.files import read_options
from tests.command import run

RESULTS = """\
site,sample,date,kind,analyte,value,unit
MH-1,007,2025-05-01,composite,BOD,900,mg/L
MH-1,007,2025-05-01,composite,COD,800,mg/L
MH-1,007,2025-05-01,composite,Zinc,<50,ug/L
MH-1,007,2025-05-01,composite,Amonia,8,mg/L
MH-1,007,2025-05-01,composite,TSS,,mg/L
"""


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "may.csv"
    path.write_text(RESULTS)
    return path


def test_json(file):
    document = run("read {} --format json", file).json
    assert document["results"][2] == {
        "site": "MH-1", "sample": "007", "date": "2025-05-01", "kind": "composite",
        "analyte": "zinc", "qualifier": "<", "value": "0.05", "unit": "mg/L",
    }  # fmt: skip
    assert document["skipped"] == [{"place": f"{file}, row 6", "reason": "no result", "count": 1}]
    assert [flag["code"] for flag in document["flags"]] == ["part_above_whole"]


def test_the_table_shows_the_layout_and_doubts_go_to_standard_error(file):
    outcome = run("read {}", file)
    assert "long layout" in outcome.out
    assert "Zinc: <50" in outcome.out
    assert "row 2: check: BOD of 900 mg/L is above COD of 800 mg/L" in outcome.err
    assert "ammonia" in outcome.err


def test_its_own_csv_reads_back_the_same(file, tmp_path):
    file.write_text(RESULTS + "MH-1,007,2025-05-01,composite,TKN,ND,mg/L")
    again = tmp_path / "again.csv"
    again.write_text(run("read {} --format csv", file).out)
    first, second = (run("read {} --format json", path).json["results"] for path in (file, again))
    assert first == second


def test_bad_input_gives_status_2_and_no_partial_answer(file):
    file.write_text(RESULTS.replace("900", "-900"))
    outcome = run("read {}", file)
    assert (outcome.status, outcome.out) == (2, "")
    assert len(run("read {} --skip-bad-rows --format json", file).json["results"]) == 3


def test_options_fill_in_what_a_file_lacks(file):
    file.write_text("Date,BOD\n05/01/2025,800")
    line = "read {} --site A --kind GRAB --unit mg/L --dates mdy --format csv"
    assert run(line, file).out.splitlines()[1] == "A,2025-05-01,2025-05-01,grab,bod,,800,mg/L"


def test_a_profile_by_path_by_name_or_from_a_database(file, tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_config_path", lambda name: tmp_path)
    saved = tmp_path / "profiles" / "acme.toml"
    saved.parent.mkdir()
    saved.write_text('analytes = { Amonia = "ammonia" }')
    for reference in (saved, "acme"):
        assert run("read {} --profile {} --format json", file, reference).json["unknown"] == []
    assert read_options(profile="acme", stored={"acme": 'site = "A"'}).profile.site == "A"
    assert "expected acme" in run("read {} --profile other", file).err


@pytest.mark.parametrize("name", ["blank.csv", "blank.xlsx"])
def test_a_template_has_the_headings_that_are_read_and_overwrites_nothing(tmp_path, name):
    path = tmp_path / name
    assert run("template results {}", path).status == 0
    assert lab.preview(path)[0].roles == tuple(RESULTS.splitlines()[0].split(","))
    assert run("template results {}", path).status == 2


def test_a_template_can_be_printed():
    assert run("template volumes").out == "account,period,volume,unit\n"


def test_importing_lab_does_not_import_pandas():
    code = "import sys, lab; print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_the_table_shows_a_samples_flow_where_the_file_gives_one(file):
    assert "Flow" not in run("read {}", file).out
    file.write_text("Site,Date,BOD (mg/L),Flow (ML/d)\nMH-1,2025-05-01,800,1.25")
    printed = run("read {}", file).out
    assert "Flow (m³/d)" in printed
    assert "1250" in printed

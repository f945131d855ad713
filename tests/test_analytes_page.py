"""What docs/analytes.md says is so."""

import re
from pathlib import Path

import pytest

import lab
from lab.definitions import OwnAnalyte
from lab.units import Dimension
from lab.vocabulary import data
from tests.command import run
from tests.test_manual import ROOT, blocks

PAGE = (ROOT / "docs" / "analytes.md").read_text(encoding="utf-8")


def section(heading):
    return PAGE.partition(f"# {heading}\n")[2].partition("\n#")[0]


@pytest.fixture
def riverside(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("riverside.toml").write_text(blocks(PAGE, "toml")[0], encoding="utf-8")
    Path("may.csv").write_text(blocks(PAGE, "csv")[0], encoding="utf-8")


def keys(arguments):
    return [each["key"] for each in run(f"analytes {arguments} --format json").json["analytes"]]


def test_the_look_ups_find_what_they_are_for():
    assert keys("fog") == ["oil_grease"]
    assert keys("79-01-6") == ["trichloroethylene"]
    assert keys("tin") == ["tin", "tin_dissolved"]
    assert {"btex", "benzene", "o_xylene"} <= set(keys("btex"))
    assert keys("") == list(lab.ANALYTES)
    assert "106-46-7" in run("analytes dichlorobenzene").out
    assert "No analyte matches" in run("analytes unobtainium").err


def test_every_key_that_it_names_is_one():
    rows = re.findall(r"(?m)^\|.*", section("The catalogue") + section("Groups"))
    assert set(re.findall(r"`(\w+)`", "".join(rows))) <= lab.ANALYTES.keys()


def test_it_lists_every_field_and_every_unit():
    fields = re.findall(r"(?m)^\| `(\w+)`", section("Analytes of your own"))
    assert fields == list(OwnAnalyte.model_fields)
    rows = [line.split(" | ") for line in section("Units").splitlines() if "| `" in line]
    listed = {kept: set(re.findall("`(.*?)`", accepted)) for _, kept, accepted in rows}
    for dimension in Dimension:
        spellings = {s for unit in data("units")[dimension.name.lower()].values() for s in unit}
        assert listed[dimension] == {s for s in spellings if s and "\ufffd" not in s}


@pytest.mark.usefixtures("riverside")
def test_a_files_own_analytes_are_listed():
    (radium,) = run("analytes ra-226 --limits riverside.toml --format json").json["analytes"]
    assert (radium["key"], radium["unit"]) == ("radium", "Bq/L")
    assert keys("pahs --limits riverside.toml") == ["pahs", "benzo_a_pyrene", "chrysene", "pyrene"]


@pytest.mark.usefixtures("riverside")
def test_the_example_exceeds_all_three_limits():
    outcome = run("check may.csv --limits riverside.toml --format json")
    found = {each["analyte"]: each["value"] for each in outcome.json["findings"]}
    # 2,500 µg/L is 2.5 mg/L, and 3 + 3 µg/L is 0.006 mg/L.
    assert found == {"Radium-226": "0.7", "Caffeine": "2.5", "pahs": "0.006"}
    assert "not in the catalogue" not in outcome.err


@pytest.mark.usefixtures("riverside")
def test_a_databases_own_analytes_are_listed():
    run("init --db town.db")
    assert keys("radium --db town.db") == []
    run("tariff add riverside.toml --db town.db")
    assert keys("radium --db town.db") == ["radium"]

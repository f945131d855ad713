"""Each example in the manual of limit sets is run, and must find what the manual says."""

import re
from pathlib import Path

import pytest

import lab
import limits
from limits.limit import LIMIT_KINDS

MANUAL = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", MANUAL, re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("count", range(1, len(blocks("toml")) + 1))
def test_the_file_so_far_finds_what_is_shown(count, tmp_path):
    path = tmp_path / "limits.toml"
    path.write_text("\n".join(blocks("toml")[:count]), encoding="utf-8")
    upload = lab.Upload("results.csv", blocks("csv")[count - 1].encode())
    results = lab.read(upload, options=lab.ReadOptions(site="MH-1")).results
    findings = limits.check(results, limits.load_limits(path)).findings
    assert [f"{f.sample}: {f}" for f in findings] == blocks("text")[count - 1].splitlines()


def test_every_kind_of_limit_is_in_the_table_of_fields():
    table = MANUAL[MANUAL.index("| `version.limits.KEY`") :]
    assert [key for key in LIMIT_KINDS if f"`{key}`" not in table] == []


@pytest.mark.parametrize("unit", re.findall(r"`Flow \((.*?)/d\)`", MANUAL))
def test_the_headings_for_a_flow_give_one(unit):
    text = f"site,sample,date,analyte,value,unit,Flow ({unit}/d)\nA,1,2025-06-02,BOD,1,mg/L,2"
    (result,) = lab.read(lab.Upload("results.csv", text.encode())).results
    assert result.sample.flow == lab.volume(f"2 {unit}")

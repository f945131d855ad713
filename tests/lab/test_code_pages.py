"""Text in another code page, and figures too long to be meant, in lab files and rule files."""

import pytest

import lab
import limits
import surcharge
from lab.common.rule_files import RuleFile
from tests.lab.sheets import one, placed, read, upload

OTHERS = [
    ("cp949", "공장"),
    ("shift_jis", "排水"),
    ("gbk", "污水"),
    ("cp1251", "Уфа"),
    ("cp1250", "Białystok"),
    ("cp1250", "Děčín"),
    ("cp1254", "İzmir"),
    ("mac_roman", "Café"),
    ("cp850", "Crème"),
]


@pytest.mark.parametrize(("encoding", "site"), OTHERS)
def test_another_code_page_is_warned_of(encoding, site):
    data = one(site=site).encode(encoding)
    assert "is not UTF-8" in read(data).warnings[0]
    assert read(data, profile=f'encoding = "{encoding}"').warnings == ()
    assert "is not UTF-8" in lab.read_table(upload(data), {}, required=["site"]).warnings[0]


@pytest.mark.parametrize(
    "site", ["«Été» N° 1", "Größe", "São João", "Tromsø", "10³m³ ±5 µg", "Ève"]
)
def test_western_text_is_not(site):
    assert read(one(site=site).encode("cp1252")).warnings == ()


def test_a_web_page_is_read_in_the_code_page_that_it_names():
    page = """<meta charset="windows-1251"><table><tr><td>Site<td>Date<td>BOD (mg/L)
        <tr><td>Уфа<td>2025-05-01<td>800</table>"""
    assert placed(page.encode("cp1251")) == ["Уфа 2025-05-01 bod 800"]


def test_a_tariff_in_another_code_page(tmp_path):
    path = tmp_path / "seoul.toml"
    text = 'name = "seoul"\ntitle = "하수도 요금"\nextends = "sun-peaks-6"\n'
    path.write_bytes(text.encode("cp949"))
    assert "seoul.toml: is not UTF-8" in surcharge.load_tariff(path).warnings[0]
    path.write_bytes(text.encode())
    assert surcharge.load_tariff(path).warnings == ()


@pytest.mark.parametrize("load", [surcharge.load_tariff, limits.load_limits, lab.load_profile])
@pytest.mark.parametrize("figure", ["9" * 5000, "0x" + "F" * 101, f'"0.{"1" * 101} mg/L"'], ids=len)
def test_a_figure_of_too_many_digits(tmp_path, load, figure):
    (path := tmp_path / "long.toml").write_text(f'name = "long"\nformat = {figure}\n')
    with pytest.raises(lab.InputError, match="line 2: has a figure of more than 100 digits"):
        load(path)


def test_stored_text_is_refused_only_for_what_could_never_be_read():
    assert RuleFile("old", f"rate = {'9' * 200}").table() == {"rate": 10**200 - 1}
    with pytest.raises(lab.InputError, match="line 1: has a figure"):
        RuleFile("typed", f"rate = {'9' * 5000}").table()

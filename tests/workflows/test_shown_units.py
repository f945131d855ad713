from importlib.resources import files

from lab.common.rule_files import RuleFile
from overstrength.views.units import display_units
from overstrength.workflows import accounts, rules
from tests.utility import ADMINISTRATOR, BREWER, TECHNICIAN, file


def add_austin(db):
    text = (files("sample_data") / "tariffs" / "austin.toml").read_text(encoding="utf-8")
    rules.add_rules(db, ADMINISTRATOR, RuleFile("austin.toml", text))
    accounts.import_accounts(db, ADMINISTRATOR, file("account,name,tariff,site\n9,Tex,austin,TX"))


def test_a_utility_on_one_set_of_units_has_them_everywhere(empty):
    assert display_units(empty, TECHNICIAN).volume == "m³"
    add_austin(empty)
    assert display_units(empty, TECHNICIAN, site="Not yet known").volume == "US gal"


def test_with_several_each_account_and_site_has_its_own_tariffs(db):
    add_austin(db)
    assert display_units(db, ADMINISTRATOR, account="9").mass == "lb"
    assert display_units(db, TECHNICIAN, site="TX").temperature == "°F"
    assert display_units(db, TECHNICIAN, site="MH-1").temperature == "°C"
    assert display_units(db, BREWER, account="001").mass == "kg"

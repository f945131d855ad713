"""A tariff in steps, from the day it is stored to the customer's statement."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from lab.common.rule_files import RuleFile
from overstrength.documents import statement_pdf
from overstrength.views.adjustments import find_adjustments_due
from overstrength.views.audit import verify
from overstrength.workflows import accounts, bills, rules, volumes
from surcharge.new_rates import RateSheet
from tests.build import in_steps
from tests.dashboard.pages import every_page, field, problems, render, submit, text
from tests.documents.pdf import words
from tests.utility import ADMINISTRATOR, BREWER, JUNE, OFFICER, add_results, totals

EXAMPLES = Path(__file__).parents[2] / "sample_data" / "tariffs"


def open_account(db, file, *results):
    """On a million US gallons in June."""
    name = rules.add_rules(db, ADMINISTRATOR, file).name
    accounts.save_account(db, OFFICER, accounts.AccountDetails("001", "Works", name, ["MH-1"], {}))
    volumes.record_volume(db, OFFICER, volumes.VolumeEntry("001", "2025-06", "1 million US gal"))
    add_results(db, "".join(f"MH-1,S1,2025-06-10,composite,{each}\n" for each in results))


@pytest.fixture
def hollywood(empty):
    """834 lb of each above normal, at $0.21: $350.28."""
    open_account(empty, RuleFile.open(EXAMPLES / "hollywood.toml"), "BOD,350,mg/L", "TSS,400,mg/L")
    bills.issue_bills(empty, OFFICER, JUNE)
    return empty


def test_the_statement_shows_each_step_and_the_bill_verifies(hollywood):
    page = text(render(hollywood, BREWER, "/statement?number=B-000001"))
    for said in (page, words(statement_pdf(hollywood, BREWER, "B-000001"))):
        assert "$350.28. BOD averaged 350 mg/L, and TSS averaged 400 mg/L." in said
        assert "834 lb × $0.21/lb + 834 lb × $0.21/lb" in said
        assert "$350.28 is not below $35.00, so $350.28" in said
    assert not verify(hollywood, OFFICER).faults


def test_every_page_opens(hollywood):
    for actor in (OFFICER, ADMINISTRATOR, BREWER):
        assert {address for address, app in every_page(hollywood, actor) if problems(app)} == set()


def test_what_if_offers_each_mean_that_an_amount_rests_on(hollywood):
    app = render(hollywood, BREWER, "/what-if")
    field(app, "TSS: lower by").set_value(25).run()
    assert "You would save $175.14" in text(app)
    field(app, "BOD: lower by").set_value(25).run()
    assert "It would come to $0.00" in text(app)  # 104.25 lb is $21.89, which is waived.


def test_what_if_moves_a_ph_towards_neutral(empty):
    results = ("BOD,100,mg/L", "TSS,100,mg/L", "pH,3,pH")
    open_account(empty, RuleFile.open(EXAMPLES / "mount-pleasant.toml"), *results)
    bills.issue_bills(empty, OFFICER, JUNE)
    app = render(empty, BREWER, "/what-if")
    field(app, "pH: nearer to 7 by").set_value(50).run()
    assert "You would save $200.00" in text(app)  # From five half units to one, at $50.


def test_a_figure_can_be_tried_and_then_changed_like_any_rate(hollywood):
    app = render(hollywood, OFFICER, "/proposal")
    field(app, "High strength surcharge bod normal").set_value("300")
    assert "Works $350.28 $262.71" in text(submit(app, "Work out the effect"))  # 417 lb less.

    sheet = RateSheet(date(2025, 6, 16), None, {"overstrength.bod_rate": "0.42 $/lb"})
    rules.add_rates(hollywood, ADMINISTRATOR, "hollywood", sheet)
    (due,) = find_adjustments_due(hollywood, OFFICER, "001")
    assert due.amount == Decimal("87.57")  # Half of 834 lb, at $0.21 more.


def test_a_bill_on_a_tariffs_own_analyte_verifies(empty):
    heading = """
        name = "own"
        title = "Own"
        currency = "CAD"
        averaging = { samples = 1, span_days = 0 }
        analytes.gloop = { name = "Gloopium", names = ["GLP-7"], unit = "Bq/L" }
        [[version]]
        from = 2025-01-01
    """
    file = RuleFile("own.toml", heading + in_steps(amount="mean(gloop) * [2 $]"))
    open_account(empty, file, "GLP-7,21,Bq/L")
    assert totals(empty) == {"001": "42.00"}
    bills.issue_bills(empty, OFFICER, JUNE)
    assert "Gloopium (Bq/L)" in text(render(empty, BREWER, "/statement?number=B-000001"))
    assert not verify(empty, OFFICER).faults

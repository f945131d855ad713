"""EPCOR's 2012 rates: BOD $0.3461/kg above 300; COD the same above 600 or twice the BOD."""

import pytest

from overstrength.workflows import accounts, bills, volumes
from surcharge import Period
from tests.dashboard.pages import field, render, text
from tests.utility import ADMINISTRATOR, BREWER, OFFICER, add_results, file


def bill_for(db, **bod_and_cod_by_site):
    rows = "".join(f"001,Dairy,epcor-15816,{site}\n" for site in bod_and_cod_by_site)
    accounts.import_accounts(db, ADMINISTRATOR, file("account,name,tariff,site\n" + rows))
    for site, (bod, cod) in bod_and_cod_by_site.items():
        lines = (
            f"{site},{site}{day},2012-05-{day},composite,{analyte},{value},mg/L\n"
            for day in (10, 15, 20, 25)
            for analyte, value in (("BOD", bod), ("COD", cod))
        )
        add_results(db, "".join(lines), f"{site}.csv")
    volumes.import_volumes(db, OFFICER, file("account,period,volume,unit\n001,2012-06,1000,m3"))
    bills.issue_bills(db, OFFICER, Period.parse("2012-06"))
    return render(db, BREWER, "/what-if")


@pytest.fixture
def page(empty):
    return bill_for(empty, FLUME=(1600, 3000))


def test_cod_has_a_slider_though_it_cost_nothing_and_moves_with_bod(page):
    field(page, "BOD: lower by").set_value(50).run()
    assert field(page, "COD: lower by").value == 50
    assert "You would save $276.88" in text(page)  # 800 kg of BOD. COD stays under twice the BOD.
    assert "costs more" not in text(page)


def test_cod_that_the_customer_leaves_high_is_charged_and_that_is_explained(page):
    field(page, "BOD: lower by").set_value(50).run()
    field(page, "COD: lower by").set_value(0).run()
    assert not field(page, "COD moves with BOD, as is usual").value
    assert "COD costs $484.54 more" in text(page)  # (3,000 − 1,600) kg × 0.3461
    assert "Its threshold falls from 3,200 to 1,600 mg/L." in text(page)

    field(page, "COD moves with BOD, as is usual").check().run()
    assert field(page, "COD: lower by").value == 50


def test_each_sewer_is_lowered_from_its_own_mean(empty):
    # North sets the bill on its BOD: 1,300 kg. Halved, it is 500 kg, and south's is below 300.
    page = bill_for(empty, NORTH=(1600, 2000), SOUTH=(400, 800))
    field(page, "BOD: lower by").set_value(50).run()
    assert "It would come to $173.05" in text(page)
    assert "Mean BOD at SOUTH 400 mg/L 200 mg/L" in text(page)


def test_bod_has_a_slider_where_only_cod_cost_something(empty):
    page = bill_for(empty, FLUME=(250, 1000))
    field(page, "BOD: lower by").set_value(20).run()
    assert "You would save $69.22" in text(page)  # 200 kg of COD × 0.3461

"""Shapes of charge that no bundled bylaw uses, several sewers, and what-if."""

from fractions import Fraction

import pytest

from lab import InputError
from surcharge import Account, Bill, Period, Sewer, load_tariff, money, price, quote, what_if
from tests.build import amounts, rules, tariff_with, weekly

JUNE = Period.parse("2012-06")
STRONG = weekly("2025-05-01", bod=800, tss=500)


def formula(analytes, options=""):
    return f"""
[version.charges.overstrength]
kind = "formula"
title = "Surcharge"
section = "s.1"
{options}
analytes = {{ {analytes} }}
"""


BOTH = 'bod = { rate = "0.10 $/kg", above = "300 mg/L" }, tss = { rate = "0.50 $/kg", above = "300 mg/L" }'  # noqa: E501
BANDED = """
[version.charges.overstrength]
kind = "banded"
title = "Surcharge"
section = "s.1"
bands.bod = [
    { above = "300 mg/L", up_to = "800 mg/L", rate = "0.20 $/m3" },
    { above = "800 mg/L", rate = "0.45 $/m3" },
]
"""
MINIMUM = """
[version.charges.minimum]
kind = "minimum"
title = "Minimum"
section = "s.2"
rate = "200 $/month"
of = ["overstrength"]
"""


@pytest.mark.parametrize(
    ("charges", "expected"),
    [
        (formula(BOTH), {"overstrength": "150.00"}),
        (formula(BOTH, 'combine = "highest"'), {"overstrength": "100.00"}),
        (formula('bod = { rate = "0.10 $/kg" }'), {"overstrength": "80.00"}),
        (
            formula('bod = { rate = "$0.10 per kg", above = "799 mg/L", whole_load = true }'),
            {"overstrength": "80.00"},
        ),
        (formula('bod = { rate = "0.10 $/kg", above = "800 mg/L", whole_load = true }'), {}),
        # 800 kg is 1,763.698 lb.
        (formula('bod = { rate = "1 $/lb" }'), {"overstrength": "1763.70"}),
        (formula('bod = { rate = "$100/1,000 lb" }'), {"overstrength": "176.37"}),
        (BANDED, {"overstrength": "200.00"}),
        (formula(BOTH) + MINIMUM, {"overstrength": "150.00", "minimum": "50.00"}),
        (BANDED + MINIMUM, {"overstrength": "200.00"}),
    ],
)
def test_shapes(charges, expected):
    assert amounts(quote(tariff_with(charges), "2025-06", STRONG, "1000 m3")) == expected


def test_rounding_per_line_or_per_analyte():
    halves = formula('bod = { rate = "0.00625 $/kg" }, tss = { rate = "0.01 $/kg" }')
    totals = [
        str(quote(tariff_with(halves, f'rounding = "{per}"'), "2025-06", STRONG, "1 m3").total)
        for per in ("line", "analyte")
    ]
    assert totals == ["0.01", "0.02"]


def test_class_defaults_stand_in_for_unsampled_analytes_only():
    defaults = """
defaults = { by = "class", section = "s.9", means.cafe = { bod = "400 mg/L", tss = "400 mg/L" } }
"""
    facts = '[facts.class]\ntitle = "Class"\nchoices = ["cafe", "office"]'
    tariff = tariff_with(defaults + formula(BOTH), facts)
    sampled = weekly("2025-05-01", bod=800)
    assert quote(tariff, "2025-06", (), "1000 m3", {"class": "cafe"}).total == 60
    assert quote(tariff, "2025-06", sampled, "1000 m3", {"class": "cafe"}).total == 100
    assert not quote(tariff, "2025-06", (), "1000 m3", {"class": "office"}).assessed


def test_the_other_reading_of_the_tiers_is_a_setting():
    whole = rules("""
        name = "whole"
        extends = "aquatera-3246-d1"
        [[version]]
        from = 2025-03-01
        charges.overstrength.reading = "whole"
    """)
    bill = quote(whole, "2025-06", weekly("2025-05-01", bod=2500), "1000 m3")
    assert amounts(bill)["overstrength"] == "4160.00"


@pytest.mark.parametrize(
    ("amount", "currency", "text"),
    [("1234.5", "CAD", "$1,234.50"), ("-3", "EUR", "-€3.00"), ("7", "CHF", "7.00 CHF")],
)
def test_money_is_written_in_the_tariffs_currency(amount, currency, text):
    assert money(Fraction(amount), currency) == text


NORTH = weekly("2012-05-01", site="north", bod=800, tss=300)  # 0.17305 a cubic metre
SOUTH = weekly("2012-05-01", site="south", bod=300, tss=900)  # 0.18852 a cubic metre


def two_sewers(north=None, south=None):
    return Account(Fraction(1000), [Sewer("north", NORTH, north), Sewer("south", SOUTH, south)])


def test_without_flows_the_costliest_sewer_sets_the_whole_surcharge():
    bill = price(load_tariff("epcor-15816"), JUNE, two_sewers())
    assert amounts(bill) == {"overstrength": "188.52"}
    assert "south, sets it" in bill.warnings[-1]


def test_with_flows_each_sewer_pays_its_own():
    bill = price(load_tariff("epcor-15816"), JUNE, two_sewers(Fraction(600), Fraction(100)))
    assert amounts(bill) == {"overstrength": "122.68"}  # 103.83 + 18.852


def test_some_flows_without_the_others_are_refused():
    with pytest.raises(InputError, match="south has no flow"):
        price(load_tariff("epcor-15816"), JUNE, two_sewers(Fraction(600)))


def test_what_if_gives_the_difference_by_line():
    epcor, account = load_tariff("epcor-15816"), Account(Fraction(1000), [Sewer("north", NORTH)])
    stronger = what_if(epcor, JUNE, account, means={"bod": 3100})
    assert [(line.key, str(line.change)) for line in stronger.lines] == [
        ("overstrength", "796.03"),
        ("additional_overstrength", "34.61"),
    ]
    assert str(what_if(epcor, JUNE, account, volume=400).change) == "-103.83"
    proposed = load_tariff("aquatera-3246-d1").at_latest_rates()
    assert str(what_if(epcor, JUNE, account, under=proposed).after.total) == "343.20"


def test_workings_show_what_a_calculator_needs_and_survive_json():
    bill = quote(load_tariff("epcor-15816"), JUNE, NORTH, "1000 m3")
    step = bill.lines[0].workings[0]
    assert (step.mean, step.threshold, step.quantity, str(step.rate)) == (800, 300, 500, "0.3461")
    assert step.arithmetic == "(800 − 300) mg/L × 1,000 m³ ÷ 1,000 = 500 kg"
    assert Bill.from_json(bill.to_json()) == bill

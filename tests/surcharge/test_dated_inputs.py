"""Whose samples count on which days, and how volumes and loads fall when rates change."""

from datetime import date
from fractions import Fraction
from textwrap import dedent

import pytest

from surcharge import Account, DatedVolume, HauledLoad, Period, Sewer, load_tariff, price
from tests.build import amounts, result, sample, tariff_with, weekly

JUNE = Period.parse("2025-06")
DOUBLED_ON_THE_11TH = """
[version.charges.overstrength]
kind = "formula"
title = "Surcharge"
section = "s.1"
analytes.bod = { rate = "0.50 $/kg", above = "300 mg/L" }

[version.charges.hauled]
kind = "hauled"
title = "Hauled"
section = "s.2"
rate = "10 $/axle"

[[version]]
from = 2025-06-11
rates = { "overstrength.bod" = "1.00 $/kg", hauled = "20 $/axle" }
"""


@pytest.mark.parametrize(
    ("admitted", "expected"), [((), {}), (("C1",), {"restricted_premium": "290.00"})]
)
def test_a_customers_sample_restricts_a_month_only_once_admitted(admitted, expected):
    theirs = result(sample("2025-06-10", "C1", by_customer=True), "bod", 900)
    account = Account(Fraction(100), [Sewer("MH-1", [theirs], admitted=admitted)], {"sfeu": "1"})
    assert amounts(price(load_tariff("sun-peaks-6"), JUNE, account)) == expected


def test_a_day_on_which_the_customer_sampled_is_not_billed():
    theirs = result(sample("2025-06-10", "C1", by_customer=True), "bod", 800)
    ours = result(sample("2025-06-12"), "bod", 800)
    sewer = Sewer("MH-1", [*weekly("2025-05-01", bod=800), theirs, ours], admitted=["C1"])
    bill = price(load_tariff("aquatera-3246-d1"), JUNE, Account(Fraction(1000), [sewer]))
    assert amounts(bill)["sampling"] == "115.00"


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        ({}, "1250.00"),  # 1,000 m³ at $0.25, and 2,000 m³ at $0.50.
        ({"2025-06-01..2025-06-10": 2000, "2025-06-11..2025-06-30": 1000}, "1000.00"),
    ],
)
def test_a_measured_flow_is_split_at_a_change_of_rates(readings, expected):
    dated = [DatedVolume(Period.parse(days), Fraction(m3)) for days, m3 in readings.items()]
    sewer = Sewer("MH-1", weekly("2025-05-01", bod=800), Fraction(3000), readings=dated)
    bill = price(tariff_with(DOUBLED_ON_THE_11TH), JUNE, Account(sewers=[sewer]))
    assert amounts(bill) == {"overstrength": expected}


@pytest.mark.parametrize(("day", "expected"), [(10, "30.00"), (11, "60.00"), (None, "50.00")])
def test_a_load_is_priced_at_the_rate_of_its_day(day, expected):
    load = HauledLoad(3, day=day and date(2025, 6, day))
    bill = price(tariff_with(DOUBLED_ON_THE_11TH), JUNE, Account(loads=[load]))
    assert amounts(bill) == {"hauled": expected}


def test_an_unmetered_month_of_a_quarter_is_restricted_on_its_own_60_cubic_metres():
    sewer = Sewer("MH-1", [result(sample("2025-06-10"), "bod", 900)])
    account = Account(sewers=[sewer], facts={"sfeu": "1", "metered": "no"})
    bill = price(load_tariff("sun-peaks-6"), Period.parse("2025-Q2"), account)
    assert amounts(bill) == {"restricted_premium": "174.00"}  # 60 × (6.00 − 3.10)


def test_a_minimum_is_for_the_whole_month_when_rates_change_inside_it():
    minimum = """
    [version.charges.least]
    kind = "minimum"
    title = "Minimum"
    section = "s.3"
    rate = "900 $/month"
    of = ["overstrength"]
    """
    tariff = tariff_with(dedent(minimum) + DOUBLED_ON_THE_11TH)
    account = Account(Fraction(2100), [Sewer("MH-1", weekly("2025-05-01", bod=800))])
    assert amounts(price(tariff, JUNE, account)) == {"least": "25.00", "overstrength": "875.00"}

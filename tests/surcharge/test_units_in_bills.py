"""Pricing from quantities, and getting quantities and frames back."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pint
import pytest

import surcharge
from lab import InputError, Result
from surcharge import Account, Bill, DatedVolume, HauledLoad, Period, Sewer
from tests.build import sample, tariff_with

Q = pint.Quantity
JUNE = Period.parse("2025-06")
BOTTLE = sample("2025-06-02", "S-7")
STRONG = [Result(BOTTLE, "bod", 2.5, unit="g/L")]


def tariff(rate="0.50 $/kg", heading=""):
    charge = f"""
        [version.charges.overstrength]
        kind = "formula"
        title = "Surcharge"
        section = "s.1"
        analytes.bod = {{ above = "300 mg/L", rate = "{rate}" }}
        analytes.tss = {{ above = "300 mg/L", rate = "{rate}" }}
    """
    return tariff_with(charge, heading)


@pytest.mark.parametrize("volume", [Q(1, "ML"), Q(np.float64(1e6), "L"), "1 ML", 1000.0])
def test_results_and_volumes_are_priced_in_their_own_units(volume):
    # (2,500 − 300) mg/L × 1,000 m³ = 2,200 kg.
    assert surcharge.quote(tariff(), JUNE, STRONG, volume).total == 1100
    for account in (
        Account(volume, [Sewer("MH-1", STRONG)]),
        Account(sewers=[Sewer("MH-1", STRONG, flow=volume)]),
        Account(volume, assumed_means={"bod": Q(2.5, "g/L")}),
    ):
        assert surcharge.price(tariff(), "2025-06", account).total == 1100
    assert DatedVolume(JUNE, volume).cubic_metres == 1000


def test_a_float_is_its_shortest_decimal():
    assert surcharge.quote(tariff(), JUNE, STRONG, 0.1).volume == Fraction(1, 10)


def test_facts_may_be_quantities():
    def volume(**facts):
        return surcharge.quote(tariff(), JUNE, STRONG, 1000, facts).volume

    assert volume(sewer_metered=Q(1000, "gallon")) == Fraction("3.785411784")
    assert volume(sewer_credit=Q(0.1, "ML")) == volume(sewer_credit=Q(10, "percent")) == 900
    with pytest.raises(InputError, match=r'fact "sewer_metered": .* is not a volume'):
        volume(sewer_metered=Q(1, "kg"))
    assert HauledLoad(3, Q(0.1, "L/L")).settleable_solids == 100


def test_flows_weight_a_mean_in_any_unit():
    weighted = tariff(heading="[averaging]\nsamples = 1\nspan_days = 0\nflow_weighted = true")
    results = [
        Result(sample("2025-06-02", flow=Q(1, "m**3/day")), "bod", 400),
        Result(sample("2025-06-03", flow=Q(3000, "L")), "bod", 0.8, unit="g/L"),
    ]
    assert surcharge.quote(weighted, JUNE, results, 1).means[0].value == (400 + 3 * 800) / 4


def test_what_if_takes_quantities():
    account = Account(1000, [Sewer("MH-1", STRONG)])
    changes = {"means": {"bod": Q(0.5, "g/L")}, "volume": Q(2, "ML")}
    comparison = surcharge.what_if(tariff(), "2025-06", account, **changes)
    assert (comparison.before.total, comparison.after.total) == (1100, 200)


@pytest.mark.parametrize("rate", ["0.50 $/kg", "$380 per 1000 lb"])
def test_means_and_loads_are_quantities_even_on_a_stored_bill(rate):
    bill = surcharge.quote(tariff(rate), JUNE, STRONG, 1000)
    bod, tss = bill.lines[0].workings
    assert (bod.load, tss.load) == (Q(2.2, "tonne"), None)
    assert [mean.quantity for mean in bill.means] == [Q(2.5, "g/L"), None]
    stored = Bill.from_json(bill.to_json()).lines[0].workings[0]
    assert round(stored.load, 5) == Q(2200, "kg")


def test_bills_make_frames_of_lines_and_of_steps():
    bills = [surcharge.quote(tariff(), JUNE, STRONG, volume) for volume in (1000, 0.1)]
    assert surcharge.to_frame(bills)["amount"].sum() == Decimal("1100.11")
    assert surcharge.to_frame(bills[0].lines)["key"].tolist() == ["overstrength"]
    steps = surcharge.to_frame(bills[0], steps=True)
    assert steps.loc[0, ["site", "analyte", "load_kg"]].tolist() == ["MH-1", "bod", 2200]
    assert steps["amount"].tolist() == [1100, None]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Account(Q(1, "kg")), "volume: .* is not a volume"),
        (lambda: Account([1000]), "volume: expected a pint Quantity.*but got list"),
        (lambda: Sewer("MH-1", flow=float("nan")), "the flow at MH-1: nan is not a finite"),
        (lambda: Account(assumed_means={"bod": Q(1, "L")}), "mean for bod: .* not a concentr"),
        (lambda: surcharge.quote("epcor-15816", JUNE), "load_tariff.*but got str"),
        (lambda: surcharge.quote(tariff(), 2025), "Period.*but got int"),
        (lambda: surcharge.price(tariff(), JUNE, STRONG), "Account, but got list"),
        (lambda: surcharge.quote(tariff(), JUNE, [Result(BOTTLE, "bod", 1, unit="kg")]), "S-7"),
        (lambda: surcharge.quote(tariff(), JUNE, facts=pd.Series({"a": 1})), "but got Series"),
        (lambda: surcharge.what_if(tariff(), JUNE, Account(), means=pd.Series()), "but got Series"),
        (lambda: surcharge.to_frame(STRONG), "lines, but got Result"),
    ],
)
def test_what_cannot_be_priced_says_why(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_what_if_keeps_the_means_that_the_account_assumes():
    account = Account(1000, assumed_means={"bod": 2500, "tss": 500})
    compared = surcharge.what_if(tariff(), JUNE, account, means={"tss": 300})
    assert (compared.before.total, compared.after.total) == (1200, 1100)

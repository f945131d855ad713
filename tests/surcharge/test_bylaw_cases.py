"""Worked cases. Each expected amount is worked out by hand from the bylaw's figures."""

from pathlib import Path
from typing import NamedTuple

import pytest

import sample_data
from lab import InputError, Kind
from surcharge import load_tariff, quote
from tests.build import amounts, result, sample, weekly

EXAMPLES = Path(sample_data.__file__).parent / "tariffs"


class Case(NamedTuple):
    name: str
    tariff: str
    period: str
    volume: str | None
    expected: dict
    results: list | tuple = ()
    facts: dict | None = None
    """With facts, the case is for the whole bill."""


def may(year, **means):
    return weekly(f"{year}-05-01", **means)


def one(day, kind=Kind.COMPOSITE, **reported):
    return [result(sample(day, kind=kind), analyte, value) for analyte, value in reported.items()]


EPCOR, D1, D2 = "epcor-15816", "aquatera-3246-d1", "aquatera-3246-d2"
EDMONTON, SUN_PEAKS, MABEL_LAKE = "edmonton-9675", "sun-peaks-6", "rdno-2867-mabel-lake"
SURCHARGE, ADDITIONAL = "overstrength", "additional_overstrength"

# fmt: off
CASES = [
    Case("rates are in dollars: 200 kg × 0.3461", EPCOR, "2012-06", "500 m3",
         {SURCHARGE: "69.22"}, may(2012, bod=[600, 800, 650, 750])),
    Case("every analyte: 34.61 + 34.61 + 30.27 + 288 + 31.42 + 73.51", EPCOR, "2012-06", "2000 m3",
         {SURCHARGE: "492.42"},
         may(2012, bod=350, cod=750, oil_grease=150, tp=60, tss=350, tkn=100)),
    Case("COD up to twice BOD is free", EPCOR, "2012-06", "1000 m3",
         {SURCHARGE: "242.27"}, may(2012, bod=1000, cod=2000)),
    Case("COD starts at 600 when BOD is low", EPCOR, "2012-06", "1000 m3",
         {SURCHARGE: "69.22"}, may(2012, bod=100, cod=800)),
    Case("the additional surcharge stacks: 90 kg and 25 kg × 2.88", EPCOR, "2012-06", "1000 m3",
         {SURCHARGE: "259.20", ADDITIONAL: "72.00"}, may(2012, tp=100)),
    Case("additional COD starts at twice BOD: 3,200 + 1,000 kg, and 500 + 1,000 kg", EPCOR,
         "2012-06", "1000 m3", {SURCHARGE: "1453.62", ADDITIONAL: "519.15"},
         may(2012, bod=3500, cod=8000)),
    Case("half a cent rounds up: 150 kg × 0.3461 = 51.915", EPCOR, "2012-06", "1000 m3",
         {SURCHARGE: "51.92"}, may(2012, bod=450)),
    Case("three blocks: 5,526 + 38,475 + 11,150", EPCOR, "2012-06", "150000 m3",
         {"fixed": "2.89", "consumption": "55151.00"}, facts={"class": "Industrial"}),
    Case("the summer cap: 17 m³ × 0.5526", EPCOR, "2012-09", "40 m3",
         {"fixed": "2.89", "consumption": "9.39"},
         facts={"class": "residential", "winter_average": "12 m3"}),
    Case("no cap without a winter's history", EPCOR, "2012-09", "40 m3",
         {"fixed": "2.89", "consumption": "22.10"}, facts={"class": "residential"}),
    Case("no cap for a multi-residential service", EPCOR, "2012-09", "40 m3",
         {"fixed": "2.89", "consumption": "22.10"},
         facts={"class": "multi_residential", "winter_average": "12 m3"}),
    Case("sewer metering, less a credit: 720 m³", EPCOR, "2012-06", "1000 m3",
         {"fixed": "2.89", "consumption": "397.87", SURCHARGE: "124.60"}, may(2012, bod=800),
         {"class": "commercial", "sewer_metered": "800 m3", "sewer_credit": "10%"}),

    Case("marginal tiers: 495 + 1,320 + 1,980", D1, "2025-06", "1000 m3",
         {SURCHARGE: "3795.00", "franchise_fee": "379.50"}, may(2025, tss=3000)),
    Case("oil and grease tiers: 141.75 + 27", D2, "2025-06", "1000 m3",
         {SURCHARGE: "168.75", "franchise_fee": "16.88"}, may(2025, oil_grease=300)),
    Case("four days of sampling and lab costs carry no franchise fee", D1, "2025-05", "100 m3",
         {SURCHARGE: "10.40", "sampling": "540.50", "fixed": "14.57", "consumption": "314.00",
          "franchise_fee": "33.90"}, may(2025, bod=600), {"meter": '5/8"', "lab_costs": "80.50"}),
    Case("no sampling charge at the threshold", D1, "2025-05", "100 m3", {}, may(2025, bod=500)),
    Case("Clairmont residential", D2, "2025-06", "20 m3",
         {"fixed": "28.21", "consumption": "66.60", "franchise_fee": "9.48"},
         facts={"class": "residential", "meter": "19 mm"}),
    Case("Clairmont's largest meter", D2, "2025-06", "0 m3",
         {"fixed": "7246.18", "franchise_fee": "724.62"},
         facts={"class": "industrial", "meter": "250mm"}),

    Case("cents, and phosphorus in dollars: 31.42 + 14.40", EDMONTON, "2011-06", "1000 m3",
         {SURCHARGE: "45.82"}, may(2011, tss=400, tp=15)),
    Case("2012 blocks: 14,757 + 2,283.40", EDMONTON, "2012-02", "12000 m3",
         {"fixed": "7.72", "consumption": "17040.40"}, facts={"class": "commercial"}),
    Case("a negotiated rate: 12,389 + 86,265 + 5,000", EDMONTON, "2011-02", "110000 m3",
         {"fixed": "6.48", "consumption": "103654.00"},
         facts={"class": "commercial", "negotiated_rate": "0.50 $/m3"}),
    Case("a rate change splits by days: 15 and 16 of 31", EDMONTON, "2011-12-17..2012-01-16",
         "310 m3", {"fixed": "7.12", "consumption": "421.95"}, facts={"class": "commercial"}),
    Case("the cap starts on April 1: 160 m³, then 15/31 of 31 m³", EDMONTON,
         "2011-03-16..2011-04-15", "310 m3", {"fixed": "6.48", "consumption": "216.81"},
         facts={"class": "residential", "winter_average": "26 m3"}),
    Case("a hauled load, less the steering axle", EDMONTON, "2012-02", None,
         {"hauled": "45.12"}, facts={"axles": "4", "settleable_solids": "100"}),
    Case("a thick hauled load is doubled", EDMONTON, "2011-02", None,
         {"hauled": "58.60"}, facts={"axles": "3", "settleable_solids": "101"}),

    Case("restricted above the minimum: 80 × 6.00", SUN_PEAKS, "2014-02", "80 m3",
         {"fixed": "18.79", "consumption": "248.00", "restricted_premium": "232.00"},
         one("2014-02-10", tss=401), {"sfeu": "1"}),
    Case("the two usage lines add up to 360.00", SUN_PEAKS, "2014-02", "40.05 m3",
         {"fixed": "18.79", "consumption": "124.16", "restricted_premium": "235.84"},
         one("2014-02-10", tss=401), {"sfeu": "1"}),
    Case("a grab does not restrict the month", SUN_PEAKS, "2014-02", "10 m3", {},
         one("2014-02-10", Kind.GRAB, tss=900)),
    Case("nor does another month's composite, or an indeterminate one", SUN_PEAKS, "2014-02",
         "10 m3", {}, one("2014-01-31", tss=900) + one("2014-02-10", oil_grease=60)),
    Case("unmetered and restricted is 360.00 for each equivalent", SUN_PEAKS, "2013-02", None,
         {"fixed": "8.50", "consumption": "84.00", "restricted_premium": "96.00"},
         facts={"bed_units": "3", "metered": "no", "restricted_permit": "yes"}),
    Case("a second dwelling, across the rate change", SUN_PEAKS, "2013-11-16..2013-12-15", "30 m3",
         {"fixed": "26.85", "consumption": "88.50"},
         facts={"sfeu": "1", "additional_dwellings": "1"}),
    Case("Strata K-18", SUN_PEAKS, "2014-02", None, {"fixed": "70.80"},
         facts={"strata_k18": "yes", "residential_units": "10"}),

    Case("every kind of unit in 2022: 169 + 2,497 + 338 + 330 + 276", MABEL_LAKE, "2022", None,
         {"fixed": "3610.00"}, facts={"parcels": "1", "golf_courses": "1", "residential_units": "2",
                                      "apartment_units": "3", "campsites": "4"}),
    Case("29 days of a leap year: 186 × 29/366", MABEL_LAKE, "2024-02", None,
         {"fixed": "14.74"}, facts={"parcels": "1"}),

    Case("Austin's BOD example", EXAMPLES / "austin.toml", "2025-06", "11600 US gal",
         {SURCHARGE: "20.20"}, one("2025-06-10", bod=614, cod=1200, tss=111)),
    Case("Austin's COD example", EXAMPLES / "austin.toml", "2025-06", "93400 US gal",
         {SURCHARGE: "296.96"}, one("2025-06-10", bod=614, cod=1860, tss=799)),
    Case("at a ratio of 2.25 it is still BOD: 8.34 × 200 × 0.5043", EXAMPLES / "austin.toml",
         "2025-06", "1 million US gal", {SURCHARGE: "841.17"}, one("2025-06-10", bod=400, cod=900)),
    Case("White Lake's example", EXAMPLES / "white-lake.toml", "2025-06", "1000000 US gal",
         {SURCHARGE: "2693.82"}, one("2025-06-10", bod=400, tss=950)),
]
# fmt: on


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_worked_case(case):
    tariff = load_tariff(case.tariff)
    bill = quote(tariff, case.period, case.results, case.volume, case.facts, full=bool(case.facts))
    assert amounts(bill) == case.expected
    assert bill.total == sum(line.amount for line in bill.lines)


@pytest.mark.parametrize(
    ("tariff", "period", "volume", "facts", "causes"),
    [
        (D1, "2025-02", "1 m3", {}, ["2025-03-01"]),
        (D2, "2025-06", None, {"class": "commercial"}, ['"meter": is needed', "volume: is needed"]),
        (D1, "2025-06", "1 m3", {"meter": "51mm"}, ["not one of 16mm"]),
        (EDMONTON, "2012-06", "100001 m3", {"class": "commercial"}, ["negotiated"]),
        (SUN_PEAKS, "2014-06", "1 m3", {}, ['"sfeu": is needed', "bed_units"]),
        (EPCOR, "2012-06", "1 m3", {"class": "commercial", "sewer_credit": "2 m3"}, ["more than"]),
        (EPCOR, "2012-06", None, {"axles": "3"}, ["no rate for hauled"]),
    ],
)
def test_what_a_charge_lacks_is_refused_by_name(tariff, period, volume, facts, causes):
    with pytest.raises(InputError) as refusal:
        quote(load_tariff(tariff), period, (), volume, facts, full=True)
    assert [cause for cause in causes if cause not in str(refusal.value)] == []


def test_expired_rates_go_on_with_a_warning():
    bill = quote(load_tariff(EPCOR), "2017-04", may(2016, bod=800), "1000 m3")
    assert (bill.expired, str(bill.total)) == (True, "173.05")
    assert "ended on 2017-03-31" in bill.warnings[0]
    assert "base rates" in bill.warnings[1]


def test_cod_waits_for_bod_and_an_unassessed_bill_is_no_clean_zero():
    bill = quote(load_tariff(EPCOR), "2012-06", may(2012, cod=900, bod=[1, 2, 3]), "1000 m3")
    assert {"bod", "cod"} <= set(bill.unassessed)
    assert not bill.assessed
    assert "BOD (3 of 4 composites)" in " ".join(bill.warnings)


@pytest.mark.parametrize(
    ("period", "volume", "permit", "warns"),
    [
        ("2014-04", "100 m3", "no", False),
        ("2014-04", "101 m3", "no", True),
        ("2014-03", "103 m3", "no", False),
        ("2014-04", "500 m3", "yes", False),
    ],
)
def test_over_100_cubic_metres_in_30_days_needs_a_permit(period, volume, permit, warns):
    bill = quote(load_tariff(SUN_PEAKS), period, (), volume, {"volume_permit": permit})
    assert any("needs a permit (s.1.5)" in warning for warning in bill.warnings) == warns

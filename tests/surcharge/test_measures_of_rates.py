"""Rates by time and by the ton, samples on separate days, and workings in a tariff's own units."""

import re
from datetime import date
from fractions import Fraction

import pytest

from lab import InputError, Kind
from overstrength import explain
from overstrength.step_words import step_text
from surcharge import Bill, Sewer, load_tariff, quote
from surcharge.needs import sampling_needs
from surcharge.rate_changes import rate_changes
from tests.build import amounts, result, rules, sample, tariff_with, weekly


def charge(kind, fields, key="c"):
    return f'charges.{key} = {{ kind = "{kind}", title = "Charge", section = "s.1", {fields} }}\n'


def fixed(rate, heading=""):
    return tariff_with(charge("fixed", f'rate = "{rate}"'), heading)


@pytest.mark.parametrize(
    ("rate", "period", "total"),
    [
        ("1.50 $/day", "2025-02", "42.00"),  # 28 days
        ("90 $/quarter", "2025-02", "30.00"),
        ("90 $/quarter", "2025-02..2025-04", "90.00"),
        ("90 $/quarter", "2025", "360.00"),
        ("1200 $/year", "2027-07..2028-06", "1200.00"),
        ("1200 $/year", "2028-07..2029-06", "1200.00"),
        ("1200 $/year", "2028-02-15..2030-02-14", "2400.00"),
        ("1200 $/year", "2028-07..2029-07", "1301.92"),  # 1,200 + 1,200 × 31/365
        ("1200 $/year", "2028-02", "95.08"),  # 1,200 × 29/366
    ],
)
def test_a_rate_for_a_length_of_time(rate, period, total):
    assert str(quote(fixed(rate), period, full=True).total) == total


@pytest.mark.parametrize(("proration", "first"), [("days", 1), ("months", 1), ("months", 7)])
def test_the_months_of_a_year_add_up_to_it(proration, first):
    tariff = fixed("1200 $/year", f'prorate_years = "{proration}"')
    months = (f"{2028 + (month < first)}-{month}" for month in range(1, 13))
    bills = [quote(tariff, month, full=True) for month in months]
    assert sum(bill.lines[0].workings[0].amount for bill in bills) == 1200


def by_mass(rate):
    return tariff_with(charge("formula", f'analytes.bod.rate = "{rate}"'))


@pytest.mark.parametrize(
    ("ton", "total"),
    [("tonne", "100.00"), ("short ton", "110.23"), ("long ton", "98.42")],
)
def test_a_thousand_kilograms_by_the_ton(ton, total):
    """1,000 kg is 2,204.62 lb, which is 1.1023 of 2,000 lb and 0.9842 of 2,240 lb."""
    bill = quote(by_mass(f"100 $/{ton}"), "2025-06", weekly("2025-05-01", bod=1000), "1000 m3")
    assert str(bill.total) == total


def test_a_bare_ton_is_ambiguous():
    with pytest.raises(InputError, match='ambiguous; write "short ton"'):
        by_mass("100 $/ton")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("30 $/month", "90 $/quarter"),
        ("365 $/year", "1 $/day"),
        ("1 $/lb", "2000 $/short ton"),
    ],
)
def test_the_same_price_in_another_unit_is_no_change(before, after):
    kind, key = ("formula", "analytes.bod.rate") if "lb" in before else ("fixed", "rate")
    was, now = (tariff_with(charge(kind, f'{key} = "{rate}"')) for rate in (before, after))
    assert [change.times for change in rate_changes(now, was)] == [1]


def test_samples_on_two_separate_days():
    heading = "[averaging]\nsamples = 2\nseparate_days = 2\nspan_days = 0"
    tariff = tariff_with(charge("formula", 'analytes.bod.rate = "1 $/kg"'), heading)
    one_day = [result(sample("2025-06-02", id), "bod", 300) for id in "AB"]
    bill = quote(tariff, "2025-06", one_day, "1000 m3")
    assert bill.means[0].missing == "composites on 1 of 2 separate days"
    assert "at least 2, on at least 2 separate days" in bill.averaging
    (need,) = sampling_needs(tariff.averaging, Sewer("MH-1", one_day), ["bod"], date(2025, 6, 2))
    assert need.next_after == date(2025, 6, 2)
    next_day = result(sample("2025-06-03"), "bod", 600)
    assert quote(tariff, "2025-06", [*one_day, next_day], "1000 m3").total == 400


@pytest.mark.parametrize("name", ["aquatera-3246-d1", "aquatera-3246-d2"])
def test_under_aquatera_grabs_count_for_oil_and_grease_alone(name):
    grabs = [sample(f"2025-05-{day:02}", kind=Kind.GRAB) for day in (1, 8, 15, 22)]
    results = [result(grab, key, 400) for grab in grabs for key in ("oil_grease", "bod")]
    facts = {key: fact.options[0] for key, fact in load_tariff(name).facts.items() if fact.choices}
    bill = quote(load_tariff(name), "2025-06", results, "1000 m3", facts)
    assert amounts(bill)["overstrength"] == "276.75"  # 175 kg × 0.81 + 125 kg × 1.08
    assert bill.unassessed == ("bod", "tss")


def test_a_bill_names_the_lines_that_only_the_whole_bill_has():
    tariff, facts = load_tariff("aquatera-3246-d1"), {"meter": "50mm"}
    part = quote(tariff, "2025-06", volume="10 m3", facts=facts)
    assert [line.key for line in part.omitted] == ["fixed", "consumption"]
    assert quote(tariff, "2025-06", volume="10 m3", facts=facts, full=True).omitted == ()


AMERICAN = 'units = { volume = "US gal", mass = "lb", temperature = "°F" }'


def test_an_american_bill_is_worded_in_gallons_and_pounds():
    blocks = (
        '{ up_to = "5000 US gal", rate = "4 $/1000 US gal" }, '
        '{ above = "5000 US gal", rate = "3 $/1000 US gal" }'
    )
    tariff = tariff_with(
        charge("formula", 'analytes.bod = { rate = "1 $/lb", above = "200 mg/L" }')
        + charge("tiered", 'tiers.bod = [{ above = "200 mg/L", rate = "1 $/lb" }]', "t")
        + charge("banded", 'bands.bod = [{ above = "200 mg/L", rate = "1 $/1000 US gal" }]', "b")
        + charge("consumption", f"blocks = [{blocks}]", "use"),
        AMERICAN,
    )
    results, credit = weekly("2025-05-01", bod=300), {"sewer_credit": "20%"}
    bill = quote(tariff, "2025-06", results, "1250000 US gal", credit, full=True)
    text = bill.to_json().decode()
    assert not re.search("m³|kg", text)
    assert "1,250,000 US gal, less a sewer credit of 250,000 US gal" in text
    assert "First 5,000 US gal a month" in text
    # A million gallons is 3,785,411.784 L, so 100 mg/L is 378.5411784 kg.
    assert "(300 − 200) mg/L × 1,000,000 US gal ÷ 119,826.427317 = 834.540445 lb" in text
    assert bill.volume == Fraction("3785.411784")


def test_a_bill_of_an_earlier_release_is_shown_as_well_as_a_new_one():
    tariff = rules('name = "aquatera-3246-d1"\nextends = "aquatera-3246-d1"')
    bill = quote(tariff, "2025-06", weekly("2025-06-02", bod=["<10", 900, 900, 900]), "1000 m3")
    earlier = Bill.from_json(re.sub(r',"qualified":\w+', "", bill.to_json().decode()))
    assert earlier.means[0].used[0].qualified is None
    assert explain.samples_used(earlier.means) == explain.samples_used(bill.means)
    assert step_text(earlier.lines[1].workings[0], earlier).priced == "4 days × $115.00"


@pytest.mark.parametrize(
    ("analyte", "value", "why"),
    [
        ("temperature", 65, "149 °F is above the limit of 140 °F"),
        ("pcbs", "0.005", "is above the limit of 0.004 mg/L"),
        ("pcbs", "0.001", "No composite sample in the period exceeded"),  # Prohibited by s.1.5.
    ],
)
def test_a_figure_restricts_a_month_and_is_worded_in_the_tariffs_units(analyte, value, why):
    tariff = rules(f'name = "ours"\nextends = "sun-peaks-6"\n{AMERICAN}')
    bill = quote(tariff, "2025-06", [result(sample("2025-06-02"), analyte, value)], "10 m3")
    assert why in bill.lines[0].workings[0].note

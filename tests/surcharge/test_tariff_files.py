import re
from datetime import date
from fractions import Fraction
from pathlib import Path

import pytest

import limits
import surcharge
from lab import InputError
from lab.common.rule_fields import percentage
from surcharge import load_tariff, quote
from surcharge.new_rates import RateSheet, escalate, with_rates
from tests.build import rules, weekly

NEXT_YEAR = """
    name = "ours"
    extends = "aquatera-3246-d1"

    [[version]]
    from = 2026-03-01
    rates = { "overstrength.bod.1" = "1.10 $/kg", consumption = "3.30 $/m3" }
"""


def mistakes(text):
    with pytest.raises(InputError) as refusal:
        rules(text)
    return {p.place.removeprefix("test.toml, "): p.cause for p in refusal.value.problems}


def test_a_new_year_takes_a_few_lines_and_leaves_the_old_one_alone():
    tariff, results = rules(NEXT_YEAR), weekly("2026-01-05", bod=1100)
    surcharges = [
        str(quote(tariff, period, results, "1000 m3").lines[0].amount)
        for period in ("2026-02", "2026-03")
    ]
    assert surcharges == ["658.00", "688.00"]


def test_every_mistake_is_reported_at_once_with_its_key():
    found = mistakes("""
        name = "ours"
        title = "Ours"
        currency = "CAD"

        [[version]]
        from = 2025-01-01
        to = 2025-12-31

        [version.charges.overstrength]
        kind = "tiered"
        title = "Surcharge"
        section = "s.1"
        redaing = "whole"
        tiers.bod = [
            { above = "300 mg/L", up_to = "500 mg/L", rate = "1 $/kg" },
            { above = "600 mg/L", rate = "2 $/kg" },
        ]
        tiers.tss = [{ above = "300", rate = 0.5 }]
        tiers.tsss = [{ above = "300 mg/L", rate = "1 $/m3" }]

        [version.charges.fee]
        kind = "percentage"
        title = "Fee"
        section = "s.2"
        share = "10%"
        of = ["overstrenght"]
        when = { class = "shop" }

        [[version]]
        from = 2025-12-01
        rates = { "overstrength.bod.3" = "1 $/kg" }
    """)
    expected = {
        "version[1].charges.overstrength.redaing": "unknown key",
        "version[1].charges.overstrength.tiers.bod": "leave a gap",
        "version[1].charges.overstrength.tiers.tss[1].above": "with a unit",
        "version[1].charges.overstrength.tiers.tss[1].rate": "not a rate with its unit",
        "version[1].charges.overstrength.tiers.tsss": "did you mean tss",
        "version[1].charges.overstrength.tiers.tsss[1].rate": "not a mass",
        "version[1].charges.fee.of": "did you mean overstrength",
        "version[1].charges.fee.when.class": "not declared",
        "version[2].rates.overstrength.bod.3": "no charge has a rate of this name",
        "version[2]": "overlaps",
    }
    assert found.keys() == expected.keys()
    assert [key for key, cause in expected.items() if cause not in found[key]] == []


@pytest.mark.parametrize(
    ("text", "key", "cause"),
    [
        ("name = ", "test.toml", "not valid TOML"),
        ("format = 2", "format", "upgrade overstrength"),
        ('name = "x"\nextends = "nowhere"', "extends", 'there is no tariff "nowhere"'),
        ('name = "x"\nextends = "/etc/hostname"', "extends", "there is no tariff"),
        (NEXT_YEAR.replace("2026-03-01", "2024-01-01"), "version[1]", "before the version above"),
        (NEXT_YEAR.replace("2026-03-01", "2026"), "version[1].from", "should be a date"),
        (NEXT_YEAR + "to = 2026-03-31\n[[version]]\nfrom = 2026-05-01", "version[2]", "a gap"),
        (NEXT_YEAR + "charges.fixed.rates.10mm = '1 $/month'", "version[1].charges.fixed.rates",
         "not one of the choices"),
        (NEXT_YEAR + "charges.sampling.of = ['sampling']", "version[1].charges", "each other"),
    ],
)  # fmt: skip
def test_one_mistake(text, key, cause):
    assert cause in mistakes(text)[key]


def test_a_later_version_can_end_a_charge():
    tariff = rules(NEXT_YEAR + "charges.franchise_fee = false")
    assert "franchise_fee" not in tariff.versions[-1].rules.charges


def escalated(tariff, *figures):
    return escalate(tariff, *map(percentage, figures))


def test_schedule_3_adjusts_the_base_rates_first_and_then_each_april():
    # Inflation is 0.65 × 2% + 0.35 × 4% = 2.7%, so the factor is 1.0245.
    first = escalated(load_tariff("epcor-15816"), "2%", "4%", "0%")
    assert (first.start, first.end) == (date(2012, 4, 1), date(2013, 3, 31))
    assert first.rates["overstrength.bod"] == "0.3745 $/kg"  # 0.35457945 + 0.0199
    assert first.rates["additional_overstrength.tp"] == "3.1165 $/kg"  # 2.95056 + 0.1659
    assert first.rates["commercial.3"] == "0.2413 $/m³"  # 0.2284635 + 0.0128
    assert first.rates["fixed"] == "3.13 $/month"  # 2.960805 + 0.17

    # At 1.75% no efficiency factor applies: 0.3745 × 0.995 × 1.0175 + 0.0215.
    tariff = rules(with_rates(load_tariff("epcor-15816"), first))
    second = escalated(tariff, "1.75%", "1.75%", "-0.5%")
    assert (second.start, second.rates["overstrength.bod"]) == (date(2013, 4, 1), "0.4006 $/kg")

    both = rules(with_rates(tariff, second))
    bill = quote(both, "2013-06", weekly("2013-05-01", bod=1300), Fraction(1000))
    assert str(bill.total) == "400.60"
    assert not any("base rates" in warning for warning in bill.warnings)


def test_a_period_between_old_rates_and_a_later_sheet_is_warned_of():
    sheet = RateSheet(date(2025, 4, 1), None, {"overstrength.bod": "0.80 $/kg"})
    tariff = rules(with_rates(load_tariff("epcor-15816"), sheet))
    assert quote(tariff, "2025-03").expired
    assert not quote(tariff, "2025-04").expired


def test_no_utility_is_named_in_a_calculator():
    names = re.compile(
        "epcor|aquatera|edmonton|sun.?peaks|mabel|rdno|austin|white.?lake", re.IGNORECASE
    )
    modules = [f for p in (surcharge, limits) for f in Path(p.__file__).parent.rglob("*.py")]
    assert modules
    assert [file.name for file in modules if names.search(file.read_text("utf-8"))] == []


@pytest.mark.parametrize(
    ("more", "kind"), [("", surcharge.Tariff), ("resample_days = 30", limits.LimitSet)]
)
def test_a_name_that_is_both_a_tariff_and_a_limit_set_is_told_apart_by_the_keys(more, kind):
    assert isinstance(rules(f'name = "ours"\nextends = "sun-peaks-6"\n{more}'), kind)

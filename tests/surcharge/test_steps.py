"""Charges that are written as steps: what they come to, and how they explain it."""

from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lab
from lab import InputError
from lab.common.periods import Period
from surcharge import Account, Bill, DatedVolume, Sewer, load_tariff, price, quote, what_if
from surcharge.billing import price_stretches
from surcharge.stretches import Stretch
from tests.build import amounts, in_steps, result, sample, tariff_with

EXAMPLES = Path(__file__).parents[2] / "sample_data" / "tariffs"
JUNE = Period.parse("2025-06")
CONSUMPTION = """
[version.charges.consumption]
kind = "consumption"
title = "Consumption"
section = "s.2"
blocks = [{ rate = "2 $/m3" }]
"""


def one_sample(site="MH-1", **values):
    return [result(sample("2025-06-10", site=site), key, value) for key, value in values.items()]


def billed(tariff, volume="1000 m3", facts=None, period="2025-06", full=False, **values):
    return quote(tariff, period, one_sample(**values), volume, facts, full=full)


def only_step(bill):
    (line,) = bill.lines
    (step,) = line.workings
    return step


@pytest.mark.parametrize(
    ("name", "volume", "values", "total"),
    [
        # 500 × (0.3093 + 0.3488 + 0.2308 × 2 + 0.2693 × 0.5) = 627.175
        ("mogden", "500 m3", {"cod": 520, "tss": 120}, "627.18"),
        # (100 + 100) × 0.1 × 8.34 × 0.21 = 35.028, and with 99 for one of them, 34.85
        ("hollywood", "100000 US gal", {"bod": 350, "tss": 400}, "35.03"),
        ("hollywood", "100000 US gal", {"bod": 349, "tss": 400}, "0.00"),
        # (2 + 0 + 3) × 0.05 × 100
        ("mount-pleasant", "100000 US gal", {"bod": 450, "tss": 100, "ph": 10.5}, "25.00"),
        # 4,170 lb is 139 a day, at 0.05; 8,340 lb is 278 a day, at 0.10
        ("new-bedford", "1 million US gal", {"bod": 500, "tss": 1000}, "1042.50"),
        # 600 is one band and 601 is two: 3 × 11 × 0.3745 = 12.3585
        ("singapore", "10.01 m3", {"bod": 600, "tss": 601}, "12.00"),
        # (1 × 14 + 2 × 16) × 601
        ("nishinomiya", "601 m3", {"bod": 300, "tss": 301}, "27646"),
        ("nishinomiya", "600 m3", {"bod": 300, "tss": 301}, "0"),
        # 10 + 1.8 × 50 = 100, so 14 × 750; one more is in the next band, at 39
        ("higashimatsuyama", "750 m3", {"bod": 160, "tss": 230}, "10500"),
        ("higashimatsuyama", "750 m3", {"bod": 161, "tss": 230}, "29250"),
        ("higashimatsuyama", "749 m3", {"bod": 161, "tss": 230}, "0"),
        ("higashimatsuyama", "750 m3", {"bod": 150, "tss": 180}, "0"),
    ],
)
def test_the_examples_come_to_their_rules_amounts(name, volume, values, total):
    bill = billed(load_tariff(EXAMPLES / f"{name}.toml"), volume, **values)
    assert (str(bill.total), bill.unassessed) == (total, ())


def test_a_typed_formula_and_steps_share_a_line():
    tariff = load_tariff(EXAMPLES / "cookeville.toml")
    values = {"bod": 400, "tss": 100, "cod": 900, "tkn": 66, "ammonia": 45, "oil_grease": 10}
    bill = billed(tariff, "1 million US gal", {"sewer_bill": "$1,000"}, **values)
    assert amounts(bill) == {"overstrength": "725.10"}  # 834 lb × 0.15 + 100 + 500


@pytest.mark.parametrize(
    ("value", "amount", "words"),
    [
        ("[1 $] * (2 + 3 × 4 − 6 ÷ 4)", "12.5", "$1.00 × (2 + 3 × 4 − 6 ÷ 4)"),
        ("[12 $] – ([5 $] - [1 $])", "8", "$12.00 − ($5.00 − $1.00)"),
        ("[12 $] / (2 * 3) * 50%", "1", "$12.00 ÷ (2 × 3) × 50%"),
        ("-[2 $] * -2", "4", "−$2.00 × −2"),
        ("min([3 $], [250 cents], [4 $])", "2.5", "the least of $3.00, $2.50 and $4.00"),
        ("round([2.5 $], [1 $])", "3", "$2.50 rounded to the nearest multiple of $1.00"),
        ("round_up([2.01 $], [0.25 $])", "2.25", "$2.01 rounded up to a multiple of $0.25"),
        ("[1 $] * round_down(2.9)", "2", "$1.00 × (2.9 rounded down to a whole number)"),
        ("[2 L/s] * days * [1 $/ML]", "5.184", "2 L/s × 30 days × $1.00/ML"),
        ("[1 $] * round(3, [2])", "4", "$1.00 × (3 rounded to the nearest multiple of 2)"),
        ("[2 $/day] * days", "60", "$2.00/day × 30 days"),
        ("[120 $/year] * months", "10", "$120.00/year × 1 month"),
        (
            "(mean(bod) - [0.3 g/L]) * volume * [500 $/tonne]",
            "250",
            "(BOD 800 mg/L − 0.3 g/L) × 1,000 m³ × $500.00/tonne",
        ),
        (
            "if mean(bod) >= [800 mg/L] and not volume < [1 ML] then [1 $] else 0",
            "1",
            "BOD 800 mg/L is at least 800 mg/L, and 1,000 m³ is not below 1 ML, so $1.00",
        ),
        (
            "if mean(bod) > [800 mg/L] then [1 $] else if days != [30 days] or 1 = 1 then [2 $] else 0",  # noqa: E501
            "2",
            "BOD 800 mg/L is not above 800 mg/L; 30 days is 30 days, but 1 is 1, so $2.00",
        ),
        (
            "(mean(temperature) - [104 °F]) * [1 $ per °F]",
            "18",
            "(Temperature 50 °C − 104 °F) × $1.00 per °F",
        ),
    ],
)
def test_a_step_is_exact_and_shown_with_its_figures_put_in(value, amount, words):
    step = only_step(billed(tariff_with(in_steps(amount=value)), bod=800, temperature=50))
    assert (step.amount, step.arithmetic) == (Fraction(amount), words)


def test_thirds_are_kept_until_the_line_is_rounded():
    tariff = tariff_with(in_steps(third="[0.01 $] / 3", amount="third * 1.5"))
    assert billed(tariff).total == Decimal("0.01")  # Exactly half a cent.


def test_each_step_that_leads_to_an_amount_is_shown_once_in_the_tariffs_units():
    bill = billed(load_tariff(EXAMPLES / "new-bedford.toml"), "900000 US gal", bod=800, tss=5)
    bod, _ = bill.lines[0].workings
    assert [(each.label, each.arithmetic, each.answer) for each in bod.leading_up] == [
        (
            "BOD discharged",
            "BOD 800 mg/L × 900,000 US gal × 8.34 lb/million US gal per mg/L",
            "6,004.8 lb",
        ),
        ("BOD a day", "6,004.8 lb ÷ 30 days", "200.16 lb/day"),
        (
            "Price of BOD",
            "$0.07/lb, since 200.16 lb/day is above 150 lb/day and up to 250 lb/day",
            "$0.07/lb",
        ),
    ]
    assert (bod.analyte, bod.mean, bod.section) == ("bod", 800, "Charges by daily load")
    assert Bill.from_json(bill.to_json()).lines[0].workings[0].leading_up == bod.leading_up


@pytest.mark.parametrize(
    ("bod", "total"), [(199, "1.00"), (200, "2.00"), (300, "2.00"), (301, "3.00")]
)
def test_a_band_ends_below_a_figure_or_at_it(bod, total):
    bands = """tables.prices = [
        { below = "200 mg/L", value = "1 $" }, { up_to = "0.3 g/L", value = "2 $" }, { value = "3 $" }
    ]"""  # noqa: E501
    tariff = tariff_with(in_steps(bands, amount="lookup(prices, mean(bod))"))
    assert str(billed(tariff, bod=bod).total) == total


def test_steps_may_be_written_in_any_order():
    tariff = tariff_with(in_steps(amount="twice + once", twice="2 * once", once="[5 $]"))
    step = only_step(billed(tariff))
    assert (step.amount, [each.label for each in step.leading_up]) == (15, ["Once", "Twice"])


def test_a_step_that_lacks_means_is_not_assessed_and_names_them_all():
    tariff = tariff_with(in_steps(amount="(mean(bod) + mean(tss)) * volume * [1 $/kg]"))
    bill = billed(tariff, volume=None, cod=100)
    assert (bill.assessed, bill.unassessed) == (False, ("bod", "tss"))
    assert only_step(bill).note == (
        "Not assessed: it needs the mean BOD (0 of 1 composites) and TSS (0 of 1 composites)."
    )


def test_a_sum_of_what_is_assessed_says_what_it_went_without():
    tariff = load_tariff(EXAMPLES / "hollywood.toml")
    bill = billed(tariff, "1 million US gal", bod=350)
    assert (str(bill.total), bill.unassessed) == ("175.14", ("tss",))  # 834 lb × 0.21
    assert [step.amount is None for step in bill.lines[0].workings] == [False, True]
    assert not billed(tariff, "1 million US gal", cod=350).assessed


def test_one_analyte_can_stand_in_for_another_that_is_not_assessed():
    strength = "if assessed(cod) then mean(cod) else 2 * mean(bod)"
    tariff = tariff_with(in_steps(strength=strength, amount="strength * volume * [1 $/kg]"))
    assert [billed(tariff, **values).total for values in ({"cod": 70}, {"bod": 50})] == [70, 100]


def test_a_division_by_zero_stops_the_bill_unless_the_tariff_goes_round_it():
    ratio = "mean(cod) / mean(bod)"
    with pytest.raises(InputError) as refusal:
        billed(tariff_with(in_steps(ratio=ratio, amount="ratio * [1 $]")), bod="ND", cod=90)
    assert str(refusal.value) == (
        'Surcharge, step "Ratio": "mean(cod) / mean(bod)" divides by zero: COD 90 mg/L ÷ BOD 0 mg/L'
    )
    guarded = in_steps(ratio=ratio, amount="if mean(bod) > 0 then ratio * [1 $] else [7 $]")
    assert billed(tariff_with(guarded), bod="ND", cod=90).total == 7


def test_an_amount_below_zero_is_refused_unless_it_is_a_credit():
    charge = in_steps(amount="(mean(bod) - [300 mg/L]) * volume * [1 $/kg]")
    with pytest.raises(InputError, match=r"is below zero; the tariff should take max"):
        billed(tariff_with(charge), bod=100)
    credit = charge.replace("billed = true", "billed = true, credit = true")
    assert billed(tariff_with(credit), bod=100).total == -200


def test_a_credit_brings_no_sampling_fee_and_no_minimum():
    credit = in_steps(amount="-[5 $]").replace("billed = true", "billed = true, credit = true")
    common = 'title = "T", section = "s.2", of = ["overstrength"]'
    others = f"""
    [version.charges]
    sampling = {{ kind = "sampling", rate = "9 $/day", {common} }}
    least = {{ kind = "minimum", rate = "9 $/month", only_when_charged = true, {common} }}
    """
    assert amounts(billed(tariff_with(others + credit), bod=1)) == {"overstrength": "-5.00"}


def test_a_figure_that_grows_without_end_is_refused():
    squares = {f"s{n + 1}": f"s{n} * s{n}" for n in range(90)}
    tariff = tariff_with(in_steps(s0="7.77", **squares, amount="s90 * [1 $]"))
    with pytest.raises(InputError, match="more than 1,000 digits"):
        billed(tariff)


FACTS = """
[facts]
allowed = { title = "Permitted BOD", unit = "mg/L", default = 300 }
reserved = { title = "Reserved flow", unit = "m3/day" }
class = { title = "Class", choices = ["shop", "plant"] }
rebate = { title = "Has a rebate", kind = "yes_no", default = "no" }
"""


@pytest.mark.parametrize(
    ("value", "facts", "total"),
    [
        ("(mean(bod) - allowed) * volume * [1 $/kg]", {}, 500),
        ("(mean(bod) - allowed) * volume * [1 $/kg]", {"allowed": "700"}, 100),
        ("(mean(bod) - allowed) * volume * [1 $/kg]", {"allowed": "0.6 g/L"}, 200),
        ("(mean(bod) - allowed) * volume * [1 $/kg]", {"allowed": lab.ureg("0.5 g/L")}, 300),
        ("reserved * [3 $ per m3/day per month] * months", {"reserved": "2 kL/day"}, 6),
        ("if class = 'plant' then [2 $] else [1 $]", {"class": "Plant"}, 2),
        ("if class != 'plant' and rebate then 0 else [1 $]", {"class": "shop", "rebate": "y"}, 0),
    ],
)
def test_steps_use_the_accounts_facts(value, facts, total):
    assert billed(tariff_with(in_steps(amount=value), FACTS), facts=facts, bod=800).total == total


@pytest.mark.parametrize(
    ("facts", "refusal"),
    [
        ({}, r'fact "reserved": is needed \(Reserved flow\)'),
        ({"reserved": "5 m3"}, '"5 m3" is a volume, not volume ÷ day'),
        ({"reserved": "-5 m3/day"}, "is below zero"),
    ],
)
def test_a_fact_that_is_missing_or_in_the_wrong_unit_is_refused(facts, refusal):
    tariff = tariff_with(in_steps(amount="reserved * days * [1 $/m3]"), FACTS)
    with pytest.raises(InputError, match=refusal):
        billed(tariff, facts=facts)


def test_a_surcharge_on_a_line_of_the_whole_bill_is_the_same_without_that_line():
    charge = in_steps(amount="line(consumption) * (mean(bod) / [400 mg/L] - 1)")
    tariff = tariff_with(charge + CONSUMPTION)
    assert amounts(billed(tariff, bod=600)) == {"overstrength": "1000.00"}
    whole = billed(tariff, full=True, bod=600)
    assert amounts(whole) == {"overstrength": "1000.00", "consumption": "2000.00"}


def test_a_step_on_a_line_that_was_not_assessed_is_not_assessed():
    least = in_steps(key="least", amount="max([50 $] - line(overstrength), 0)")
    tariff = tariff_with(in_steps(amount="mean(bod) * volume * [1 $/kg]") + least)
    assert amounts(billed(tariff, bod=20)) == {"overstrength": "20.00", "least": "30.00"}
    assert [line.assessed for line in billed(tariff, tss=20).lines] == [False, False]


def test_steps_can_be_kept_for_the_whole_bill():
    tariff = tariff_with(in_steps("only_in_whole_bill = true", amount="[9 $]"))
    assert (billed(tariff).total, billed(tariff, full=True).total) == (0, 9)
    assert [line.key for line in billed(tariff).omitted] == ["overstrength"]


GATED = in_steps(
    'figures.rate = "1 $/kg"',
    amount="if volume > [600 m3] then mean(bod) * volume * rate else 0",
)
DOUBLED = '[[version]]\nfrom = 2025-06-11\nrates = { "overstrength.rate" = "2 $/kg" }'


def test_the_whole_month_meets_a_gate_when_rates_change_inside_it():
    # 300 m³ at $1 and 600 m³ at $2, though neither part is above 600 m³.
    assert billed(tariff_with(GATED + DOUBLED), "900 m3", bod=1000).total == 1500


def test_each_part_of_a_month_pays_on_the_volume_that_was_read_in_it():
    readings = [
        DatedVolume(Period.parse("2025-06-01..2025-06-10"), 800),
        DatedVolume(Period.parse("2025-06-11..2025-06-30"), 100),
    ]
    account = Account(900, [Sewer("MH-1", one_sample(bod=1000))], readings=readings)
    assert price(tariff_with(GATED + DOUBLED), JUNE, account).total == 1000  # 800 + 2 × 100


def test_an_amount_for_the_bill_is_charged_once_when_terms_change():
    tariff = tariff_with(in_steps(amount="[90 $]"))
    halves = ("2025-06-01..2025-06-10", "2025-06-11..2025-06-30")
    stretches = [Stretch(Period.parse(days), tariff, Account()) for days in halves]
    (line,) = price_stretches(JUNE, stretches).lines
    assert [step.amount for step in line.workings] == [30, 60]


def test_measured_sewers_each_pay_on_their_own_flow_and_meet_a_gate_together():
    sewers = [Sewer("A", one_sample("A", bod=1000), 400), Sewer("B", one_sample("B", bod=10), 300)]
    assert price(tariff_with(GATED), JUNE, Account(sewers=sewers)).total == 403
    once = tariff_with(in_steps(amount="[5 $] + volume * [1 $/m3]"))
    assert price(once, JUNE, Account(sewers=sewers)).total == 705


def test_of_unmeasured_sewers_the_costliest_on_the_real_volume_sets_the_bill():
    results = one_sample("A", bod=10) + one_sample("B", bod=1000)
    bill = quote(tariff_with(GATED), JUNE, results, "700 m3")
    assert bill.total == 700
    assert "the one with the highest surcharge, B," in bill.warnings[-1]


def test_what_if_moves_the_means_and_volume_of_steps():
    account = Account(1000, [Sewer("MH-1", one_sample(bod=1000))])
    assert what_if(tariff_with(GATED), JUNE, account, means={"bod": 400}).change == -600
    assert what_if(tariff_with(GATED), JUNE, account, volume=600).change == -1000


def test_a_tariffs_own_analyte_is_charged_under_the_labs_name():
    own = '[analytes.gloop]\nname = "Gloopium"\nnames = ["GLP-7"]\nunit = "Bq/L"'
    tariff = tariff_with(in_steps(amount="mean(gloop) * [2 $]"), own)
    measured = [result(sample("2025-06-10"), "GLP-7", 21, unit="Bq/L")]
    bill = quote(tariff, JUNE, measured)
    assert (bill.total, only_step(bill).arithmetic) == (42, "Gloopium 21 Bq/L × $2.00")
    assert bill.means[0].unit == "Bq/L"


TYPED = """
[version.charges.overstrength]
kind = "formula"
title = "Surcharge"
section = "s.1"
constant = "8.34 lb/million US gal"
analytes.bod = { rate = "0.37 $/lb", above = "250 mg/L" }
[[version]]
from = 2025-06-11
rates = { "overstrength.bod" = "0.41 $/lb" }
"""
STEPPED = (
    in_steps(
        'figures = { bod = "0.37 $/lb", factor = "8.34 lb/million US gal per mg/L" }',
        amount="max(mean(bod) - [250 mg/L], 0) * volume * factor * bod",
    )
    + TYPED[TYPED.index("[[version]]") :]
)
BOTH_WAYS = tariff_with(TYPED), tariff_with(STEPPED)


@given(st.lists(st.tuples(st.integers(0, 9999), st.integers(0, 9999)), min_size=1, max_size=3))
def test_steps_and_the_typed_formula_agree_on_any_sewers(strengths_and_flows):
    sewers = [
        Sewer(str(site), one_sample(str(site), bod=bod), flow)
        for site, (bod, flow) in enumerate(strengths_and_flows)
    ]
    typed, stepped = (price(tariff, JUNE, Account(sewers=sewers)).total for tariff in BOTH_WAYS)
    assert stepped == typed

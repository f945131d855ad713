"""The mistakes that a file of steps can hold, and the new rates that it can take."""

from contextlib import suppress
from datetime import date
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lab import InputError
from surcharge import quote
from surcharge.new_rates import RateSheet, escalate, with_rates
from surcharge.rate_changes import rate_changes
from tests.build import in_steps, rules, tariff_with, weekly

CLASS = '[facts.class]\ntitle = "Class"\nchoices = ["shop"]'


def mistakes(charge, heading=CLASS):
    with pytest.raises(InputError) as refusal:
        tariff_with(charge, heading)
    return [str(p).removeprefix("test.toml, version[1].charges.") for p in refusal.value.problems]


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("mean(bod) + volume", '"mean(bod)", which is a concentration, and "volume", which is a v'),
        ("mean(bod) * volume", 'must come to money, but "mean(bod) * volume" is a mass'),
        ("[3 $/month] * days", "is money × day ÷ month"),
        ("if mean(bod) > 300 then [1 $] else 0", "give the number its unit"),
        ("if volume > [5 m3/month] then [1 $] else 0", "the bill's days or months"),
        ("if volume then [1 $] else 0", "where a condition"),
        ("if 1 > 0 then [1 $] else volume", "cannot choose between"),
        ("(1 > 0) * [1 $]", "is a condition, where a figure belongs"),
        ("round_up([1.5 $])", "needs the step to round to"),
        ("round_up([1.5 $], 0.0)", "a step of zero"),
        ("round([1.5 $], 2)", "For two decimals write 0.01, or [0.01 $] for money"),
        ("mean(bod) * volume * 0.0083 * [1 $/lb]", "0.0083 looks like a conversion"),
        ("volume * [45 cents/m3] / 100", "cents are converted for you"),
        ("volume * [-0.4 $/m3]", "is below zero, and no step is a credit"),
        ("volume * [2,50 $/m3]", "write decimals after a point"),
        ("volume * [1 $/MG]", 'write "million US gal"'),
        ("volume * [1 $/kgal]", 'write "thousand US gal"'),
        ("[1 $/m3/100 mg/L]", 'needs a "per" of its own'),
        ("[5 $/month]", "multiply it by months"),
        ("month", "steps do not know the date"),
        ("IF(1 > 0, 1, 2)", "write: if a > b then c else d"),
        ("2 ^ 3", "there are no powers"),
        ("[1 $] / 0", "divides by zero"),
        ("mean(temperature) * [1 $ per °C]", "does arithmetic on a temperature"),
        ("volume * volume * volume * volume * volume", "measures nothing"),
        ("mean(bod) * volume * 8.34 * [1 $/lb]", "8.34 looks like a conversion of units"),
        ("mean(bod) * volume * [1 $/kg] / 1000", "1000 looks like a conversion of units"),
        ("mean(bod) * volume * [8.34 lb/US gal per mg/L] * [1 $/lb]", "is far from the mass"),
        ("volume * [8.34 lb/US gal] * [1 $/lb]", "is far from the mass"),
        ("volume * [1 €/m3]", "which is CAD"),
        ("volume * [1 $/1000 gal]", '"gal" is ambiguous'),
        ("[1 $/ton]", '"ton" is ambiguous'),
        ("[1 $/parsec]", '"parsec" is not a unit'),
        ("[1 $/0 kg]", "a unit of nothing"),
        ("[1 kg/$]", "money comes first"),
        ("BOD", "did you mean mean(bod)?"),
        ("mean(phosphorus)", "tp"),
        ("volumes", "did you mean volume?"),
        ("line(fixed)", 'no charge has the line "fixed"'),
        ("lookup(prices, volume)", 'there is no table "prices"'),
        ("class", "as in class = 'shop'"),
        ("if class = 'mill' then [1 $] else 0", '"mill" is not a choice'),
        ("lab_costs", 'cannot use the fact "lab_costs"'),
        ("max(1,000)", "could be one number or two"),
        ("mean(bod) - 250 mg/L", "goes in square brackets"),
        ("if 1 < 2 < 3 then 0 else 0", '"and" between two comparisons'),
        ("if 1 < 2 then 0", 'expected "else"'),
        ("(1 + 2", 'expected ")" after "(1 + 2", but found nothing more'),
        ("2 ** 3", 'but found "*"'),
        ("", "at the start"),
        ("maks(1, 2)", "is not a function"),
        ("max(1)", "two figures or more"),
        ("__import__('os')", '"__import__" is not a function'),
        ("volume.real", 'but found "."'),
        ("(" * 41 + "1" + ")" * 41, "more than 40 operations deep"),
        ("1" + "+1" * 41, "more than 40 operations deep"),
        ("-" * 999 + "1", "more than 40 operations deep"),
        ("1" + " " * 1000, "longer than 1,000 characters"),
        ("9" * 900, "is not a figure"),
    ],
    ids=lambda value: value[:30],
)
def test_a_mistake_in_a_step_is_refused_with_its_place(value, cause):
    (mistake,) = mistakes(in_steps(amount=value))
    assert mistake.startswith("overstrength.steps.amount")
    assert cause in mistake


@pytest.mark.parametrize(
    ("charge", "expected"),
    [
        (in_steps(a="[1 $]"), "overstrength: needs billed = true"),
        (in_steps(a="[1 $]", amount="[1 $]"), "overstrength.steps.a: is not billed, and no other"),
        (in_steps("figures.a = 1", amount="[1 $]"), "overstrength.figures.a: no step uses it"),
        (in_steps(a="b", b="a", amount="[1 $]"), "overstrength: these steps wait for themselves"),
        (in_steps(days="1", amount="[1 $]"), 'overstrength: the step "days" needs another name'),
        (in_steps("figures.a = 1", a="1", amount="0"), 'overstrength: the step "a" needs another'),
        (in_steps("figures.class = 1", amount="0"), "overstrength.figures.class: needs another"),
        (in_steps(a="volume + days", amount="a * a"), "overstrength.steps.a: cannot add"),
        (
            in_steps("figures.f = 8.34", amount="mean(bod) * volume * f * [1 $/lb]"),
            "overstrength.steps.amount: 8.34 looks like a conversion",
        ),
        (in_steps(**{f"s{n}": "1" for n in range(101)}), "overstrength.steps: Dictionary should"),
    ],
    ids=range(10),
)
def test_a_mistake_among_the_steps_is_reported_once(charge, expected):
    (mistake,) = mistakes(charge)
    assert mistake.startswith(expected)


@pytest.mark.parametrize(("currency", "warned"), [("EUR", 1), ("USD", 0)])
def test_a_comma_that_could_be_a_decimal_one_is_warned_of(currency, warned):
    heading = f'name = "t"\ntitle = "T"\ncurrency = "{currency}"\n[[version]]\nfrom = 2025-01-01'
    bill = quote(rules(heading + in_steps('figures.fee = "1,250 $"', amount="fee")), "2025-06")
    assert bill.total == 1250
    assert sum("or 1.250 for a decimal" in warning for warning in bill.warnings) == warned


def test_a_fact_is_not_silently_hidden_by_the_bills_own_name():
    fact = '[facts.days]\ntitle = "Days worked"\nkind = "number"'
    (mistake,) = mistakes(in_steps(amount="days * [1 $/day]"), fact)
    assert "the fact needs another name" in mistake


def test_a_line_cannot_be_worked_out_from_itself():
    assert "lines depend on each other" in mistakes(in_steps(amount="line(overstrength)"))[0]


@pytest.mark.parametrize(
    ("bands", "cause"),
    [
        (
            '{ up_to = "1 m3", value = 0 }, { up_to = "2 m3", value = 0 }',
            "the last entry has an end",
        ),
        ("{ value = 0 }, { value = 0 }", "needs up_to or below"),
        ('{ up_to = "1 m3", below = "1 m3", value = 0 }, { value = 0 }', "not both"),
        ('{ up_to = "1 m3", value = "1 $" }, { value = "1 $/m3" }', '"1 $" is money, but'),
        ('{ up_to = "1 kg", value = 0 }, { value = "1 $" }', '"volume" is a volume'),
        ('{ up_to = "2 L", value = 0 }, { up_to = "1 L", value = 0 }, { value = 0 }', "not above"),
    ],
)
def test_a_table_gives_every_figure_one_value(bands, cause):
    (mistake,) = mistakes(in_steps(f"tables.t = [{bands}]", amount="lookup(t, volume)"))
    assert cause in mistake


def test_a_typed_formula_cannot_price_what_is_not_a_concentration():
    formula = """
    [version.charges.overstrength]
    kind = "formula"
    title = "Surcharge"
    section = "s.1"
    analytes.conductivity = { rate = "1 $/kg" }
    """
    assert 'is not measured in mg/L, so it needs kind = "steps"' in mistakes(formula)[0]


WORDS = (
    "if then else and or not ( ( ) ) , + - * / < >= = 0 1 2.5 10% volume days months [1 $] [2 $/kg]"
    " [5 °C] mean(bod) mean(ph) assessed(tss) max( round_up( sum_assessed( lookup( class 'shop' ["
)


@given(st.lists(st.sampled_from(WORDS.replace(" $", "$").replace(" °", "°").split()), max_size=9))
def test_any_text_is_priced_or_refused_and_never_crashes(words):
    with suppress(InputError):
        tariff = tariff_with(in_steps(amount=" ".join(words)), CLASS)
        assert quote(tariff, "2025-06", weekly("2025-05-01", bod=0), "0 m3").total >= 0


PRICED = in_steps(
    """
    figures = { normal = "250 mg/L", rate = "20 cents/kg", fee = "10 $/month", phase_in = "50%" }
    tables.extra = [{ up_to = "1 ML", value = 0 }, { value = "0.05 $/1000 US gal" }]
    """,
    excess="(mean(bod) - normal) * volume * rate * phase_in",
    amount="excess + fee * months + lookup(extra, volume) * volume",
)


def test_every_figure_has_a_name_that_takes_new_rates():
    tariff = tariff_with(PRICED)
    names = [name.removeprefix("overstrength.") for name in tariff.versions[0].rules.rates]
    assert names == ["normal", "rate", "fee", "phase_in", "extra.1", "extra.2"]
    new = {"overstrength.normal": "0.3 g/L", "overstrength.phase_in": "100%"}
    later = rules(with_rates(tariff, RateSheet(date(2025, 7, 1), None, new)))
    results = weekly("2025-05-01", bod=800)
    totals = [quote(later, month, results, "1000 m3").total for month in ("2025-06", "2025-07")]
    assert totals == [65, 110]  # 550 kg × 0.20 × 50% + 10, and then 500 kg × 0.20 + 10
    changes = [change for change in rate_changes(later, None) if change.before]
    assert [change.times for change in changes] == [Fraction(6, 5), 2]


def test_a_new_rate_in_the_wrong_unit_is_refused():
    sheet = RateSheet(date(2025, 7, 1), None, {"overstrength.rate": "0.25 $/m3"})
    with pytest.raises(InputError, match="cannot add"):
        with_rates(tariff_with(PRICED), sheet)


def test_escalation_raises_the_prices_and_leaves_the_other_figures():
    rule = """
    [escalation]
    section = "s.9"
    month = 1
    cpi_weight = "100%"
    efficiency = "0%"
    efficiency_waived_up_to = "0%"
    """
    sheet = escalate(tariff_with(PRICED, rule), Fraction(1, 10), Fraction(0), Fraction(0))
    assert sheet.rates == {
        "overstrength.rate": "0.2200 $/kg",
        "overstrength.fee": "11.00 $/month",
        "overstrength.extra.2": "0.0550 $/1000 US gal",
    }


def test_a_later_version_can_replace_a_step_and_end_its_figure():
    later = """
    [[version]]
    from = 2025-06-01
    charges.overstrength.figures.fee = false
    charges.overstrength.steps.amount.value = "[7 $]"
    """
    tariff = tariff_with(in_steps('figures.fee = "5 $"', amount="fee") + later)
    assert [quote(tariff, month).total for month in ("2025-05", "2025-06")] == [5, 7]
    assert tariff.versions[1].rules.rates == {}

from decimal import Decimal
from fractions import Fraction

import pytest

from lab import InputError
from lab.common.rule_files import RuleFile
from overstrength.rule_files import load_rules
from surcharge import Account, Bill, Fee, money, price, quote
from surcharge.new_rates import escalate
from tests.build import rules, weekly

TOWN = """
    name = "town"
    title = "Invented rates"
    currency = "{currency}"
    {heading}
    [[version]]
    from = 2025-01-01
    [version.charges.c]
    kind = "formula"
    title = "Surcharge"
    section = "s.1"
    analytes.bod = {{ rate = "{rate}", above = "200 mg/L" }}
    {more}
"""


def town(currency, rate, heading="", more=""):
    return TOWN.format(currency=currency, rate=rate, heading=heading, more=more)


def june(tariff):
    """101 kg above the threshold."""
    return quote(tariff, "2025-06", weekly("2025-05-01", bod=301), "1000 m3")


@pytest.mark.parametrize(
    ("currency", "rate", "total", "shown"),
    [
        ("JPY", "14.5 ¥/kg", "1465", "¥1,465"),  # 1,464.5
        ("JPY", "￥14/kg", "1414", "¥1,414"),
        ("JPY", "14 円/kg", "1414", "¥1,414"),
        ("JPY", "14 $/kg", "1414", "¥1,414"),
        ("GBP", "£0.31/kg", "31.31", "£31.31"),
        ("GBP", "30.93 p/kg", "31.24", "£31.24"),  # 31.2393
        ("GBP", "30.93p per kg", "31.24", "£31.24"),
        ("SGD", "0.3745 SGD/kg", "37.82", "$37.82"),  # 37.8245
        ("SGD", "S$0.3745/kg", "37.82", "$37.82"),
        ("EUR", "2 euros per kg", "202.00", "€202.00"),
        ("SEK", "2 kr/kg", "202.00", "202.00 SEK"),
        ("CAD", "2 per kg", "202.00", "$202.00"),
    ],
)
def test_a_bill_has_its_currencys_decimals_and_sign(currency, rate, total, shown):
    bill = june(rules(town(currency, rate)))
    assert (str(bill.total), money(bill.total, currency)) == (total, shown)
    assert Bill.from_json(bill.to_json()) == bill


def test_nothing_in_yen_has_no_decimals_and_a_fee_is_rounded_like_a_line():
    tariff = rules(town("JPY", "14 ¥/kg"))
    assert str(quote(tariff, "2025-06").total) == "0"
    assert (
        str(price(tariff, "2025-06", Account(fees=[Fee("Fee", Decimal("500.00"))])).total) == "500"
    )


def test_yen_that_were_issued_in_hundredths_are_shown_as_they_were():
    assert money(Decimal("1464.50"), "JPY") == "¥1,464.5"
    assert money(Decimal("1464.00"), "JPY") == "¥1,464"
    assert money(Fraction("1464.5"), "JPY") == "¥1,465"


DOUBTFUL = [
    (town("CAD", "0.88 €/kg"), 'analytes.bod.rate: "€" is not the .* CAD'),
    (town("CAD", "0.88 USD/kg"), '"USD" is not'),
    (town("JPY", "88 cents/kg"), '"cents" is not'),
    (town("KWD", "0.088 $/kg"), "currency: KWD has 3 decimals"),
    (town("USD", "1 $/lb", more='constant = "8.34 lb/US gal"'), "constant: 1 mg/L is 0.000008345"),
    (town("USD", "1 $/lb", more='constant = "8.34 lb/million imperial gal"'), "is 10.02"),
    (town("USD", "1 $/lb", more='analytes.ph.rate = "1 $/lb"'), "ph: is not measured in mg/L"),
    (
        town("CAD", "1 $/kg", 'facts.own = { title = "Own", kind = "rate", default = "1 €/m3" }'),
        "facts.own.default",
    ),
]


@pytest.mark.parametrize(("text", "cause"), DOUBTFUL)
def test_a_doubtful_file_is_refused_unless_it_is_stored_and_then_its_bills_warn(text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        rules(text)
    stored = load_rules(RuleFile("test.toml", text), stored=True)
    assert str(refusal.value.problems[0]) in june(stored).warnings[0]


def test_an_inherited_doubt_is_reported_where_it_was_written():
    with pytest.raises(InputError) as refusal:
        rules(town("CAD", "1 €/kg", more="[[version]]\nfrom = 2026-01-01"))
    assert [p.place for p in refusal.value.problems] == [
        "test.toml, version[1].charges.c.analytes.bod.rate"
    ]


@pytest.mark.parametrize("constant", ["8.3 lb/million US gal", "0.00624 lb/ccf", "1 kg/ML"])
def test_a_bylaws_own_rounding_of_the_constant_is_no_doubt(constant):
    assert rules(town("USD", "1 $/lb", more=f'constant = "{constant}"')).doubts == ()


def test_an_accounts_own_rate_in_another_currency_is_refused():
    tariff = rules(town("CAD", "1 $/kg", 'facts.own = { title = "Own", kind = "rate" }'))
    with pytest.raises(InputError, match='fact "own": "€" is not'):
        quote(tariff, "2025-06", facts={"own": "0.50 €/m3"})


def test_escalated_rates_keep_their_sign():
    rule = (
        'escalation = { section = "s.2", month = 1, cpi_weight = "100%", efficiency = "0%", '
        'efficiency_waived_up_to = "0%" }'
    )
    fixed = (
        '[version.charges.f]\nkind = "fixed"\ntitle = "F"\nsection = "s.3"\nrate = "£30/quarter"'
    )
    tariff = rules(town("GBP", "30 p/short ton", rule, fixed))
    sheet = escalate(tariff, Fraction(1, 10), Fraction(0), Fraction(0))
    assert sheet.rates == {"c.bod": "0.3300 £/short ton", "f": "33.00 £/quarter"}

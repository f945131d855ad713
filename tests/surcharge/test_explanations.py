"""The words that go with a bill's workings."""

import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from overstrength import explain
from overstrength.plain_words import in_plain_words
from overstrength.step_words import step_texts
from surcharge import Line, Step, load_tariff, quote
from surcharge.currencies import payable
from surcharge.rates import Counted
from tests.build import weekly

RESULTS = weekly("2025-06-02", bod=["800.0", "<5", "ND", ">900"])


def bill():
    return quote(load_tariff("aquatera-3246-d1"), "2025-06", RESULTS, 1000)


def test_a_result_that_counts_as_another_figure_says_so():
    rows = explain.samples_used(bill().means[:1]).rows
    assert [row[2] for row in rows[:4]] == [
        "800.0",
        "<5 (counts as 2.5)",
        "ND (counts as 0)",
        ">900 (counts as 900)",
    ]


def test_plain_words_keep_a_note_however_it_ends_but_not_a_list_of_days():
    steps = (
        Step("Extra", Fraction(5), "s.1", note="Capped (s.2)"),
        Step("Extra", Fraction(5), "s.1", unit=Counted.DAY, note="2025-06-02"),
    )
    line = Line("extra", "Extra", Decimal(10), steps)
    assert next(in_plain_words(replace(bill(), lines=(line,)))) == ("Extra: $10.00. Capped (s.2)")


def figures(text):
    found = re.findall(r"-?\$?\d[\d,]*(?:\.\d+)?", text)
    return [Fraction(re.sub("[$,]", "", figure)) for figure in found]


def test_a_recurring_mean_is_shown_to_the_digits_that_its_cent_needs():
    # The mean is 20,245 ÷ 12. 1,387.083… mg/L × 100 m³ is 138.708 kg, and × 0.3461 is $48.007.
    results = weekly("2012-03-05", bod=[*["1687"] * 11, "1688"])
    issued = quote(load_tariff("epcor-15816"), "2012-06", results, 100)
    bod = next(step_texts(issued.lines[0], issued))
    assert bod.how == "(1,687.08 − 300) mg/L × 100 m³ ÷ 1,000 = 138.71 kg"
    assert (bod.priced, bod.amount) == ("138.71 kg × $0.3461", "$48.01")
    assert explain.mean_text(issued.means[0], issued.units) == "1,687.08"


@settings(max_examples=40, deadline=None)
@given(st.lists(st.integers(310, 2900), min_size=14, max_size=14), st.integers(1, 200_000))
def test_a_calculator_gets_each_amount_and_the_line_from_what_is_shown(strengths, volume):
    results = weekly("2012-04-02", bod=list(map(str, strengths[:7])), tss=strengths[7:])
    issued = quote(load_tariff("epcor-15816"), "2012-06", results, Fraction(volume * 11, 31))
    shown = list(step_texts(issued.lines[0], issued))
    amounts = [sum(figures(step.amount)) for step in shown]
    assert sum(amounts) == issued.lines[0].amount
    assert all(step.how for step in shown)
    for step, amount in zip(shown, amounts, strict=True):
        if step.priced:
            kilograms, rate = figures(step.priced)
            mean, threshold, cubic_metres, _, answer = figures(step.how)
            from_the_mean = (mean - threshold) * cubic_metres / 1000 * rate
            assert payable(kilograms * rate, "CAD") == amount
            assert abs(from_the_mean - amount) < Fraction(51, 10_000)
            assert abs(answer - kilograms) < Fraction(1, 10**6)
            places = len(step.priced.split()[0].partition(".")[2])
            off_by = abs(from_the_mean / rate - answer)
            assert places > 3 or off_by <= Fraction(51, 10 ** (places + 2))
    said = " ".join(in_plain_words(issued))
    parts = sum(figures(" ".join(re.findall(r"comes to (\S+)", said))))
    assert (parts == issued.total) != ("is rounded once" in said)

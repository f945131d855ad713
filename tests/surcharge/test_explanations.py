"""The words that go with a bill's workings."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from overstrength import explain
from overstrength.plain_words import in_plain_words
from surcharge import Line, Step, load_tariff, quote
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
